//! The preparations, one to a file. Each maps 0 to 0, so a sparse view stays sparse.

// One line registers a preparation.
mod library_size;
mod log;
mod tf_idf;
mod unit_columns;
mod unit_rows;

use maxvar::inventory;
use maxvar_io::Matrix;

use crate::align::sample::Sample;

/// Changes a matrix, given what was learnt. A NaN is a missing cell, and stays one.
type Change = fn(&mut Matrix, &[f64]);

/// One preparation. `inventory::submit!` registers it.
#[derive(Debug)]
pub(crate) struct Step {
    pub name: &'static str,
    pub about: &'static str,
    pub needs_non_negative: bool,
    /// What it keeps of the fitted rows.
    pub learn: fn(&Sample) -> Vec<f64>,
    pub apply: Change,
    /// Its inverse, if it has one.
    pub undo: Option<Change>,
}

inventory::collect!(Step);

pub(crate) fn find(name: &str) -> Option<&'static Step> {
    inventory::iter::<Step>().find(|step| step.name == name)
}

/// The name and description of each preparation that [`crate::Method::prepare`] can list.
pub fn preparations() -> Vec<(&'static str, &'static str)> {
    let mut all: Vec<_> = inventory::iter::<Step>().map(|step| (step.name, step.about)).collect();
    all.sort_unstable();
    all
}

/// The sum of `term` over a row, in which a missing cell counts as the mean of the others.
fn row_sum(row: impl Iterator<Item = f64>, columns: usize, term: fn(f64) -> f64) -> f64 {
    let (mut sum, mut known) = (0.0, columns);
    for value in row {
        if value.is_nan() {
            known -= 1;
        } else {
            sum += term(value);
        }
    }
    sum * (columns as f64 / known.max(1) as f64)
}
