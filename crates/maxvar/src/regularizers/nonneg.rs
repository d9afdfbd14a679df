//! `0 if Q >= 0, else infinity`: allows no negative weight.
//!
//! The result depends on the signs of the start's components, which are arbitrary, so it can differ
//! between builds by more than round-off.

use serde::Deserialize;

use super::RowRegularizer;

crate::register_regularizer!(NonNegative, "nonneg", "0 if Q >= 0, else infinity");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct NonNegative {}

impl RowRegularizer for NonNegative {
    fn value(&self, row: &[f64]) -> f64 {
        if row.iter().all(|&weight| weight >= 0.0) { 0.0 } else { f64::INFINITY }
    }

    fn prox(&self, row: &mut [f64], _step: f64) {
        row.iter_mut().for_each(|weight| *weight = weight.max(0.0));
    }
}
