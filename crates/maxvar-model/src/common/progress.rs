//! What a fit tells of its progress.

use std::ops::ControlFlow;

use maxvar::solvers::Host;
use maxvar::{Observer, Progress};

/// How far a fit has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are as they are named")]
pub enum Event {
    /// A fit of the cross-validation is about to begin.
    Validating { done: usize, total: usize },
    /// The solver is about to begin on all rows.
    Solving,
    /// An iterative solver has its start, or has made an iteration.
    Iterated { iteration: usize, cost: f64 },
    /// A fit to shuffled rows is about to begin.
    Permuting { done: usize, total: usize },
    /// A fit is about to begin that helps to choose the preparations or `K`. They come in rounds.
    Choosing { round: usize, done: usize, total: usize },
    /// A fit to resampled rows is about to begin.
    Resampling { done: usize, total: usize },
    /// A fit is under way that tests the prediction of an outcome on one fold.
    Assessing { done: usize, total: usize },
    /// The solution is about to be tested against chance.
    Testing,
}

impl Event {
    /// In a few words, for a line of progress.
    pub fn describe(self) -> String {
        match self {
            Self::Validating { done, total } => {
                format!("cross-validation: fit {} of {total}", done + 1)
            }
            Self::Solving => "solving".into(),
            Self::Iterated { iteration, cost } => format!("iteration {iteration}: cost {cost:.6}"),
            Self::Testing => "testing against chance".into(),
            Self::Permuting { done, total } => format!("permutation {} of {total}", done + 1),
            Self::Choosing { round, done, total } => {
                format!("choosing the settings, round {round}: fit {} of {total}", done + 1)
            }
            Self::Resampling { done, total } => format!("resample {} of {total}", done + 1),
            Self::Assessing { done, total } => {
                format!("testing the prediction: fold {} of {total}", done + 1)
            }
        }
    }
}

pub(crate) type Watcher<'a> = dyn FnMut(Event) -> ControlFlow<()> + Send + 'a;

/// Keeps a solver's costs, and passes each on.
pub(crate) struct Trace<'a, 'b> {
    pub watcher: &'a mut Watcher<'b>,
    pub costs: Vec<f64>,
}

impl Observer for Trace<'_, '_> {
    fn observe(&mut self, progress: Progress<'_>) -> ControlFlow<()> {
        self.costs.push(progress.cost);
        (self.watcher)(Event::Iterated { iteration: progress.iteration, cost: progress.cost })
    }

    fn needs_points(&self) -> bool {
        false
    }
}

impl Host for Trace<'_, '_> {}
