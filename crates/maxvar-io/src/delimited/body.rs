//! The rows below the header, as numbers.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use super::layout::Layout;
use super::number::{is_missing, is_number, number};
use super::records::Record;
use crate::annotations::is_annotation;
use crate::arrange::{Flaw, MISSING_FIX, Raw};
use crate::budget::Room;
use crate::error::{Parsed, excerpt};
use crate::triplets::{Axis, assemble, index, require_three};
use crate::write::unguarded;
use crate::{Matrix, Reader, Table};

const NO_ROWS: &str = "it has a header and no rows; add them, or pass `--header no`";

/// What a spreadsheet's last row is called when it is no entity.
const SUMMARIES: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

/// How to read the rows.
pub(super) struct Body<'a> {
    pub layout: &'a Layout,
    /// The decimal mark.
    pub mark: char,
    pub reader: &'a Reader,
}

impl Body<'_> {
    pub(super) fn table<'a>(&self, records: impl Iterator<Item = Record<'a>>) -> Parsed<Raw> {
        let Layout { width, has_row_names, .. } = *self.layout;
        let first = usize::from(has_row_names);
        let columns = width - first;
        if columns == 0 {
            return Err("it has row names and nothing else; pass `--row-names no`".into());
        }
        let (mut values, mut names, mut flaws) = (Vec::new(), Vec::new(), BTreeMap::new());
        let (mut blanks, mut remarks, mut words) = (0, 0, BTreeMap::new());
        let spelt = self
            .layout
            .words
            .iter()
            .chain(&self.layout.codes)
            .filter_map(|at| at.checked_sub(first));
        let mut spellings: BTreeMap<usize, Vec<String>> =
            spelt.map(|at| (at, Vec::new())).collect();
        let is_aside = |column: usize| {
            let heading = self.layout.header.as_ref().map(|header| &header[first + column]);
            self.reader.options.transpose
                && heading.is_some_and(|name| is_annotation(name, &self.reader.options))
        };
        for record in records {
            if record.filled() == 0 {
                blanks += 1;
                continue;
            } else if self.is_remark(&record) {
                remarks += 1;
                continue;
            }
            // Without names, a row of empty cells is how an absent entity keeps its place.
            if self.reader.options.allow_missing && !has_row_names {
                values.resize(values.len() + std::mem::take(&mut blanks) * columns, f64::NAN);
            }
            self.require_width(&record)?;
            let row = values.len() / columns;
            names.extend(has_row_names.then(|| name(self.cell(&record, 0))));
            for (column, cells) in &mut spellings {
                cells.resize(row, String::new());
                cells.push(name(self.cell(&record, first + column)));
            }
            for column in 0..columns {
                values.push(self.value(&record, first + column).unwrap_or_else(|| {
                    let flaw = || Flaw {
                        line: record.line,
                        problem: self.problem(&record, first + column),
                    };
                    if self.layout.words.binary_search(&(first + column)).is_ok() {
                        if !is_missing(self.cell(&record, first + column)) {
                            words.entry(column).or_insert_with(flaw);
                        }
                    } else if !is_aside(column) {
                        flaws
                            .entry(if self.reader.options.transpose { row } else { column })
                            .or_insert_with(flaw);
                    }
                    f64::NAN
                }));
            }
        }
        if values.is_empty() {
            return Err(NO_ROWS.into());
        }

        let mut table = Table::new("", Matrix::dense(values.len() / columns, columns, values));
        for (count, what) in [(blanks, "empty rows"), (remarks, "remarks")] {
            table.detected.extend((count > 0).then(|| format!("{what} passed over: {count}")));
        }
        if let Some(last) = names.last().filter(|last| SUMMARIES.contains(&&*last.to_lowercase())) {
            let last = excerpt(last);
            table.doubts.push(format!(
                "the last row, {last}, is read as data; if it sums up the others, delete it"
            ));
        }
        let header = self.layout.header.as_ref();
        table.row_names = has_row_names.then_some(names);
        table.column_names =
            header.map(|header| header[first..].iter().map(|cell| name(cell)).collect());
        let corner = header.filter(|_| has_row_names).map(|header| header[0].clone());
        table.spellings = spellings;
        Ok(Raw { corner, flaws, words, ..table.into() })
    }

    /// Rows or columns that are not all whole numbers are names.
    pub(super) fn triplets<'a>(
        &self,
        records: impl Iterator<Item = Record<'a>>,
        room: &Room<'_>,
    ) -> Parsed<Table> {
        require_three(self.layout.width)?;
        let (mut labels, mut values) = ([Vec::new(), Vec::new()], Vec::new());
        for mut record in records.filter(|record| record.filled() > 0 && !self.is_remark(record)) {
            self.require_width(&record)?;
            // Its two labels, and their positions.
            room.take(80)?;
            values.push(self.value(&record, 2).ok_or_else(|| self.problem(&record, 2))?);
            for (side, labels) in labels.iter_mut().enumerate() {
                labels.push((
                    record.line,
                    std::mem::take(&mut record.cells[self.layout.margin + side]),
                ));
            }
        }
        if values.is_empty() {
            return Err(NO_ROWS.into());
        }
        let axis = |side: usize| {
            let labels = labels[side].iter().map(|(line, label)| (*line, label.as_ref()));
            let words = labels.clone().filter(|(_, label)| !is_number(label)).count();
            let by_name = self
                .reader
                .options
                .row_names
                .filter(|_| side == 0)
                .unwrap_or(2 * words > values.len());
            if by_name {
                return Ok(Axis::named(labels.map(|(_, label)| name(label))));
            }
            let position = |(line, label): (usize, &str)| {
                number(label, self.mark).and_then(index).ok_or_else(|| {
                    let (column, label) = (self.layout.margin + side + 1, excerpt(label));
                    format!(
                        "line {line}, column {column}: {label} is no position, as --triplets needs"
                    )
                })
            };
            labels.map(position).collect::<Parsed<_>>().map(Axis::numbered)
        };
        assemble([axis(0)?, axis(1)?], &values, self.reader, room)
    }

    fn cell<'a>(&self, record: &'a Record<'_>, column: usize) -> &'a str {
        record.cell(self.layout.margin + column)
    }

    /// A name may begin with `#` too.
    fn is_remark(&self, record: &Record<'_>) -> bool {
        let is_row = || {
            (self.layout.has_row_names || self.reader.options.triplets)
                && record.cells.len() >= self.layout.width
                && !matches!(record.cell(0).as_bytes(), [_, b' ', ..] | [_])
                && record.numbers() > 0
        };
        // A sentence alone on its line, as below a spreadsheet's table.
        let is_note = self.layout.width > 2
            && record.filled() == 1
            && self.cell(record, 0).split_whitespace().count() > 3;
        is_note || (record.is_remark && !is_row())
    }

    fn require_width(&self, record: &Record<'_>) -> Parsed<()> {
        let expected = self.layout.margin + self.layout.width;
        let in_margin = record.cells.iter().take(self.layout.margin).any(|cell| !cell.is_empty());
        if record.cells.len() >= expected && record.extent() <= expected && !in_margin {
            return Ok(());
        }
        let found = if in_margin {
            record.filled()
        } else {
            record.cells.len() - self.layout.margin.min(record.cells.len())
        };
        Err(format!(
            "line {}: it has {found} cells where the table has {}, and begins with {}; give every \
             row a cell for each column, or delete the line",
            record.line,
            self.layout.width,
            excerpt(record.cell(0))
        ))
    }

    fn value(&self, record: &Record<'_>, column: usize) -> Option<f64> {
        let cell = self.cell(record, column);
        let missing =
            || (self.reader.options.allow_missing && is_missing(cell)).then_some(f64::NAN);
        number(cell, self.mark).filter(|value| value.is_finite()).or_else(missing)
    }

    /// Why a cell has no [`Self::value`].
    fn problem(&self, record: &Record<'_>, column: usize) -> String {
        let (cell, position) = (self.cell(record, column), self.layout.margin + column + 1);
        let name =
            self.layout.header.as_ref().map(|header| format!(" ({})", excerpt(&header[column])));
        let text = excerpt(cell);
        let cause = if cell.is_empty() {
            format!("the cell is empty; {MISSING_FIX}")
        } else if is_missing(cell) {
            format!("the cell is {text}; {MISSING_FIX}")
        } else if number(cell, self.mark).is_some() {
            format!("{text} is not finite; replace it with a finite number")
        } else if is_number(cell) {
            format!(
                "{text} has another decimal mark than `{}`; use one throughout, or pass --decimal",
                self.mark
            )
        } else if column == 0 {
            format!("{text} is not a number; correct it, or pass `--row-names yes` if it is a name")
        } else {
            let heading = self.layout.header.as_ref().map(|header| header[column].clone());
            let is_plain = |name: &String| {
                !name.is_empty() && name.chars().all(|next| next.is_alphanumeric() || next == '_')
            };
            let choice = heading.filter(is_plain).unwrap_or_else(|| (column + 1).to_string());
            let other = match (self.layout.words.contains(&column), self.layout.width, column) {
                (true, 3, 1) => "; if the file lists (row, column, value), pass --triplets".into(),
                (true, ..) => format!("; if it names the rows, pass `--id-column {choice}`"),
                _ => String::new(),
            };
            format!(
                "{text} is not a number; correct it, or leave the column out with `--drop-columns {choice}`{other}"
            )
        };
        format!("line {}, column {position}{}: {cause}", record.line, name.unwrap_or_default())
    }
}

/// Names are matched between files, so those that look the same must be the same.
pub(crate) fn name(cell: &str) -> String {
    unguarded(cell).nfc().map(|next| if next == '\u{a0}' { ' ' } else { next }).collect()
}
