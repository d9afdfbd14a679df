//! What a solver is handed.

use super::Failure;
use crate::small_side::{SharedGrams, is_tall};
use crate::{Iterate, Observer, Problem, Progress, TruncatedSvd, View};

/// One problem to solve.
#[non_exhaustive]
pub struct Task<'a, 'b> {
    /// The views, `K` and the regularizers.
    pub problem: &'a Problem<'a>,
    /// Where to start, if the caller says.
    pub start: Option<Iterate>,
    /// The seed of all that is random.
    pub seed: u64,
    host: Option<&'a mut (dyn Host + 'b)>,
    /// Where the views' Gram matrices are kept, if the caller has a use for them too.
    pub(super) grams: Option<&'a SharedGrams>,
    /// Stands in for a host.
    nobody: fn(Progress<'_>),
}

/// Whoever waits for a solver: a sweep with its clock, or a fit with its progress bar.
pub trait Host: Observer {
    /// See [`Task::is_watched`].
    fn is_watching(&self) -> bool {
        true
    }

    /// See [`Task::remark`].
    fn remark(&mut self, _text: String) {}

    /// See [`Task::factors`].
    fn factors(&mut self, views: &[View], rank: usize) -> Result<Vec<TruncatedSvd>, Failure> {
        decompose(views, rank)
    }
}

impl<F: FnMut(Progress<'_>) + Send> Host for F {}

fn decompose(views: &[View], rank: usize) -> Result<Vec<TruncatedSvd>, Failure> {
    views.iter().map(|view| Ok(TruncatedSvd::new(view, rank)?)).collect()
}

impl SharedGrams {
    /// `task`, whose solver takes any Gram matrices from here, or leaves them here. Those of views
    /// with more features than rows can take much memory, and are not left.
    pub fn serving<'a, 'b>(&'a self, task: Task<'a, 'b>) -> Task<'a, 'b> {
        let serves = self.are_formed() || is_tall(task.problem);
        Task { grams: serves.then_some(self), ..task }
    }
}

impl<'a, 'b> Task<'a, 'b> {
    /// `problem`, with no start, seed 0 and nobody watching.
    pub fn new(problem: &'a Problem<'a>) -> Self {
        Self { problem, start: None, seed: 0, host: None, grams: None, nobody: |_| {} }
    }

    /// `problem`, from any `start`, and shown to any `host`.
    pub fn hosted(
        problem: &'a Problem<'a>,
        start: Option<Iterate>,
        seed: u64,
        host: Option<&'a mut (dyn Host + 'b)>,
    ) -> Self {
        Self { start, seed, host, ..Self::new(problem) }
    }

    /// Takes the caller's start, or else makes a random one.
    pub fn start_or_random(&mut self) -> Iterate {
        self.start.take().unwrap_or_else(|| Iterate::random(self.problem, self.seed))
    }

    /// Show this each iterate, for traces and for progress. Its time is not charged.
    pub fn observer(&mut self) -> &mut dyn Observer {
        match &mut self.host {
            Some(host) => *host,
            None => &mut self.nobody,
        }
    }

    /// Whether anyone looks at the iterates. If nobody does, a solver need not form them.
    pub fn is_watched(&self) -> bool {
        self.host.as_ref().is_some_and(|host| host.is_watching())
    }

    /// [`Self::observer`], if anyone looks.
    pub(super) fn watcher(&mut self) -> Option<&mut dyn Observer> {
        self.is_watched().then(|| self.observer())
    }

    /// Adds a note to the trial's record and to the report.
    pub fn remark(&mut self, text: String) {
        if let Some(host) = &mut self.host {
            host.remark(text);
        }
    }

    /// Each view's SVD at `rank`. The time to compute it is charged even if it was cached.
    pub fn factors(&mut self, rank: usize) -> Result<Vec<TruncatedSvd>, Failure> {
        match &mut self.host {
            Some(host) => host.factors(self.problem.views(), rank),
            None => decompose(self.problem.views(), rank),
        }
    }
}
