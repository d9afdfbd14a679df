//! CSV, `.npy` and Matrix Market, each with every digit that tells two numbers apart.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;

use crate::formats::npy::MAGIC;
use crate::{Error, Matrix, Sparse};

/// The cells that one thread turns into text at a time, and the pieces that are held at once.
const PIECE: usize = 1 << 12;
const PIECES: usize = 64;

/// Writes `header`, then each of `names` with its row of `matrix`. A name that a spreadsheet would
/// run as a formula gets an apostrophe before it, which [`crate::read`] takes off again.
pub fn write_csv(
    out: &mut dyn Write,
    header: &[String],
    names: &[String],
    matrix: &Matrix,
) -> io::Result<()> {
    out.write_all(&fields(header)?)?;
    out.write_all(b"\n")?;
    let lines = |rows: &[usize]| {
        let (mut text, mut digits) = (Vec::new(), zmij::Buffer::new());
        for &row in rows {
            text.extend(fields(&names[row..=row])?);
            for &value in dense_row(matrix, row).iter() {
                text.push(b',');
                text.extend_from_slice(digits.format(value).as_bytes());
            }
            text.push(b'\n');
        }
        Ok(text)
    };
    let rows = Vec::from_iter(0..names.len().min(matrix.rows()));
    let piece = PIECE.div_ceil(matrix.columns() + 1);
    for batch in rows.chunks(piece * PIECES) {
        let texts: Vec<Vec<u8>> = batch.par_chunks(piece).map(lines).collect::<io::Result<_>>()?;
        texts.iter().try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}

/// `names` as the start of a line.
fn fields(names: &[String]) -> io::Result<Vec<u8>> {
    let mut writer =
        csv::WriterBuilder::new().comment(Some(b'#')).buffer_capacity(64).from_writer(Vec::new());
    writer.write_record(names.iter().map(|name| guarded(name).into_owned()))?;
    let mut line = writer.into_inner().map_err(|error| error.into_error())?;
    line.pop();
    Ok(line)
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
    (0..matrix.rows()).try_for_each(|row| {
        let bytes = Vec::from_iter(dense_row(matrix, row).iter().map(|value| value.to_le_bytes()));
        out.write_all(bytes.as_flattened())
    })
}

/// Writes `matrix` in Matrix Market's coordinate format.
pub fn write_market(out: &mut dyn Write, matrix: &Sparse) -> io::Result<()> {
    writeln!(out, "%%MatrixMarket matrix coordinate real general")?;
    writeln!(out, "{} {} {}", matrix.rows(), matrix.cols(), matrix.nnz())?;
    matrix.iter().try_for_each(|(value, (row, column))| {
        writeln!(out, "{} {} {value:?}", row + 1, column + 1)
    })
}

fn dense_row(matrix: &Matrix, row: usize) -> Cow<'_, [f64]> {
    let width = matrix.columns();
    if matrix.as_sparse().is_none() {
        return matrix.values()[row * width..][..width].into();
    }
    let mut values = vec![0.0; width];
    matrix.row(row).for_each(|(column, value)| values[column] = value);
    values.into()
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
