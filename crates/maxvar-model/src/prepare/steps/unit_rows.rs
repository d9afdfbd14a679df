//! Each row over its length, so that a long document counts as much as a short one.

use maxvar_io::Matrix;

use super::{Step, row_sum};

maxvar::inventory::submit!(Step {
    name: "unit-rows",
    about: "each row over its length",
    needs_non_negative: false,
    learn: |_| Vec::new(),
    apply: normalize,
    undo: None,
});

fn normalize(matrix: &mut Matrix, _: &[f64]) {
    let columns = matrix.columns();
    matrix.update_rows(|row| {
        let length = row_sum(row.iter().copied(), columns, |value| value * value).sqrt();
        if length > 0.0 {
            row.iter_mut().for_each(|value| *value /= length);
        }
    });
}
