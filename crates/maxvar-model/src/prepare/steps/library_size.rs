//! Each row scaled to the median total of the rows, which undoes differences in sequencing depth. A
//! value below 0 is an error.

use maxvar_io::Matrix;

use super::{Step, row_sum};
use crate::align::sample::Sample;

maxvar::inventory::submit!(Step {
    name: "library-size",
    about: "each row scaled to the fitted rows' median total",
    needs_non_negative: true,
    learn: median_total,
    apply: rescale,
    undo: None,
});

/// Among the rows that are not empty; the upper one of two.
fn median_total(sample: &Sample) -> Vec<f64> {
    let matrix = &sample.matrix;
    let total = |row| row_sum(matrix.row(row).map(|(_, value)| value), matrix.columns(), |x| x);
    let mut totals: Vec<f64> =
        sample.rows().into_iter().map(total).filter(|&sum| sum > 0.0).collect();
    totals.sort_by(f64::total_cmp);
    vec![totals.get(totals.len() / 2).copied().unwrap_or(1.0)]
}

fn rescale(matrix: &mut Matrix, median: &[f64]) {
    let columns = matrix.columns();
    matrix.update_rows(|row| {
        let total = row_sum(row.iter().copied(), columns, |value| value);
        if total > 0.0 {
            row.iter_mut().for_each(|value| *value = *value / total * median[0]);
        }
    });
}
