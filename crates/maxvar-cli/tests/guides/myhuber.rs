//! `mu * sum of myhuber(w)`: quadratic up to `|w| = delta`, and linear beyond.

use serde::Deserialize;

use super::{RowRegularizer, Weight};

crate::register_regularizer!(Penalty, "myhuber:mu=0.5,delta=0.1", "mu * sum of myhuber(w; delta)");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Penalty {
    mu: Weight,
    delta: Weight,
}

impl RowRegularizer for Penalty {
    fn value(&self, row: &[f64]) -> f64 {
        let delta = self.delta.get();
        let myhuber = |w: f64| if w < delta { w * w / (2.0 * delta) } else { w - delta / 2.0 };
        self.mu.get() * row.iter().map(|w| myhuber(w.abs())).sum::<f64>()
    }

    fn prox(&self, row: &mut [f64], step: f64) {
        let amount = step * self.mu.get();
        let knee = self.delta.get() + amount;
        for w in row {
            *w -= if w.abs() < knee { amount * *w / knee } else { amount * w.signum() };
        }
    }
}
