//! `mu * sum_m max_k |Q(m, k)|`: drops whole features, and evens out the weights of those it keeps.

use serde::Deserialize;

use super::{RowRegularizer, Weight, absolute_sum};

crate::register_regularizer!(LInf1, "linf1:mu=0.5", "mu * sum_m max_k |Q(m, k)|");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct LInf1 {
    mu: Weight,
}

impl RowRegularizer for LInf1 {
    fn value(&self, row: &[f64]) -> f64 {
        self.mu.get() * row.iter().fold(0.0, |most, weight| weight.abs().max(most))
    }

    /// Clips the weights at the level that takes `step * mu` off their absolute sum.
    fn prox(&self, row: &mut [f64], step: f64) {
        let amount = step * self.mu.get();
        if absolute_sum(row) <= amount {
            return row.fill(0.0);
        }
        // Each guess is the level if all weights above the last one were clipped. They rise to it.
        let mut level = 0.0;
        loop {
            let above = row.iter().map(|weight| weight.abs()).filter(|&size| size > level);
            let next = (above.clone().sum::<f64>() - amount) / above.count() as f64;
            if next > level { level = next } else { break }
        }
        row.iter_mut().for_each(|weight| *weight = weight.min(level).max(-level));
    }
}
