//! A table whose cells may be words: labels, groups and covariates.

use std::path::Path;

use crate::delimited::{self, is_missing, number};
use crate::source::{decode, is_binary, split};
use crate::{Error, Options, Result, unguarded};

/// Cells as text. Which row is a header, and which column names the rows, shows only beside the
/// views that it describes.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sheet {
    /// Where it came from.
    pub name: String,
    /// Its rows, with any header. All are equally long.
    pub rows: Vec<Vec<String>>,
    /// The columns to use: each a name, a position from 1, or `last`. None stands for all.
    pub wanted: Vec<String>,
    decimal: char,
}

impl Sheet {
    /// A sheet of these rows. Short ones are filled with empty cells.
    pub fn new(name: impl Into<String>, mut rows: Vec<Vec<String>>) -> Self {
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        rows.iter_mut().for_each(|row| row.resize(width, String::new()));
        Self { name: name.into(), rows, wanted: Vec::new(), decimal: '.' }
    }

    /// The sheet at `source`: a text table, `table.csv:column,column`, or numbers from any file that
    /// [`crate::read`] takes.
    pub fn read(source: &Path) -> Result<Self> {
        let (path, part) = split(source);
        let bytes =
            std::fs::read(path).map_err(|cause| Error::Read { path: path.into(), cause })?;
        if is_binary(&bytes) {
            return Self::of_numbers(source);
        }
        let name = path.display().to_string();
        let fail = |problem| Error::Content { name: name.clone(), problem };
        let (text, _) = decode(bytes).map_err(fail)?;
        let (mut rows, decimal) = delimited::cells(&text).map_err(fail)?;
        rows.iter_mut().flatten().for_each(|cell| *cell = unguarded(cell).into());
        let wanted =
            part.into_iter().flat_map(|list| list.split(',')).map(|name| name.trim().into());
        Ok(Self { wanted: wanted.collect(), decimal, ..Self::new(name, rows) })
    }

    fn of_numbers(source: &Path) -> Result<Self> {
        let options = Options { allow_missing: true, ..Options::default() };
        let table = crate::read(source, &options)?.remove(0);
        let matrix =
            if table.matrix.rows() == 1 { table.matrix.transposed() } else { table.matrix };
        if matrix.as_sparse().is_some() {
            let problem = "it is sparse; give a dense column with a value for each row".into();
            return Err(Error::Content { name: table.name, problem });
        }
        let cells = |row| matrix.row(row).map(|(_, value)| value.to_string()).collect();
        Ok(Self::new(table.name, (0..matrix.rows()).map(cells).collect()))
    }

    /// The finite number in `cell`, if it holds one.
    pub fn number(&self, cell: &str) -> Option<f64> {
        number(cell, self.decimal).filter(|value| value.is_finite())
    }

    /// Whether `cell` stands for no value. Among words, `none` and `-` are values like any other.
    pub fn lacks_value(cell: &str) -> bool {
        is_missing(cell) && !cell.eq_ignore_ascii_case("none") && cell != "-"
    }
}
