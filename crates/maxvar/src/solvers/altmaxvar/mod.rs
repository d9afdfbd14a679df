//! Algorithm 1 of the paper.

mod keys;
mod localized;
mod normal_equations;
mod q_step;
mod subproblem;

use std::sync::Arc;

use serde::Deserialize;

use self::normal_equations::NormalEquations;
use self::q_step::QStep;
pub use self::subproblem::InnerSteps;
use super::g_update::GUpdate;
use super::{Failure, Habits, Solver, Task, block_bytes, stop};
use crate::error::require;
use crate::kernels::in_pool;
use crate::linalg::Lanczos;
use crate::{Error, Fit, Iterate, Observer, Problem, Progress, Regularizer, Result, Shape};

crate::register_solver!(
    AltMaxVar,
    "altmaxvar",
    "the paper's algorithm; keys: steps, inner_tolerance, gamma, tolerance, max_iterations"
);

/// The paper's Algorithm 1. It takes `T` proximal gradient steps on each `Q_i`, and then `G`
/// becomes the orthonormal matrix nearest to `γ mean(X_i Q_i) + (1 - γ) G`.
///
/// The step size is `0.99 / (lambda_max(X_i'X_i) + ridge weight + a smooth term's Lipschitz
/// bound)`. It stops when an iteration changes the cost by less than the tolerance, which can be
/// far from the optimum.
///
/// On very sparse views a selective regularizer confines `G` to a few rows. With `T = 1`, one
/// process, and no masks, view weights, smooth terms or step on `G`, a step then reads only those
/// rows and the features that they can move. Rows of `G` below 5e-32 count as zero, so the iterates
/// are the same to round-off.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(from = "keys::Keys")]
#[must_use]
pub struct AltMaxVar {
    inner: InnerSteps,
    gamma: Option<f64>,
    tolerance: f64,
    max_iterations: usize,
}

impl Default for AltMaxVar {
    fn default() -> Self {
        Self { inner: InnerSteps::Exactly(1), gamma: None, tolerance: 1e-4, max_iterations: 10_000 }
    }
}

impl AltMaxVar {
    /// The paper's settings, with a limit of 10,000 iterations.
    pub fn new() -> Self {
        Self::default()
    }

    /// `T`, the steps on each `Q_i` per iteration. One by default.
    pub fn inner_steps(self, inner: InnerSteps) -> Self {
        Self { inner, ..self }
    }

    /// `γ` in (0, 1]: how far `G` moves. By default 1 if all regularizers are ridge, else 0.9999.
    pub fn gamma(self, gamma: f64) -> Self {
        Self { gamma: Some(gamma), ..self }
    }

    /// Stops when an iteration changes the cost by less than this. 1e-4 by default.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Stops after this many iterations, with [`crate::Status::IterationLimit`].
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Passes when every setting is in its range.
    pub fn check(&self) -> Result<()> {
        let gamma = self.gamma.unwrap_or(1.0);
        require(gamma > 0.0 && gamma <= 1.0, "gamma", gamma, "above 0 and at most 1")?;
        require(self.tolerance >= 0.0, "the tolerance", self.tolerance, "0 or more")?;
        self.inner.check()
    }

    /// The memory that solving needs beside the views.
    pub fn bytes(&self, shapes: &[Shape], components: usize) -> f64 {
        let step_size =
            shapes.iter().map(|shape| Lanczos::new(shape.rows.min(shape.columns), 1).bytes());
        let stepped = shapes.iter().filter(|_| self.inner.are_several());
        let normal: f64 = stepped.map(|&shape| NormalEquations::bytes(shape, components)).sum();
        // A localized `G` copies the entries of its rows.
        let copied: f64 =
            shapes.iter().filter_map(|shape| shape.nonzeros).map(|count| 4.0 * count as f64).sum();
        3.0 * block_bytes(shapes, components) + copied + normal + step_size.fold(0.0, f64::max)
    }

    /// Iterates from `start`, such as [`Iterate::random`] or the point of an [`crate::Mvlsa`] fit.
    pub fn solve(&self, problem: &Problem<'_>, start: Iterate) -> Result<Fit> {
        self.solve_observed(problem, start, &mut |_: Progress<'_>| {})
    }

    /// [`Self::solve`], showing `observer` the start and every iteration.
    pub fn solve_observed(
        &self,
        problem: &Problem<'_>,
        start: Iterate,
        observer: &mut dyn Observer,
    ) -> Result<Fit> {
        self.check()?;
        problem.check(&start)?;
        in_pool(|| self.iterate(problem, start, observer))
    }

    /// Algorithm 1.
    fn iterate(
        &self,
        problem: &Problem<'_>,
        mut point: Iterate,
        observer: &mut dyn Observer,
    ) -> Result<Fit> {
        let gamma = self.gamma.unwrap_or(if problem.is_only_ridge() { 1.0 } else { 0.9999 });
        problem.admit(&mut point)?;
        let mut q_step = QStep::new(problem, &mut point.weights, self.inner)?;
        let (step, scale) = (problem.g_step().cloned(), problem.balance().count() as f64 / gamma);
        let mut g_step = GUpdate::new(problem.balance().clone(), step, scale, &point.shared);

        let (mut iteration, mut previous, mut gradient_energy) = (0, f64::INFINITY, None);
        loop {
            let cost = q_step.cost(&mut point) + problem.term_on(&point.shared);
            if !cost.is_finite() {
                return Err(Error::Diverged { iteration });
            }
            let progress = Progress { gradient_energy, ..Progress::new(iteration, cost, &point) };
            let interrupted = problem.team().any(observer.observe(progress).is_break());
            let converged = (previous - cost).abs() < self.tolerance;
            if let Some(status) = stop(converged, iteration == self.max_iterations, interrupted) {
                return Ok(Fit { point, cost, iterations: iteration, status, residual: None });
            }

            // T times, for each view: Q = prox(Q - α X'(X Q - G)).
            gradient_energy = Some(q_step.descend(&mut point));
            // R = γ mean(X Q) + (1 - γ) G.
            let target = q_step.target(gamma, &mut point.shared);
            // G = U V', where R = U S V'.
            g_step.solve(target, &mut point.shared).map_err(|_| Error::Diverged { iteration })?;

            previous = cost;
            iteration += 1;
        }
    }
}

impl Solver for AltMaxVar {
    fn solve(&self, mut task: Task<'_, '_>) -> Result<Fit, Failure> {
        Ok(self.solve_observed(task.problem, task.start_or_random(), task.observer())?)
    }

    fn check(&self) -> Result<(), Failure> {
        Ok(Self::check(self)?)
    }

    fn spreads(&self) -> bool {
        true
    }

    fn takes_g_step(&self) -> bool {
        true
    }

    fn habits(&self) -> Habits {
        Habits { wants_pilot: true, stops_on_change: true, ..Habits::default() }
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        Self::bytes(self, shapes, components)
    }
}
