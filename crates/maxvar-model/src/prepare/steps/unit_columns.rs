//! Each column over its sample standard deviation.

use super::Step;
use crate::prepare::scaling::Scaling;

maxvar::inventory::submit!(Step {
    name: "unit-columns",
    about: "each column over its standard deviation, as --scale does",
    needs_non_negative: false,
    learn: |sample| Scaling::new(sample, true, true).scales,
    apply: |matrix, scales| matrix.update(|column, value| value / scales[column]),
    undo: Some(|matrix, scales| matrix.update(|column, value| value * scales[column])),
});
