//! Watching a solver, so that its loop holds only the algorithm.

use std::ops::ControlFlow;

use crate::Iterate;

/// The state of a solver after an iteration.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// `r`; 0 is the start.
    pub iteration: usize,
    /// The objective at `point`.
    pub cost: f64,
    /// The current `G` and `Q_i`.
    pub point: &'a Iterate,
    /// The squared norms of this iteration's proximal gradients, summed over views and steps,
    /// from a solver that computes them.
    pub gradient_energy: Option<f64>,
    /// The residual that the solver stops on, from one that knows it at every iteration.
    pub residual: Option<f64>,
}

impl<'a> Progress<'a> {
    /// The state that every iterative solver can report.
    pub fn new(iteration: usize, cost: f64, point: &'a Iterate) -> Self {
        Self { iteration, cost, point, gradient_energy: None, residual: None }
    }
}

/// Sees the start and every iteration. A closure `|progress: Progress| { .. }` is one.
pub trait Observer: Send {
    /// Returns [`ControlFlow::Break`] to stop the solver at this iterate.
    fn observe(&mut self, progress: Progress<'_>) -> ControlFlow<()>;

    /// Called before a solver forms a point only to show it, so that a clock can stop until
    /// [`Self::observe`] returns.
    fn pause(&mut self) {}

    /// Whether it looks at [`Progress::point`]. If not, a solver may show any point in its place.
    fn needs_points(&self) -> bool {
        true
    }
}

impl<F: FnMut(Progress<'_>) + Send> Observer for F {
    fn observe(&mut self, progress: Progress<'_>) -> ControlFlow<()> {
        self(progress);
        ControlFlow::Continue(())
    }
}
