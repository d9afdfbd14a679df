//! The first column names the rows if it is text, has an empty heading, or has a heading such as
//! `id`. Another column can name them if the first does not, repeats, or is an index that pandas or
//! R left.
//!
//! - Text names the rows if its cells are distinct, and of one or two words. UUIDs, bytes, dates,
//!   times and long whole numbers in Parquet and Arrow files count as text.
//! - Whole numbers could be a feature, so they name the rows only if they are distinct and at least
//!   5 of them recur in another view. They must be too thinly spread to recur by chance. Or they
//!   must be the only such column, half of them must recur, and they must have the same heading,
//!   lie at the table's edge or all recur. `007` and `7` are the same.
//!
//! Where that is unsure, a warning says how the column was read. `--id-column` names it, and
//! `--row-names no` makes it a feature, or `--header no` under `--transpose`. A row with an empty
//! name is an error, unless all views have the same names in the same order.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use crate::delimited::is_identifier;
use crate::error::excerpt;
use crate::naming::{are_whole, counted};
use crate::{Naming, Table};

/// With more columns of distinct whole numbers than this, it is a table of counts or ranks, and only
/// those at its edges are looked at.
const MANY: usize = 32;

/// An overlap whose chance is below `exp(-STRONG)` is no accident.
const STRONG: f64 = 12.0;

/// What pandas calls an index that it has read back as a column.
pub(crate) const LEFT_INDEX: &str = "Unnamed: 0";

/// The fewest common values that count.
const FEWEST: usize = 5;

/// All that other views need to know of a table's possible identifiers. Take [`Keys::of`] each
/// view, then [`Keys::identify`] each against the others.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Keys(Vec<Key>);

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Key {
    /// `None` for the names that the rows have already.
    column: Option<usize>,
    heading: Option<String>,
    is_at_edge: bool,
    is_index: bool,
    values: Vec<String>,
}

/// How a column of a table matches a key of another.
struct Match<'a> {
    own: &'a Key,
    other: &'a Key,
    common: usize,
    /// Minus the logarithm of the chance of so many common values, were both drawn evenly.
    surprise: f64,
}

/// A whole number's text without leading zeros.
fn bare(text: &str) -> &str {
    let rest = text.trim_start_matches('0');
    if rest.is_empty() { &text[..text.len().min(1)] } else { rest }
}

fn are_distinct(names: &[String]) -> bool {
    let mut seen = HashSet::new();
    names.iter().all(|name| !name.is_empty() && seen.insert(name))
}

/// Whether they count the rows from 0 or from 1, as pandas and R write by default.
fn count_rows(names: &[String]) -> bool {
    counted(names).is_some()
}

/// Whether these names of its rows may be no more than an index that pandas or R left behind.
fn is_index(table: &Table, names: &[String]) -> bool {
    // AnnData's index rarely has a name, and no column of its matrix names the cells.
    count_rows(names)
        || (table.naming() == Some(Naming::Index) && table.conventions.layer.is_none())
}

/// Whether a column may still take the place of what names its rows.
fn is_open(table: &Table) -> bool {
    let answer =
        if table.options.transpose { table.options.header } else { table.options.row_names };
    let is_weak =
        |names: &Vec<String>| answer.is_none() && (is_index(table, names) || !are_distinct(names));
    answer != Some(false)
        && table.conventions.id_column.is_none()
        && table.matrix.columns() > 1
        && table.row_names.as_ref().is_none_or(is_weak)
}

/// The first of the columns of `words` that can name the rows. Remarks are longer than names.
pub(crate) fn among_words(table: &Table, words: &[usize]) -> Option<usize> {
    let are_names = |cells: &Vec<String>| {
        are_distinct(cells) && cells.iter().all(|cell| cell.split_whitespace().count() <= 2)
    };
    words
        .iter()
        .copied()
        .filter(|_| is_open(table))
        .find(|at| table.spellings.get(at).is_some_and(are_names))
}

/// The columns in a `list` with commas between them, unless it is itself one of the `headings`.
pub(crate) fn listed<'a>(list: &'a str, headings: Option<&[String]>) -> Vec<&'a str> {
    if headings.unwrap_or_default().iter().any(|heading| heading == list) {
        return vec![list];
    }
    list.split(',').map(str::trim).collect()
}

