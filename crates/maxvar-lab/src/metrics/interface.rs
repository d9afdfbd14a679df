//! What a metric sees, and what it returns.

use maxvar::{Fit, Problem, Progress};
use serde::{Deserialize, Serialize};

use super::verdicts::Described;
use crate::common::error::Failure;
use crate::sources::Dataset;

/// A fit that is about to start.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Setup<'a> {
    /// The trial's data.
    pub data: &'a Dataset,
    /// The problem, with its regularizers.
    pub problem: &'a Problem<'a>,
    pub(crate) settings: &'a serde_json::Value,
}

impl Setup<'_> {
    /// A number that the method sets for its solver, such as `gamma`.
    pub fn setting(&self, key: &str) -> Option<f64> {
        self.settings[key].as_f64()
    }
}

/// A fit that has ended.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Outcome<'a> {
    /// The trial's data.
    pub data: &'a Dataset,
    /// The problem, with its regularizers.
    pub problem: &'a Problem<'a>,
    /// The solver's result.
    pub fit: &'a Fit,
    /// The solver's wall time, with that of its warm start.
    pub seconds: f64,
    /// The views and the most that the solver held at once, if allocations are being counted.
    pub peak_bytes: Option<f64>,
    /// What `fit` says of the same method, if it can be asked.
    pub(crate) described: Option<&'a Described<'a>>,
}

impl Outcome<'_> {
    /// Whether the weights belong to the data's features. Under a kernel they do not, nor for a
    /// method that gives only scores: the data's views are then those scores.
    pub fn has_weights(&self) -> bool {
        !self.data.has_kernels
    }
}

/// One result of a metric.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The task, for a metric that is taken on several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub task: Option<String>,
    /// The number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// A curve's `(x, y)` points; or a task's `(human score, cosine)` pairs; or, beside a number
    /// that is a mean over held-out rows, its mean in each numbered batch of those.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub series: Vec<(f64, f64)>,
}

impl Reading {
    /// A single number.
    pub fn number(value: f64) -> Self {
        Self { value: Some(value), ..Self::default() }
    }

    /// A curve, in order of `x`.
    pub fn series(series: Vec<(f64, f64)>) -> Self {
        Self { series, ..Self::default() }
    }
}

/// Measures one fit. A plain `fn(&Outcome) -> Result<Option<f64>, Failure>` is enough for most.
pub trait Metric: Send {
    /// Sees each iterate, and the solver's seconds so far.
    fn observe(
        &mut self,
        _setup: &Setup<'_>,
        _progress: Progress<'_>,
        _seconds: f64,
    ) -> Result<(), Failure> {
        Ok(())
    }

    /// `false` promises that [`Self::observe`] does nothing, which saves some solvers work.
    fn watches(&self) -> bool {
        true
    }

    /// The readings; none where the metric does not apply.
    fn measure(&mut self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure>;
}

impl Metric for fn(&Outcome<'_>) -> Result<Option<f64>, Failure> {
    fn watches(&self) -> bool {
        false
    }

    fn measure(&mut self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        Ok(self(outcome)?.map(Reading::number).into_iter().collect())
    }
}

impl Metric for fn(&Outcome<'_>) -> Result<Vec<Reading>, Failure> {
    fn watches(&self) -> bool {
        false
    }

    fn measure(&mut self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        self(outcome)
    }
}
