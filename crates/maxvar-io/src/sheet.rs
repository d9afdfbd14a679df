//! A table whose cells may be words: labels, groups and covariates.

use std::path::Path;

use crate::arrange::Raw;
use crate::budget::Room;
use crate::delimited::{self, is_missing, number};
use crate::error::Parsed;
use crate::formats::hdf5::frame::{Column, Kind, Observations};
use crate::formats::{self, hdf5};
use crate::input::Input;
use crate::limits::EXACT;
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
    /// The headings of the columns that its file declares to be categories, whatever their cells
    /// look like.
    pub categorical: Vec<String>,
    /// Whether it has whole numbers that were rounded in reading, so that some may have merged.
    #[doc(hidden)]
    pub is_rounded: bool,
    decimal: char,
}

impl Sheet {
    /// A sheet of these rows. Short ones are filled with empty cells.
    pub fn new(name: impl Into<String>, mut rows: Vec<Vec<String>>) -> Self {
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        rows.iter_mut().for_each(|row| row.resize(width, String::new()));
        Self {
            name: name.into(),
            rows,
            wanted: Vec::new(),
            categorical: Vec::new(),
            is_rounded: false,
            decimal: '.',
        }
    }

    /// The sheet at `source`, which may name columns, as in `table.csv:age,batch`. An Excel file's
    /// sheet comes before them, as in `about.xlsx:mice:age`, and so does MuData's modality. Of AnnData
    /// it is `obs`, and of MATLAB and NumPy the numbers that [`crate::read`] gives.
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
        let is_rounded = matrix.values().iter().any(|value| value.abs() >= EXACT);
        Ok(Self { is_rounded, ..Self::new(table.name, (0..matrix.rows()).map(cells).collect()) })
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
        if hdf5::is_marked(&input.head) {
            return hdf5::with_root(&mut input, |root, input| {
                let found = Observations::find(root, &wanted)?;
                found.map(|found| Self::of_observations(name, found, input.room)).transpose()
            });
        } else if formats::is_frame(&input.head) {
            let columns: Vec<Column> = formats::read(input)?.iter().flat_map(columns).collect();
            return Ok(Some(Self { wanted, ..Self::of_columns(name.into(), &columns) }));
        }
        let Some(text) = formats::cells_as_text(&mut input, worksheet)? else { return Ok(None) };
        let (mut rows, decimal) = delimited::cells(&text)?;
        rows.iter_mut().flatten().for_each(|cell| *cell = delimited::name(cell));
        Ok(Some(Self { wanted, decimal, ..Self::new(with_part(name, worksheet), rows) }))
    }

    fn of_observations(file: &str, found: Observations, room: &Room<'_>) -> Parsed<Self> {
        let Observations { frame, modality, wanted } = found;
        let mut columns = vec![frame.index(room)?];
        for heading in &wanted {
            columns.push(frame.column(heading, room)?);
        }
        Ok(Self { wanted, ..Self::of_columns(with_part(file, modality.as_deref()), &columns) })
    }

    /// Text is a category even where it looks like whole numbers, as `007` does.
    fn of_columns(name: String, columns: &[Column]) -> Self {
        let has_fraction = |cell: &String| number(cell, '.').is_some_and(|x| x.fract() != 0.0);
        let is_category = |column: &&Column| match column.kind {
            Kind::Category => true,
            Kind::Text => !column.cells.iter().any(has_fraction),
            Kind::Numbers => false,
        };
        let heading = |column: &Column| column.heading.clone();
        let row = |row: usize| {
            columns
                .iter()
                .map(|column| column.cells.get(row).cloned().unwrap_or_default())
                .collect()
        };
        let mut rows = vec![columns.iter().map(heading).collect()];
        rows.extend((0..columns.first().map_or(0, |first| first.cells.len())).map(row));
        let categorical = columns.iter().filter(is_category).map(heading).collect();
        Self { categorical, ..Self::new(name, rows) }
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

fn with_part(file: &str, part: Option<&str>) -> String {
    part.map_or(file.into(), |part| format!("{file}:{part}"))
}

/// Its row names and its columns.
fn columns(raw: &Raw) -> Vec<Column> {
    let heading = raw.corner.clone().filter(|name| name != "__index_level_0__").unwrap_or_default();
    let names =
        raw.table.row_names.clone().map(|cells| Column { heading, cells, kind: Kind::Numbers });
    let column = |(at, heading)| {
        let kind = if raw.categories.contains(&at) {
            Kind::Category
        } else if raw.words.contains_key(&at) {
            Kind::Text
        } else {
            Kind::Numbers
        };
        Column { heading, cells: raw.table.spell(at), kind }
    };
    names.into_iter().chain(raw.table.column_labels().into_iter().enumerate().map(column)).collect()
}
