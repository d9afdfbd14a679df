//! The README's regularizer, in the file that `just new-regularizer` writes.

use serde::Deserialize;

use super::{RowRegularizer, Weight, norm, shrink};

crate::register_regularizer!(Penalty, "myrownet:mu=0.5", "mu * sum_m t + t^2 / 2, t = |Q(m, :)|_2");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Penalty {
    mu: Weight,
}

impl RowRegularizer for Penalty {
    fn value(&self, row: &[f64]) -> f64 {
        let length = norm(row);
        self.mu.get() * (length + length * length / 2.0)
    }

    fn prox(&self, row: &mut [f64], step: f64) {
        let amount = step * self.mu.get();
        shrink(row, amount);
        for weight in row {
            *weight /= 1.0 + amount;
        }
    }
}
