//! What a sheet says of each entity, matched by name where it can be and otherwise by order.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use maxvar_io::{Naming, Sheet, excerpt, some_of};

use super::key::{Choice, choose};
use super::names::Names;
use crate::common::{Error, Result};

/// One column of a sheet, with a cell for each entity.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its heading, or else its position from 1.
    pub name: String,
    /// `None` where the sheet has no value.
    pub cells: Vec<Option<String>>,
}

impl Column {
    /// A warning if two of its words differ only in case, spacing or a final stop.
    pub(crate) fn lookalikes(&self, file: &str) -> Option<String> {
        let mut known: HashMap<String, &String> = HashMap::new();
        let (one, other) = self.cells.iter().flatten().find_map(|cell| {
            let bare = cell.to_lowercase().trim_end_matches('.').split_whitespace().collect();
            let first = *known.entry(bare).or_insert(cell);
            (first != cell).then_some((first, cell))
        })?;
        let (name, one, other) = (excerpt(&self.name), excerpt(one), excerpt(other));
        Some(format!(
            "{file}: in column {name}, {one} and {other} count as different; if they are the same, spell them alike"
        ))
    }

    /// For each entity, the number of its value in order of first appearance.
    pub fn codes(&self) -> Vec<usize> {
        codes(&self.cells)
    }
}

/// For each of `values`, the number of its value in order of first appearance.
pub(super) fn codes<T: Hash + Eq>(values: impl IntoIterator<Item = T>) -> Vec<usize> {
    let mut known = HashMap::new();
    let code = |value| {
        let next = known.len();
        *known.entry(value).or_insert(next)
    };
    values.into_iter().map(code).collect()
}

/// The rows to describe.
#[derive(Clone, Copy)]
pub(crate) struct Entities<'a> {
    /// Their names, or else their positions from 1.
    pub labels: &'a [String],
    /// `None` if they have no names.
    pub naming: Option<&'a Naming>,
    /// The rows of their files, of which some may have been left out.
    pub given: usize,
}

/// A sheet with a row for each entity.
pub(crate) struct Matched<'a> {
    pub sheet: &'a Sheet,
    entities: Entities<'a>,
    header: Option<&'a [String]>,
    /// The column that names the rows.
    key: Option<usize>,
    /// What is doubtful about that choice.
    key_doubt: Option<String>,
    rows: Vec<Option<&'a [String]>>,
}

impl<'a> Matched<'a> {
    pub(crate) fn new(sheet: &'a Sheet, entities: Entities<'a>) -> Result<Self> {
        let fail = |problem| Error::view(&sheet.name, problem);
        let Some(first) = sheet.rows.first() else { return Err(fail("it is empty".into())) };
        let are_named = entities.naming.is_some();
        let names = Names::new(if are_named { entities.labels } else { &[] });
        let Choice { column: key, doubt: key_doubt } = choose(sheet, entities, &names);
        if let Some(own) = (are_named && key.is_none()).then(|| own_names(sheet)).flatten() {
            let (own, names) =
                (excerpt(own), some_of(&entities.labels[..entities.labels.len().min(3)]));
            return Err(fail(format!(
                "it has names such as {own}, and the views {names}; spell them alike"
            )));
        }
        let has_header = match key {
            Some(key) => names.find_cell(sheet, &first[key]).is_none(),
            None => sheet.rows.len() == entities.given + 1 || looks_like_header(sheet),
        };
        let body = &sheet.rows[usize::from(has_header)..];
        let rows = match key {
            Some(key) => by_name(sheet, body, key, &names, entities.labels),
            None => by_order(body, entities, has_header).map_err(|problem| match &key_doubt {
                Some(cause) => format!("{cause}. Give both a headed column of names, or the same number of rows in the same order"),
                None => problem,
            }),
        };
        let header = has_header.then_some(&first[..]);
        Ok(Self { sheet, entities, header, key, key_doubt, rows: rows.map_err(fail)? })
    }

    /// A warning if its rows may have met the wrong entities, or its values have merged.
    pub(crate) fn doubt(&self) -> Option<String> {
        let doubt = match (self.key, &self.key_doubt) {
            (Some(_), doubt) => doubt.clone()?,
            (None, Some(cause)) => format!("{cause}, so its rows are matched by their order"),
            (None, None) if self.sheet.is_rounded => {
                "its numbers above 2^53 are rounded, so some may have merged; save them as text".into()
            }
            (None, None) if self.entities.naming.is_some() => {
                "no column has the views' row names, so its rows are matched by their order; add such a \
                 column to be sure"
                    .into()
            }
            (None, None) => return None,
        };
        Some(format!("{}: {doubt}", self.sheet.name))
    }

    /// The wanted columns, or else all but the one that names the rows.
    pub(crate) fn columns(&self) -> Result<Vec<Column>> {
        if self.sheet.wanted.is_empty() {
            // A first column without a heading is the index that pandas or R wrote.
            let has_index = self.width() > 1
                && self
                    .header
                    .is_some_and(|header| ["", "Unnamed: 0"].contains(&header[0].as_str()));
            let others = (usize::from(has_index)..self.width()).filter(|&at| Some(at) != self.key);
            return Ok(others.map(|at| self.column_at(at)).collect());
        }
        self.sheet.wanted.iter().map(|name| self.column(name)).collect()
    }

