//! `mu * sum_m w_m |Q(m, :)|_2`: `l21` with a weight for each feature. One of 0 leaves its feature
//! unpenalized.
//!
//! `power=-1` gives the adaptive form, which divides by `w_m` and leaves out a feature whose `w_m`
//! is 0. It can read an earlier fit's `q1.csv`. That file is for the columns before scaling, so
//! take it from a fit of columns that share one unit.

use serde::Deserialize;

use super::{ByGroups, GroupRegularizer, Weight, norm, shrink};
use crate::Error;
use crate::error::require;
use crate::side::{Groups, Values};

crate::register_regularizer!(
    ByGroups<Weighted>,
    "weighted-l21:mu=0.5,weights=@example",
    "mu * sum_m w_m^power |Q(m, :)|_2; power is 1, or -1 for adaptive weights"
);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    mu: Weight,
    weights: Values,
    power: Option<f64>,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "Keys")]
struct Weighted {
    /// `mu * w_m^power`. Where it is infinite, the feature is left out.
    factors: Vec<f64>,
    features: Groups,
}

impl TryFrom<Keys> for Weighted {
    type Error = Error;

    fn try_from(Keys { mu, weights, power }: Keys) -> Result<Self, Error> {
        let power = power.unwrap_or(1.0);
        require(power.abs() <= 10.0, "power", power, "from -10 to 10")?;
        let mut factors = Vec::new();
        for &weight in weights.get() {
            require(weight >= 0.0, "a feature's weight", weight, "0 or more")?;
            let raised = weight.abs().powf(power);
            factors.push(if raised.is_finite() { mu.get() * raised } else { f64::INFINITY });
        }
        Ok(Self { features: Groups::singletons(factors.len()), factors })
    }
}

impl GroupRegularizer for Weighted {
    fn groups(&self) -> &Groups {
        &self.features
    }

    fn value(&self, feature: usize, row: &[f64]) -> f64 {
        let length = norm(row);
        if length > 0.0 { self.factors[feature] * length } else { length }
    }

    fn prox(&self, feature: usize, row: &mut [f64], step: f64) {
        let factor = self.factors[feature];
        shrink(row, if factor.is_finite() { step * factor } else { factor });
    }
}