/// Gives the rows the `names` that are in `columns`, which the caller then takes out.
pub(crate) fn name_rows(table: &mut Table, columns: &[usize], names: Vec<String>) {
    let labels = table.column_labels();
    let label = columns.iter().map(|&at| labels[at].as_str()).collect::<Vec<_>>().join(",");
    let option = if table.options.transpose { "`--header" } else { "`--row-names" };
    let earlier = table.row_names.replace(names);
    if columns.contains(&0) || earlier.is_some() {
        table.doubts.retain(|doubt| !doubt.contains(option));
    }
    if earlier.is_some_and(|names| !count_rows(&names) && !are_distinct(&names)) {
        table.doubts.push("its first column is text that repeats, and is left out; if it is a feature, code it as numbers".into());
    }
    table.detected.retain(|phrase| phrase != "row names");
    table.detected.push(format!("rows named by {}", excerpt(&label)));
    table.row_heading = Some(label.clone());
    table.conventions.id_column = Some(label);
}

impl Keys {
    /// Those of `table`.
    pub fn of(table: &Table) -> Self {
        let names = table.row_names.clone().filter(|names| are_whole(names) && are_distinct(names));
        let key = |values: Vec<String>| {
            let is_index = is_index(table, &values);
            let heading = table.row_heading.as_ref().filter(|own| !Naming::is_unnamed(own));
            let heading = heading.map(|own| own.to_lowercase());
            Key { column: None, heading, is_at_edge: true, is_index, values }
        };
        let mut keys = Vec::from_iter(names.map(key));
        if table.matrix.as_sparse().is_some() || table.omits_zeros || !is_open(table) {
            return Self(keys);
        }
        let (values, width) = (table.matrix.values(), table.matrix.columns());
        let may_name = |&column: &usize| {
            let (mut seen, is_spelt) = (HashSet::new(), table.spellings.contains_key(&column));
            let mut cells = values[column..].iter().step_by(width);
            cells.all(|value| {
                *value >= 0.0 && value.fract() == 0.0 && (is_spelt || seen.insert(value.to_bits()))
            })
        };
        let (mut columns, is_at_edge) =
            (Vec::from_iter((0..width).filter(may_name)), |at: usize| at < 2 || at + 1 == width);
        if columns.len() > MANY {
            columns.retain(|&at| is_at_edge(at));
        }
        let key = |at: usize| Key {
            column: Some(at),
            heading: table.column_names.as_ref().map(|names| names[at].to_lowercase()),
            is_at_edge: is_at_edge(at),
            is_index: table
                .column_names
                .as_ref()
                .is_some_and(|names| names[at].starts_with(LEFT_INDEX)),
            values: table.spell(at),
        };
        keys.extend(columns.into_iter().map(key).filter(|key| are_distinct(&key.values)));
        Self(keys)
    }

    /// Names the rows of `table`, whose keys these are, by a column that recurs among the `others`.
    /// Where that is unsure, the table gets a doubt.
    pub fn identify(&self, table: &mut Table, others: &[&Self]) {
        let columns = self.0.iter().filter(|key| key.column.is_some());
        // One index is no reason to give up another. A count under a heading is, for a column that
        // has the same heading or that of an identifier.
        let has_index = table.naming().is_some_and(|naming| naming != Naming::Chosen);
        let is_partner = |own: &Key, other: &Key| {
            let is_alike =
                own.heading == other.heading || own.heading.as_deref().is_some_and(is_identifier);
            let is_headed = other.column.is_none() && other.heading.is_some();
            table.row_names.is_none() || !other.is_index || (has_index && is_headed && is_alike)
        };
        let best = |own| {
            let matches = others
                .iter()
                .flat_map(|keys| &keys.0)
                .filter(|other| is_partner(own, other))
                .filter_map(|other| Match::new(own, other));
            matches
                .max_by(|a, b| a.rank().partial_cmp(&b.rank()).unwrap_or(std::cmp::Ordering::Equal))
        };
        let mut found: Vec<Match<'_>> = columns.filter_map(best).collect();
        let is_count = |one: &Match<'_>| one.own.is_index || count_rows(&one.own.values);
        if !found.iter().all(is_count) {
            found.retain(|one| !is_count(one));
        }
        let strong = found.iter().find(|one| one.surprise >= STRONG);
        let likely = found.first().filter(|only| found.len() == 1 && only.is_likely());
        let (labels, option) = (
            table.column_labels(),
            if table.options.transpose { "--header" } else { "--row-names" },
        );
        let Some((chosen, column)) = strong.or(likely).and_then(|one| Some((one, one.own.column?)))
        else {
            // Under one heading at the left of two views, even numbers that do not recur may be names.
            let is_alike = |own: &&Key| {
                let mut theirs = others.iter().flat_map(|keys| &keys.0);
                own.column == Some(0)
                    && own.heading.is_some()
                    && own.values.len() >= 2 * FEWEST
                    && theirs
                        .any(|other| other.column == own.column && other.heading == own.heading)
            };
            let suspect = found.first().map(|one| one.own).or_else(|| self.0.iter().find(is_alike));
            let doubt = suspect.and_then(|key| key.column).map(|column| {
                format!(
                    "column {} is read as a feature, and has distinct whole numbers as another view has; \
                     `--id-column {}` matches the rows by it, and `{option} no` settles that it is a feature",
                    excerpt(&labels[column]),
                    position(table, column)
                )
            });
            let new = doubt.filter(|doubt| !table.doubts.contains(doubt));
            return table.doubts.extend(new);
        };
        name_rows(table, &[column], chosen.names());
        table.retain_columns(&Vec::from_iter((0..labels.len()).map(|at| at != column)));
        if chosen.surprise < STRONG && !(chosen.has_same_heading() && chosen.common >= 2 * FEWEST) {
            table.doubts.push(format!(
                "rows are matched by column {}, whose distinct whole numbers recur in another view; if it is a \
                 feature, pass `{option} no`, and otherwise name it with --id-column",
                excerpt(&labels[column])
            ));
        }
    }
}

