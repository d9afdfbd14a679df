//! A table whose cells may be words: labels, groups and covariates.

use std::path::Path;

use crate::arrange::Raw;
use crate::budget::Room;
use crate::delimited::{self, is_missing, number};
use crate::error::Parsed;
use crate::formats::{self, hdf5};
use crate::input::Input;
use crate::source::split;
use crate::{Budget, Error, Options, Reader, Result};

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

    /// The sheet at `source`, which may name columns, as in `table.csv:age,batch`. An Excel file's
    /// sheet comes before them, as in `about.xlsx:mice:age`. Of AnnData it is `obs`, and of MATLAB
    /// and NumPy the numbers that [`crate::read`] gives.
    pub fn read(source: &Path) -> Result<Self> {
        Self::read_within(source, &Budget::default())
    }

    /// The same, in no more memory than this.
    pub fn read_within(source: &Path, budget: &Budget) -> Result<Self> {
        let options = Options { allow_missing: true, ..Options::default() };
        let reader = Reader { budget: budget.clone(), ..Reader::new(options) };
        let ((path, part), room) = (split(source), Room::new(budget));
        let name = path.display().to_string();
        let found = Self::of_cells(&name, Input::open(path, None, &reader, &room)?, part);
        if let Some(sheet) = found.map_err(|problem| Error::Content { name, problem })? {
            return Ok(sheet);
        }
        let table = reader.read(source)?.remove(0);
        let matrix =
            if table.matrix.rows() == 1 { table.matrix.transposed() } else { table.matrix };
        if matrix.as_sparse().is_some() {
            let problem = "it is sparse; give a dense column with a value for each row".into();
            return Err(Error::Content { name: table.name, problem });
        }
        let cells = |row| matrix.row(row).map(|(_, value)| value.to_string()).collect();
        Ok(Self::new(table.name, (0..matrix.rows()).map(cells).collect()))
    }

    /// `None` for a format that holds only numbers.
    fn of_cells(name: &str, mut input: Input<'_>, part: Option<&str>) -> Parsed<Option<Self>> {
        let (worksheet, list) = match part.and_then(|part| part.split_once(':')) {
            Some((worksheet, list)) if input.head.starts_with(b"PK") => (Some(worksheet), list),
            _ => (None, part.unwrap_or_default()),
        };
        let wanted: Vec<String> = list
            .split(',')
            .map(|name| name.trim().into())
            .filter(|name: &String| !name.is_empty())
            .collect();
        let (mut rows, mut decimal) = (Vec::new(), '.');
        if hdf5::is_marked(&input.head) {
            let found = hdf5::with_root(&mut input, |root, input| {
                hdf5::anndata::annotations(root, &wanted, input.room)
            });
            let Some(columns) = found? else { return Ok(None) };
            rows = side_by_side(&columns);
        } else if formats::is_frame(&input.head) {
            rows.extend(formats::read(input)?.iter().flat_map(|raw| side_by_side(&columns(raw))));
        } else {
            let Some(text) = formats::cells_as_text(&mut input, worksheet)? else {
                return Ok(None);
            };
            (rows, decimal) = delimited::cells(&text)?;
            rows.iter_mut().flatten().for_each(|cell| *cell = delimited::name(cell));
        }
        Ok(Some(Self { wanted, decimal, ..Self::new(name, rows) }))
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

/// Its row names and its columns, each under its heading.
fn columns(raw: &Raw) -> Vec<Vec<String>> {
    let names = raw
        .table
        .row_names
        .iter()
        .map(|names| (raw.corner.clone().unwrap_or_default(), names.clone()));
    let others = raw
        .table
        .column_labels()
        .into_iter()
        .enumerate()
        .map(|(at, label)| (label, raw.table.spell(at)));
    names.chain(others).map(|(heading, cells)| [vec![heading], cells].concat()).collect()
}

fn side_by_side(columns: &[Vec<String>]) -> Vec<Vec<String>> {
    let row = |row: usize| {
        columns.iter().map(|column| column.get(row).cloned().unwrap_or_default()).collect()
    };
    (0..columns.first().map_or(0, Vec::len)).map(row).collect()
}
