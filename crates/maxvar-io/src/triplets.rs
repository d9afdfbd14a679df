//! A sparse matrix can be listed as (row, column, value). Rows and columns are counted from 1, or
//! from 0 if a 0 occurs, and in text and Parquet they may also be names. Beside named columns, row
//! numbers that would leave most rows empty are names too, which `--row-names` settles.
//!
//! Repeats add up, and an entry that is not listed is 0. But a list with 75% of its cells or more
//! is taken for a table with gaps. Under `--missing mean` or `mask` those are missing, and
//! otherwise they are 0 with a warning.

use std::collections::{HashMap, HashSet};

use crate::budget::Room;
use crate::entries::{Entries, narrow};
use crate::error::Parsed;
use crate::{Matrix, Reader, Table};

/// A list with this share of all cells is a table with gaps, and no sparse matrix.
const NEARLY_FULL: f64 = 0.75;

/// The rows or the columns of a list of entries.
pub(crate) struct Axis {
    positions: Vec<u64>,
    names: Option<Vec<String>>,
}

impl Axis {
    pub(crate) fn numbered(positions: Vec<u64>) -> Self {
        Self { positions, names: None }
    }

    /// Names take their positions in the order in which they first appear.
    pub(crate) fn named(labels: impl Iterator<Item = String>) -> Self {
        let (mut names, mut known) = (Vec::new(), HashMap::new());
        let position = |label: String| {
            *known.entry(label).or_insert_with_key(|label| {
                names.push(label.clone());
                names.len() as u64 - 1
            })
        };
        Self { positions: labels.map(position).collect(), names: Some(names) }
    }
}

/// `value` as a row or column number, if it is one.
pub(crate) fn index(value: f64) -> Option<u64> {
    (value >= 0.0 && value.fract() == 0.0).then_some(value as u64)
}

pub(crate) fn require_three(columns: usize) -> Parsed<()> {
    (columns == 3).then_some(()).ok_or_else(|| {
        format!("it has {columns} columns, and --triplets needs 3: row, column and value")
    })
}

/// As in the earlier file; or else 1, unless a number is 0.
pub(crate) fn first_index(has_zero: bool, reader: &Reader) -> Parsed<u8> {
    match reader.conventions.first_index {
        Some(1..) if has_zero => Err("it has a row or column 0, where they count from 1; renumber it, or pass `--first-index 0`".into()),
        known => Ok(known.unwrap_or(u8::from(!has_zero)).min(1)),
    }
}

pub(crate) fn assemble(
    mut axes: [Axis; 2],
    values: &[f64],
    reader: &Reader,
    room: &Room<'_>,
) -> Parsed<Table> {
    let doubt = settle_rows(&mut axes, reader);
    let numbered = |axis: &&mut Axis| axis.names.is_none();
    let first = first_index(
        axes.iter_mut().filter(numbered).any(|axis| axis.positions.contains(&0)),
        reader,
    )?;
    let (mut format, mut counted_from) = ("(row, column, value) by name".to_owned(), None);
    for axis in axes.iter_mut().filter(numbered) {
        axis.positions.iter_mut().for_each(|position| *position -= u64::from(first));
        counted_from = Some(first);
        format = format!("(row, column, value) counted from {first}");
    }
    let [rows, columns] = axes;
    let size = |axis: &Axis| axis.positions.iter().max().map_or(0, |last| last.saturating_add(1));
    let places = |axis: &Axis| axis.positions.iter().copied().map(narrow).collect();
    let entries = Entries { rows: places(&rows), columns: places(&columns), values: values.into() };
    let matrix = entries.into_matrix((size(&rows), size(&columns)), room)?;
    let repeats = values.len() - matrix.values().len();
    let mut table = Table::of_format(format, matrix);
    if repeats > 0 {
        table.detected.push(format!("{repeats} repeated entries added up"));
    }
    table.doubts.extend(doubt);
    table.conventions.row_names = Some(rows.names.is_some());
    table.conventions.first_index = counted_from;
    settle_gaps(&mut table, reader, room)?;
    Ok(Table { row_names: rows.names, column_names: columns.names, omits_zeros: true, ..table })
}

