//! A sheet's lines without its title, its header and the columns that are not wanted.

use maxvar::side::Kind;
use maxvar_io::{Sheet, excerpt};

use super::Found;
use crate::align::annotations::find_column;

/// The headings under which pandas and R write a table's index.
const INDEX: [&str; 5] = ["", "Unnamed: 0", "index", "X", "...1"];

pub(super) struct Layout<'a, 'b> {
    pub sheet: &'a Sheet,
    pub kind: Kind,
    /// The features or entities that a sheet of one column must describe.
    pub count: usize,
    pub is_known: &'b dyn Fn(&str) -> bool,
}

impl<'a> Layout<'a, '_> {
    /// The columns of names come first. There is at least one line.
    pub(super) fn lines(&self) -> Found<Vec<Vec<&'a str>>> {
        let mut rows = self.wanted_columns()?;
        self.tidy(&mut rows);
        let first = rows.first().filter(|row| !row.is_empty()).ok_or("it is empty")?;
        let (widths, layout) = match self.kind {
            Kind::Graph => (2..=3, "each line is an edge: its two ends, and any weight"),
            Kind::Values if is_of_a_fit(self.sheet) => (1..=usize::MAX, ""),
            Kind::Values => (1..=2, "each line has a name and a number"),
            _ => (1..=2, "each line has a name and its group"),
        };
        if !widths.contains(&first.len()) {
            return Err(format!(
                "it has {} columns, but {layout}; name the columns to use, as in \
                 'KEY=\"FILE:one,other\"' with both kinds of quotes",
                first.len()
            ));
        }
        let is_word = |cell: &&str| self.sheet.number(cell).is_none() && !(self.is_known)(cell);
        let has_header = match self.kind {
            _ if first.len() == 1 => self.column_has_header(&rows)?,
            Kind::Graph => first.iter().all(is_word),
            Kind::Values => first[0].is_empty() || first.iter().all(is_word),
            _ => is_word(&first[0]),
        };
        rows.drain(..usize::from(has_header));
        if rows.is_empty() { Err("it has only a header".into()) } else { Ok(rows) }
    }

    /// Only the count of its lines tells, so a header must not stand in for a missing line.
    fn column_has_header(&self, rows: &[Vec<&str>]) -> Found<bool> {
        let (first, rest) = (rows[0][0], Vec::from_iter(rows[1..].iter().map(|row| row[0])));
        let mut sorted = rest.clone();
        sorted.sort_unstable();
        let stands_out = match self.kind {
            // The heading that pandas gives a column without a name.
            Kind::Values => first == "0" && rest.iter().all(|cell| cell.contains(['.', ','])),
            _ => {
                !rest.contains(&first)
                    && sorted.chunk_by(|a, b| a == b).all(|group| group.len() > 1)
            }
        };
        if rows.len() == self.count && rest.len() > 1 && stands_out {
            return Err(format!(
                "its first line, {}, looks like a header, and then a line is missing; add that line, \
                 or else a header",
                excerpt(first)
            ));
        }
        Ok(rows.len() == self.count + 1)
    }

    /// Drops empty columns and the lines of a title, and puts the columns of names first.
    fn tidy(&self, rows: &mut Vec<Vec<&str>>) {
        let filled = |row: &Vec<&str>| row.iter().filter(|cell| !cell.is_empty()).count();
        let is_title =
            |row: &&Vec<&str>| filled(row) <= 1 && !row.iter().any(|cell| (self.is_known)(cell));
        let title = rows.iter().take_while(is_title).count();
        if rows[title..].iter().any(|row| filled(row) > 1) {
            rows.drain(..title);
        }
        let mut columns: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).collect();
        columns.retain(|&at| rows.iter().any(|row| !row[at].is_empty()));
        let is_name = |cell: &str| self.sheet.number(cell).is_none() && (self.is_known)(cell);
        let has_names =
            |at: usize| 2 * rows.iter().filter(|row| is_name(row[at])).count() >= rows.len();
        columns.sort_by_cached_key(|&at| !has_names(at));
        for row in rows {
            *row = columns.iter().map(|&at| row[at]).collect();
        }
    }

    /// The columns that the sheet's source names, or else all but an index.
    fn wanted_columns(&self) -> Found<Vec<Vec<&'a str>>> {
        let sheet = self.sheet;
        let Some(header) = sheet.rows.first() else { return Ok(Vec::new()) };
        let find = |name: &String| find_column(header, name);
        let mut columns: Vec<usize> = sheet.wanted.iter().map(find).collect::<Found<_>>()?;
        if columns.is_empty() {
            let is_heading = |cell: &str| INDEX.contains(&cell) && !(self.is_known)(cell);
            let has_index = header.len() > 2 && is_heading(&header[0]) && !is_of_a_fit(sheet);
            columns.extend(usize::from(has_index)..header.len());
        }
        let cell = |row: &'a Vec<String>, at: usize| row.get(at).map_or("", String::as_str);
        Ok(sheet.rows.iter().map(|row| columns.iter().map(|&at| cell(row, at)).collect()).collect())
    }
}

/// Whether it holds the weights that `fit` writes.
pub(super) fn is_of_a_fit(sheet: &Sheet) -> bool {
    sheet.rows.first().is_some_and(|header| header.iter().any(|heading| heading == "component_1"))
}
