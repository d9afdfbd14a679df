//! The readers and writers, from outside the crate.

mod arranging;
mod bad_input;
mod budgets;
mod encodings;
mod foreign;
mod formats;
mod generated;
mod identifiers;
mod mutation;
mod properties;
mod saved_tables;
mod writing;

use std::path::{Path, PathBuf};

use maxvar_io::{Matrix, Options, Table};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn try_parse(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Table, String> {
    let tables = maxvar_io::parse("file", bytes.as_ref().into(), options);
    tables.map(|mut tables| tables.remove(0)).map_err(|error| error.to_string())
}

fn parse(bytes: impl AsRef<[u8]>) -> Table {
    let text = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    try_parse(bytes, &Options::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn rows(matrix: &Matrix) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; matrix.columns()]; matrix.rows()];
    for (at, row) in rows.iter_mut().enumerate() {
        matrix.row(at).for_each(|(column, value)| row[column] = value);
    }
    rows
}

fn strings(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}
