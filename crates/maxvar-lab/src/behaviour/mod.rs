//! What code does on a tiny fixed problem, as one number, so that editing it makes its trials stale.

mod data;
mod method;
mod metric;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub(crate) use self::data::of_data;
pub(crate) use self::method::{of_method, of_regularizers};
pub(crate) use self::metric::of_metric;

/// Whose behaviour is asked for: a cell's method or data source, by its identity, or a metric.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Subject {
    Method(String),
    /// The method without its solver.
    Regularizers(String),
    Data(String),
    Metric(String),
}

/// That of all the code behind a trial. What could not be measured is left out.
#[derive(Debug, Clone, Default)]
pub(crate) struct Behaviour {
    pub method: Option<f64>,
    /// What release bb36538 stored in its place, which for a method with folds left out the solver.
    pub released_method: Option<f64>,
    pub data: Option<f64>,
    pub metrics: BTreeMap<String, f64>,
}

impl Behaviour {
    /// Without the digits that are never compared, since every row of a trial file has it.
    pub(crate) fn shortened(&self) -> Self {
        let round = |value: f64| (value * 1e7).round() / 1e7;
        let metrics = self.metrics.iter().map(|(name, &value)| (name.clone(), round(value)));
        Self {
            method: self.method.map(round),
            released_method: None,
            data: self.data.map(round),
            metrics: metrics.collect(),
        }
    }

    /// Whether nothing that both know differs. `other` is the later one.
    pub(crate) fn agrees(&self, other: &Self) -> bool {
        let same =
            |a: Option<f64>, b: Option<f64>| a.zip(b).is_none_or(|(a, b)| (a - b).abs() <= 1e-6);
        (same(self.method, other.method)
            || same(self.method, other.released_method.or(other.method)))
            && same(self.data, other.data)
            && self
                .metrics
                .iter()
                .all(|(name, &own)| same(Some(own), other.metrics.get(name).copied()))
    }
}

/// A sum of logarithms, so that a relative change in any of `results` moves it by as much.
fn condense(results: Vec<f64>) -> f64 {
    // The weights keep changes from cancelling, and the floor hides round-off around 0.
    let term =
        |(at, result): (u32, f64)| f64::from(at).sqrt() * (result.abs().min(f64::MAX) + 1e-6).ln();
    (1..).zip(results).map(term).sum()
}
