//! A trial is *stale*, and runs again, when its settings, its input files or its Python code
//! changed, when it lacks a metric that is now asked for, or when the code behind it behaves
//! differently. A comment, a label, a new method or a new grid point reruns nothing else.
//!
//! Behaviour is a result on a tiny fixed problem, compared to 1e-6.
//!
//! | Code | Its result |
//! | --- | --- |
//! | The solver, its regularizers, step on `G`, kernel and warm start | The cost of a fit, and the prox and value of a fixed matrix. |
//! | Each metric | Its readings of three made-up iterates. One that fails there, or does not repeat, is not followed. |
//! | The data source | The views of its miniature. A source without one, such as `files`, is loaded once more for this. |
//!
//! So a change that shows only on large views, or only in time, is **not detected, and needs
//! `--force`**. A record that holds no behaviour for some code counts as current in it, as does one
//! of a method with `cv` from release bb36538.
//!
//! `maxvar report` makes the same comparison, and marks stale numbers wherever they show. They get
//! no verdict, and leave their claims untested. Input files that it cannot find count as unchanged.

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