/// How an option names `column`.
fn position(table: &Table, column: usize) -> String {
    let label = table.column_labels().swap_remove(column);
    let counted = label.parse().ok().filter(|_| table.column_names.is_none());
    counted.map_or(label, |at: usize| (at + usize::from(table.row_names.is_some())).to_string())
}

impl<'a> Match<'a> {
    /// If half of the shorter one recurs, or more than chance explains.
    fn new(own: &'a Key, other: &'a Key) -> Option<Self> {
        let known: HashSet<&str> = other.values.iter().map(|value| bare(value)).collect();
        let common = own.values.iter().filter(|value| known.contains(bare(value))).count();
        if common < FEWEST {
            return None;
        }
        // Between the quartiles, so that a few far values do not make the rest seem thinly spread.
        let mut numbers: Vec<f64> =
            other.values.iter().filter_map(|value| value.parse().ok()).collect();
        numbers.sort_by(f64::total_cmp);
        let (low, high) =
            (numbers.len() / 4, (3 * numbers.len() / 4).min(numbers.len().checked_sub(1)?));
        // Round amounts, such as prices, have fewer values to choose from.
        let divides = |unit: &f64| numbers.iter().all(|number| number % unit == 0.0);
        let unit =
            [1000.0, 500.0, 100.0, 50.0, 25.0, 10.0, 5.0].into_iter().find(divides).unwrap_or(1.0);
        let density = (high - low + 1) as f64 / ((numbers[high] - numbers[low]) / unit + 1.0);
        let (count, expected) =
            (common as f64, density.min(1.0) * own.values.len().min(other.values.len()) as f64);
        let surprise = if count > expected {
            count * (count / expected).ln() - (count - expected)
        } else {
            0.0
        };
        let counts = surprise >= STRONG || 2 * common >= own.values.len().min(other.values.len());
        counts.then_some(Self { own, other, common, surprise })
    }

    fn has_same_heading(&self) -> bool {
        self.own.heading.is_some() && self.own.heading == self.other.heading
    }

    fn rank(&self) -> (bool, bool, bool, usize) {
        (self.surprise >= STRONG, self.has_same_heading(), !self.other.is_index, self.common)
    }

    /// Consecutive numbers recur by chance, so something else must speak for them.
    fn is_likely(&self) -> bool {
        let is_whole = self.common == self.own.values.len().min(self.other.values.len());
        let is_long = self.common >= 2 * FEWEST;
        (self.has_same_heading() && (is_whole || is_long))
            || (is_long && (is_whole || (self.own.is_at_edge && self.other.is_at_edge)))
    }

    /// Its own values, each spelt as the other's if that has more leading zeros or names rows already.
    fn names(&self) -> Vec<String> {
        let theirs: HashMap<&str, &String> =
            self.other.values.iter().map(|value| (bare(value), value)).collect();
        let spell = |value: &'a String| {
            let other = theirs
                .get(bare(value))
                .filter(|other| self.other.column.is_none() || other.len() > value.len());
            other.copied().unwrap_or(value).clone()
        };
        self.own.values.iter().map(spell).collect()
    }
}