/// Beside named columns, row numbers that leave most rows empty are names, such as subjects' IDs.
/// Returns a doubt if they stay positions, and could be names.
fn settle_rows([rows, columns]: &mut [Axis; 2], reader: &Reader) -> Option<String> {
    let last = *rows.positions.iter().max().filter(|_| rows.names.is_none())?;
    let used = rows.positions.iter().collect::<HashSet<_>>().len() as u64;
    let (is_thin, is_long_table) = (2 * used < last, columns.names.is_some());
    let known = reader.options.row_names.or(reader.conventions.row_names);
    if known.unwrap_or(is_thin && is_long_table) {
        *rows = Axis::named(rows.positions.iter().map(u64::to_string));
        return None;
    }
    (known.is_none() && (is_thin || (is_long_table && used < last))).then(|| {
        format!(
            "its row numbers go up to {last}, and only {used} have entries, so the others are rows of zeros; if \
             the numbers are names, pass `--row-names yes`, and otherwise `--row-names no`"
        )
    })
}

/// In a nearly full list, what is absent is missing if cells may be, and otherwise doubtful.
fn settle_gaps(table: &mut Table, reader: &Reader, room: &Room<'_>) -> Parsed<()> {
    let (matrix, earlier) = (&table.matrix, &reader.conventions);
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let (gaps, is_nearly_full) = (
        rows * columns - matrix.values().len(),
        matrix.values().len() as f64 >= NEARLY_FULL * (rows * columns) as f64,
    );
    // The earlier file of a model knows better than a few new rows. One without a width is no such file.
    let is_missing = if earlier.width > 0 {
        earlier.absent_is_missing
    } else {
        is_nearly_full && reader.options.allow_missing
    };
    table.conventions.absent_is_missing = is_missing;
    table.conventions.width = 3;
    if is_missing {
        room.matrix(rows as u64, columns as u64, None, 1)?;
        let mut values = vec![f64::NAN; rows * columns];
        for row in 0..rows {
            matrix.row(row).for_each(|(column, value)| values[row * columns + column] = value);
        }
        table.matrix = Matrix::dense(rows, columns, values);
        table.detected.extend((gaps > 0).then(|| format!("{gaps} absent entries are missing")));
    } else if gaps > 0 && is_nearly_full && !reader.options.allow_missing {
        table.doubts.push(format!(
            "it lists all but {gaps} of its {} cells, and those are read as 0; if they were not measured, \
             pass `--missing mean` or `--missing mask`",
            rows * columns
        ));
    }
    Ok(())
}

/// The matrix that a dense table of three columns lists.
pub(crate) fn from_table(list: Table, reader: &Reader, room: &Room<'_>) -> Parsed<Table> {
    if list.matrix.as_sparse().is_some() {
        return Err("it is a sparse matrix already; read it without --triplets".into());
    }
    require_three(list.matrix.columns())?;
    let (entries, _) = list.matrix.values().as_chunks::<3>();
    let axis = |side: usize| {
        if let Some(names) = list.spellings.get(&side) {
            return Ok(Axis::named(names.iter().cloned()));
        }
        let position = |(at, entry): (usize, &[f64; 3])| {
            index(entry[side]).ok_or_else(|| {
                let (row, column, value) = (at + 1, side + 1, entry[side]);
                format!("row {row}, column {column}: {value} is no position, as --triplets needs")
            })
        };
        entries.iter().enumerate().map(position).collect::<Parsed<_>>().map(Axis::numbered)
    };
    let values: Vec<f64> = entries.iter().map(|entry| entry[2]).collect();
    let mut table = assemble([axis(0)?, axis(1)?], &values, reader, room)?;
    table.detected.splice(..0, list.detected);
    Ok(Table { name: list.name, ..table })
}

/// Whether the first two of three columns are distinct pairs of positions, sorted by one of them.
pub(crate) fn are_likely(matrix: &Matrix) -> bool {
    if matrix.as_sparse().is_some() || matrix.columns() != 3 || matrix.rows() < 10 {
        return false;
    }
    let (entries, _) = matrix.values().as_chunks::<3>();
    let sorted_with_repeats = |side: usize| {
        entries.is_sorted_by_key(|entry| entry[side])
            && entries.windows(2).any(|pair| pair[0][side] == pair[1][side])
    };
    let mut seen = HashSet::new();
    let is_new =
        |entry: &[f64; 3]| index(entry[0]).zip(index(entry[1])).is_some_and(|at| seen.insert(at));
    (0..2).any(sorted_with_repeats) && entries.iter().all(is_new)
}
