//! CSV, `.npy` and Matrix Market, each with every digit that tells two numbers apart.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use crate::formats::npy::MAGIC;
use crate::{Error, Matrix, Sparse};

/// Writes `header`, then each of `names` with its row of `matrix`. A name that a spreadsheet would
/// run as a formula gets an apostrophe before it, which [`crate::read`] takes off again.
pub fn write_csv(
    out: &mut dyn Write,
    header: &[String],
    names: &[String],
    matrix: &Matrix,
) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().comment(Some(b'#')).from_writer(out);
    writer.write_record(header.iter().map(|name| guarded(name).into_owned()))?;
    for (row, name) in names.iter().enumerate().take(matrix.rows()) {
        writer.write_field(guarded(name).as_bytes())?;
        writer.write_record(dense_row(matrix, row).iter().map(|value| format!("{value:?}")))?;
    }
    writer.flush()
}

/// Writes `names` as a CSV file of one column.
pub fn write_names(out: &mut dyn Write, names: &[String]) -> io::Result<()> {
    write_csv(out, &["name".into()], names, &Matrix::dense(names.len(), 0, Vec::new()))
}

/// The first column of a file from [`write_names`] or [`write_csv`], exactly as it was given.
pub fn read_names(path: &Path) -> crate::Result<Vec<String>> {
    let read = || -> csv::Result<Vec<String>> {
        let name = |row: csv::StringRecord| unguarded(row.get(0).unwrap_or_default()).into();
        csv::Reader::from_path(path)?.into_records().map(|row| row.map(name)).collect()
    };
    read().map_err(|cause| Error::Read { path: path.into(), cause: cause.into() })
}

/// Writes `matrix` as a dense NumPy array of doubles.
pub fn write_npy(out: &mut dyn Write, matrix: &Matrix) -> io::Result<()> {
    let shape = (matrix.rows(), matrix.columns());
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape:?}, }}");
    // The numbers begin on a multiple of 64 bytes, after 10 for the mark, version and length.
    let length = (header.len() + 11).next_multiple_of(64) - 10;
    out.write_all(&[MAGIC, &[1, 0], &(length as u16).to_le_bytes()].concat())?;
    writeln!(out, "{header:0$}", length - 1)?;
    let mut values = (0..matrix.rows()).flat_map(|row| dense_row(matrix, row));
    values.try_for_each(|value| out.write_all(&value.to_le_bytes()))
}

/// Writes `matrix` in Matrix Market's coordinate format.
pub fn write_market(out: &mut dyn Write, matrix: &Sparse) -> io::Result<()> {
    writeln!(out, "%%MatrixMarket matrix coordinate real general")?;
    writeln!(out, "{} {} {}", matrix.rows(), matrix.cols(), matrix.nnz())?;
    matrix.iter().try_for_each(|(value, (row, column))| {
        writeln!(out, "{} {} {value:?}", row + 1, column + 1)
    })
}

fn dense_row(matrix: &Matrix, row: usize) -> Vec<f64> {
    let mut values = vec![0.0; matrix.columns()];
    matrix.row(row).for_each(|(column, value)| values[column] = value);
    values
}

/// Apostrophes that a name has of its own do not count, so that guarding can be undone.
fn is_formula(name: &str) -> bool {
    let bare = name.trim_start_matches('\'').trim_start();
    bare.starts_with(['=', '+', '-', '@']) && !bare.parse().is_ok_and(f64::is_finite)
}

/// `name` for a CSV file: with an apostrophe first if a spreadsheet would run it as a formula.
pub fn guarded(name: &str) -> Cow<'_, str> {
    if is_formula(name) { format!("'{name}").into() } else { name.into() }
}

/// Undoes [`guarded`].
pub fn unguarded(name: &str) -> &str {
    name.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(name)
}
