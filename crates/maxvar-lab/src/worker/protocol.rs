//! What a sweep and its child say to each other: one JSON value a line.

use std::ffi::OsString;

use serde::{Deserialize, Serialize};

use crate::behaviour::Subject;
use crate::stored::record::Ending;
use crate::trial::Job;

/// Comes before each reply, so that a solver may print to standard output too.
pub(super) const MARK: &str = "\u{1e}maxvar ";

/// The first line that a child reads.
#[derive(Serialize, Deserialize)]
pub(super) struct Briefing {
    pub layers: crate::experiment::Layers,
    pub profile: crate::experiment::Profile,
    pub results: OsString,
    pub cache: Option<OsString>,
    pub mirror: Option<OsString>,
    pub memory_budget: f64,
    pub threads: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Request {
    Behaviour(Subject),
    Run { trial: usize, jobs: Vec<Job> },
}

#[derive(Serialize, Deserialize)]
pub(super) enum Reply {
    Ready,
    Behaviour(f64),
    Ended(Ending),
}
