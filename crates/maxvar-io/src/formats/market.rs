//! Matrix Market: coordinate and array; real, integer and pattern; general, symmetric and skew.
//!
//! The reader of sprs is not used, since it refuses integer and pattern files and trusts the header.

use super::tenx;
use crate::arrange::Raw;
use crate::budget::Room;
use crate::delimited::plain_number;
use crate::entries::Entries;
use crate::error::{Parsed, excerpt};
use crate::input::Input;
use crate::limits::require_size;
use crate::{Matrix, Table};

const BANNER: &str = "%matrixmarket";

/// A line that holds something, and its number.
type Line<'a> = (usize, &'a str);

struct Header {
    sparse: bool,
    pattern: bool,
    /// What an entry is multiplied by across the diagonal, if only one triangle is listed.
    mirror: Option<f64>,
}

pub(super) fn is_marked(text: &str) -> bool {
    let text = text.trim_start();
    let start = text.strip_prefix('%').filter(|rest| rest.starts_with('%')).unwrap_or(text);
    start.get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

pub(super) fn read(text: &str, input: &Input<'_>) -> Parsed<Raw> {
    let mut table = Table::of_format("Matrix Market", matrix(text, input.room)?);
    table.doubts.extend(input.path.and_then(tenx::doubt));
    Ok(table.into())
}

pub(super) fn matrix(text: &str, room: &Room<'_>) -> Parsed<Matrix> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    let (at, banner) = lines.next().unwrap_or_default();
    let header = Header::parse(banner).ok_or_else(|| {
        format!(
            "line {at}: cannot read a matrix of the kind {}; it must be coordinate or array, then \
             real, integer or pattern, then general, symmetric or skew-symmetric",
            excerpt(banner)
        )
    })?;
    let mut lines = lines.filter(|(_, line)| !line.starts_with('%'));
    let size = lines.next().ok_or("it ends before the line with its size; copy it again")?;
    let (rows, columns, count) = header.size(size)?;
    let found = lines.clone().count() as u64;
    if found != count {
        return Err(format!(
            "line {}: it announces {count} entries, and {found} lines follow; correct the number, \
             or copy the file again",
            size.0
        ));
    }
    if header.sparse {
        header.coordinates((rows, columns), lines)?.into_matrix((rows, columns), room)
    } else {
        header.array(rows as usize, columns as usize, lines)
    }
}

impl Header {
    fn parse(banner: &str) -> Option<Self> {
        let banner = banner.to_ascii_lowercase();
        let [_, "matrix", layout, field, symmetry] =
            banner.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let (sparse, pattern) = match (layout, field) {
            ("coordinate", "pattern") => (true, true),
            ("coordinate" | "array", "real" | "double" | "integer" | "unsigned-integer") => {
                (layout == "coordinate", false)
            }
            _ => return None,
        };
        let mirror = match symmetry {
            "general" => None,
            "symmetric" => Some(1.0),
            "skew-symmetric" => Some(-1.0),
            _ => return None,
        };
        Some(Self { sparse, pattern, mirror })
    }

    /// The rows, the columns, and the entries that are listed.
    fn size(&self, (at, line): Line<'_>) -> Parsed<(u64, u64, u64)> {
        let numbers: Option<Vec<u64>> =
            line.split_whitespace().map(|word| word.parse().ok()).collect();
        let (rows, columns, stored) = match (numbers.as_deref(), self.sparse) {
            (Some(&[rows, columns, count]), true) => (rows, columns, Some(count)),
            (Some(&[rows, columns]), false) => (rows, columns, None),
            (_, sparse) => {
                let form = if sparse { "rows columns entries" } else { "rows columns" };
                return Err(format!("line {at}: {} is not a size; write `{form}`", excerpt(line)));
            }
        };
        require_size(rows, columns, stored).map_err(|problem| format!("line {at}: {problem}"))?;
        let listed = match self.mirror {
            None => rows * columns,
            Some(_) if rows != columns => {
                return Err(format!(
                    "line {at}: a symmetric matrix must be square; write `general`"
                ));
            }
            Some(sign) if sign > 0.0 => rows * (rows + 1) / 2,
            Some(_) => rows * (rows - 1) / 2,
        };
        Ok((rows, columns, stored.unwrap_or(listed)))
    }

    fn coordinates<'a>(
        &self,
        size: (u64, u64),
        lines: impl Iterator<Item = Line<'a>>,
    ) -> Parsed<Entries> {
        let (mut entries, mut words, mut triangle) = (Entries::default(), Vec::new(), None);
        for (at, line) in lines {
            words.clear();
            words.extend(line.split_ascii_whitespace());
            if !line.is_ascii() {
                words = line.split_whitespace().collect();
            }
            if words.len() != 3 - usize::from(self.pattern) {
                let form = if self.pattern { "row column" } else { "row column value" };
                return Err(format!(
                    "line {at}: {} is not an entry; write `{form}`",
                    excerpt(line)
                ));
            }
            let index = |word: usize, limit: u64| {
                let index = words[word].parse().ok().filter(|index| (1..=limit).contains(index));
                index.map(|index| index - 1).ok_or_else(|| {
                    let (column, text) = (word + 1, excerpt(words[word]));
                    format!("line {at}, column {column}: the index {text} must be 1 to {limit}")
                })
            };
            let (row, column) = (index(0, size.0)?, index(1, size.1)?);
            let value = if self.pattern { 1.0 } else { value(at, 3, words[2])? };
            entries.push(row, column, value);
            if let Some(sign) = self.mirror.filter(|_| row != column) {
                if *triangle.get_or_insert(row > column) != (row > column) {
                    return Err(format!(
                        "line {at}: a symmetric file lists one triangle, and this entry is in the \
                         other; write `general` in the first line"
                    ));
                }
                entries.push(column, row, sign * value);
            }
        }
        Ok(entries)
    }

    fn array<'a>(
        &self,
        rows: usize,
        columns: usize,
        lines: impl Iterator<Item = Line<'a>>,
    ) -> Parsed<Matrix> {
        let top = |column: usize| self.mirror.map_or(0, |sign| column + usize::from(sign < 0.0));
        let places =
            (0..columns).flat_map(|column| (top(column)..rows).map(move |row| (row, column)));
        let mut values = vec![0.0; rows * columns];
        for ((row, column), (at, line)) in places.zip(lines) {
            let value = value(at, 1, line)?;
            values[row * columns + column] = value;
            if let Some(sign) = self.mirror {
                values[column * columns + row] = sign * value;
            }
        }
        Ok(Matrix::dense(rows, columns, values))
    }
}

fn value(line: usize, column: usize, word: &str) -> Parsed<f64> {
    word.parse().ok().or_else(|| plain_number(word)).ok_or_else(|| {
        format!("line {line}, column {column}: {} is not a number; correct it", excerpt(word))
    })
}
