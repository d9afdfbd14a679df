//! What is kept of one trial of one cell.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::behaviour::Behaviour;
use crate::common::environment::Machine;
use crate::metrics::Reading;

/// How a trial ended, from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The solver met its stopping rule.
    Ok,
    /// The solver used all its iterations. The metrics are those of its last iterate.
    IterationLimit,
    /// The memory estimate passed the budget, so nothing ran.
    OutOfMemory,
    /// It passed the time limit.
    Timeout,
    /// It passed the memory budget as it ran, or the system killed it.
    Killed,
    /// The solver, a metric or the data source returned an error, panicked or crashed.
    Failed,
}

impl Status {
    /// The word in result files.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::IterationLimit => "iteration-limit",
            Self::OutOfMemory => "out-of-memory",
            Self::Timeout => "timeout",
            Self::Killed => "killed",
            Self::Failed => "failed",
        }
    }

    /// Whether the trial has readings.
    pub fn is_measured(self) -> bool {
        self <= Self::IterationLimit
    }

    /// Whether something went wrong. A cell that was never started for its size is no failure.
    pub fn is_failure(self) -> bool {
        self > Self::OutOfMemory
    }
}

/// One trial of one cell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The version of this format, and of `NAME.trials.csv`.
    pub format_version: u64,
    /// A digest of the cell's settings.
    pub cell: String,
    /// A digest of its input files; empty if it has none.
    pub inputs: String,
    /// A summary of the method's results on a tiny fixed problem, if it gave any.
    pub behaviour: Option<f64>,
    /// The same for its data source. A record without it is taken to be current.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) data_behaviour: Option<f64>,
    /// The same for each metric.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) metric_behaviour: BTreeMap<String, f64>,
    /// The trial's number, from 1.
    pub trial: usize,
    /// How it ended.
    pub status: Status,
    /// The readings of each metric that was asked for; none where it does not apply, or after a failure.
    pub metrics: BTreeMap<String, Vec<Reading>>,
    /// A remark, a warning, or why there are no readings.
    pub message: Option<String>,
    /// The wall time that running it took, metrics included.
    pub elapsed: f64,
    /// Where it ran.
    pub machine: Machine,
}

impl Record {
    pub(crate) const FORMAT_VERSION: u64 = 1;

    /// Whether it comes from these input files, and from code that behaves like this.
    pub(crate) fn agrees(&self, inputs: &str, behaviour: &Behaviour) -> bool {
        self.inputs == inputs && self.whole_behaviour().agrees(behaviour)
    }

    pub(crate) fn whole_behaviour(&self) -> Behaviour {
        let metrics = self.metric_behaviour.clone();
        Behaviour {
            method: self.behaviour,
            released_method: None,
            data: self.data_behaviour,
            metrics,
        }
    }
}

/// The part of a record that running the trial decides.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Ending {
    pub status: Status,
    pub metrics: BTreeMap<String, Vec<Reading>>,
    pub message: Option<String>,
}

impl Ending {
    pub(crate) fn without_readings(status: Status, message: impl ToString) -> Self {
        Self { status, metrics: BTreeMap::new(), message: Some(message.to_string()) }
    }
}