    /// The one column that is wanted.
    pub(crate) fn single(&self) -> Result<Column> {
        let mut columns = self.columns()?;
        if columns.len() != 1 {
            let (file, names) = (&self.sheet.name, some_of(&self.headings()));
            return Err(Error::view(file, format!("name one of {names}, as in {file}:COLUMN")));
        }
        Ok(columns.remove(0))
    }

    /// The column with this heading or position, or the `last`.
    pub(crate) fn column(&self, name: &str) -> Result<Column> {
        let at = find_column(&self.headings(), name);
        Ok(self.column_at(at.map_err(|problem| Error::view(&self.sheet.name, problem))?))
    }

    /// The cells of `column`, if every entity has one.
    pub(crate) fn complete<'c>(&self, column: &'c Column) -> Result<Vec<&'c str>> {
        let each = self.entities.labels.iter().zip(&column.cells);
        let lacking: Vec<_> = each.filter(|(_, cell)| cell.is_none()).map(|(row, _)| row).collect();
        if !lacking.is_empty() {
            let (name, rows) = (excerpt(&column.name), some_of(&lacking));
            let problem = format!(
                "column {name} has no value for {rows}; fill those in, or leave the rows out of the views"
            );
            return Err(Error::view(&self.sheet.name, problem));
        }
        Ok(column.cells.iter().flatten().map(String::as_str).collect())
    }

    fn width(&self) -> usize {
        self.sheet.rows[0].len()
    }

    fn headings(&self) -> Vec<String> {
        let heading = |at: usize| self.header.and_then(|header| header.get(at)).cloned();
        let named = |at| heading(at).filter(|name| !name.is_empty());
        (0..self.width()).map(|at| named(at).unwrap_or_else(|| (at + 1).to_string())).collect()
    }

    fn column_at(&self, at: usize) -> Column {
        let cell = |row: &Option<&[String]>| {
            row.and_then(|row| row.get(at)).filter(|cell| !Sheet::lacks_value(cell)).cloned()
        };
        Column {
            name: self.headings().swap_remove(at),
            cells: self.rows.iter().map(cell).collect(),
        }
    }
}

/// The place among `headings` of the column with this heading or position, or of the `last`.
pub(super) fn find_column(headings: &[String], name: &str) -> std::result::Result<usize, String> {
    let position = if name == "last" { Some(headings.len()) } else { name.parse().ok() };
    let by_position = position.filter(|at| (1..=headings.len()).contains(at)).map(|at| at - 1);
    let at = headings.iter().position(|heading| heading == name).or(by_position);
    at.ok_or_else(|| format!("it has no column {}; it has {}", excerpt(name), some_of(headings)))
}

/// A cell of a column of distinct words beside other columns, which must be its rows' names.
fn own_names(sheet: &Sheet) -> Option<&String> {
    let (body, width) = (&sheet.rows[1..], sheet.rows[0].len());
    let are_names = |&at: &usize| {
        let mut seen = HashSet::new();
        let mut cells = body.iter().filter_map(|row| row.get(at));
        cells.all(|cell| {
            sheet.number(cell).is_none()
                && cell.split_whitespace().count() == 1
                && seen.insert(cell)
        })
    };
    body.get(4)?.get((0..width).filter(|_| width > 1).find(are_names)?)
}

/// Whether the first row names a wanted column, or has a word above a column of numbers.
fn looks_like_header(sheet: &Sheet) -> bool {
    let is_word = |cell: &String| sheet.number(cell).is_none() && !Sheet::lacks_value(cell);
    let is_heading = |(at, cell): (usize, &String)| {
        let mut below = sheet.rows[1..].iter().filter_map(|row| row.get(at));
        is_word(cell) && (sheet.wanted.contains(cell) || !below.any(is_word))
    };
    sheet.rows.len() > 1 && sheet.rows[0].iter().enumerate().any(is_heading)
}

type Found<'a> = std::result::Result<Vec<Option<&'a [String]>>, String>;

fn by_name<'a>(
    sheet: &Sheet,
    body: &'a [Vec<String>],
    key: usize,
    names: &Names<'_>,
    labels: &[String],
) -> Found<'a> {
    let mut rows: Vec<Option<&[String]>> = vec![None; labels.len()];
    for row in body {
        let Some(place) = row.get(key).and_then(|cell| names.find_cell(sheet, cell)) else {
            continue;
        };
        if rows[place].replace(row).is_some_and(|earlier| earlier != row) {
            return Err(format!("two rows are named {}; keep one", excerpt(&row[key])));
        }
    }
    Ok(labels.iter().map(|name| rows[names.find(name)?]).collect())
}

fn by_order<'a>(body: &'a [Vec<String>], entities: Entities<'_>, has_header: bool) -> Found<'a> {
    let Entities { labels, naming, given } = entities;
    let are_named = naming.is_some();
    if body.len() != given || (are_named && labels.len() != given) {
        let names = some_of(&labels[..labels.len().min(3)]);
        let fix = match are_named {
            true => format!("give it a column with their names, such as {names}"),
            false => "give it a row for each, in their order".into(),
        };
        let header = if has_header { "" } else { ", counting its first line" };
        return Err(format!(
            "it has {} rows{header}, and the views have {}; {fix}",
            body.len(),
            labels.len()
        ));
    }
    let place = |(at, label): (usize, &String)| match are_named {
        true => Some(at),
        false => label.parse::<usize>().ok()?.checked_sub(1),
    };
    Ok(labels.iter().enumerate().map(|row| Some(&body.get(place(row)?)?[..])).collect())
}
