//! Each column times `1 + log((1 + n) / (1 + d))`, where `d` of the `n` fitted rows are not zero in it.

use super::Step;
use crate::align::sample::Sample;

maxvar::inventory::submit!(Step {
    name: "tf-idf",
    about: "each column times its inverse document frequency",
    needs_non_negative: false,
    learn: inverse_frequencies,
    apply: |matrix, factors| matrix.update(|column, value| value * factors[column]),
    undo: Some(|matrix, factors| matrix.update(|column, value| value / factors[column])),
});

fn inverse_frequencies(sample: &Sample) -> Vec<f64> {
    let (rows, mut counts) = (sample.rows(), vec![0.0; sample.matrix.columns()]);
    for (column, value) in rows.iter().flat_map(|&row| sample.matrix.row(row)) {
        counts[column] += f64::from(value.abs() > 0.0);
    }
    counts.iter().map(|count| 1.0 + ((1.0 + rows.len() as f64) / (1.0 + count)).ln()).collect()
}
