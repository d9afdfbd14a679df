//! The variant that the paper sketches in its remark after Theorem 2.

use std::sync::Arc;

use serde::Deserialize;

use super::{Failure, Habits, Solver, Task, block_bytes, stop};
use crate::error::require;
use crate::kernels::{dot, for_tiles, in_pool, subtract};
use crate::linalg::{nearest_orthonormal, refine_ridge};
use crate::{Block, Error, Fit, Iterate, Observer, Problem, Progress, Regularizer, Result, Shape};

crate::register_solver!(
    ConjugateQr,
    "cg-qr",
    "conjugate gradients for Q and QR for G, for none and ridge; keys: cg_steps, tolerance, max_iterations"
);

/// Orthogonal iteration for `none` and `ridge`: conjugate gradients on each `Q_i`, and the QR
/// decomposition of `sum_i X_i Q_i` for `G`.
///
/// The conjugate gradients start from the last `Q_i`, and are preconditioned by the diagonal. An
/// iteration ends with them, so each reported `Q_i` is fitted to the reported `G`.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct ConjugateQr {
    /// The conjugate-gradient steps in an iteration; 10 by default.
    cg_steps: usize,
    /// It stops when the cost changes by less than this; 1e-4 by default.
    tolerance: f64,
    /// The most iterations; 10,000 by default.
    max_iterations: usize,
}

impl Default for ConjugateQr {
    fn default() -> Self {
        Self { cg_steps: 10, tolerance: 1e-4, max_iterations: 10_000 }
    }
}

impl ConjugateQr {
    /// The paper's stopping rule, with a limit of 10,000 iterations.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most conjugate gradient steps on each `Q_i` per iteration. 10 by default.
    pub fn cg_steps(self, cg_steps: usize) -> Self {
        Self { cg_steps, ..self }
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
        require(self.cg_steps > 0, "cg_steps", self.cg_steps as f64, "1 or more")?;
        require(self.tolerance >= 0.0, "the tolerance", self.tolerance, "0 or more")
    }

    /// The memory that solving needs beside the views.
    pub fn bytes(&self, shapes: &[Shape], components: usize) -> f64 {
        let each = shapes.iter().map(|shape| block_bytes(&[*shape], components));
        block_bytes(shapes, components) + 5.0 * each.fold(0.0, f64::max)
    }

    /// Iterates from `start`.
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
        problem.require_plain("cg-qr")?;
        let ridges = problem.ridges("cg-qr")?;
        in_pool(|| self.iterate(problem, &ridges, start, observer))
    }

    fn iterate(
        &self,
        problem: &Problem<'_>,
        ridges: &[f64],
        mut point: Iterate,
        observer: &mut dyn Observer,
    ) -> Result<Fit> {
        point.shared = nearest_orthonormal(&point.shared)?;
        let (mut iteration, mut previous) = (0, f64::INFINITY);
        loop {
            let (cost, target) = cost_and_target(problem, ridges, &point);
            if !cost.is_finite() {
                return Err(Error::Diverged { iteration });
            }
            let seen = observer.observe(Progress::new(iteration, cost, &point));
            // The first iteration leaves `G` alone, so its change says nothing.
            let converged = iteration > 1 && (previous - cost).abs() < self.tolerance;
            if let Some(status) = stop(converged, iteration == self.max_iterations, seen.is_break())
            {
                return Ok(Fit { point, cost, iterations: iteration, status, residual: None });
            }

            if iteration > 0 {
                point.shared = q_factor(&target);
            }
            for ((view, &ridge), weights) in
                problem.views().iter().zip(ridges).zip(&mut point.weights)
            {
                refine_ridge(view, ridge, &point.shared, weights, 1e-13, self.cg_steps);
            }
            (iteration, previous) = (iteration + 1, cost);
        }
    }
}

impl Solver for ConjugateQr {
    fn solve(&self, mut task: Task<'_, '_>) -> Result<Fit, Failure> {
        Ok(self.solve_observed(task.problem, task.start_or_random(), task.observer())?)
    }

    fn check(&self) -> Result<(), Failure> {
        Ok(Self::check(self)?)
    }

    fn needs_ridge(&self) -> bool {
        true
    }

    fn needs_plain(&self) -> bool {
        true
    }

    fn habits(&self) -> Habits {
        Habits { stops_on_change: true, ..Habits::default() }
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        Self::bytes(self, shapes, components)
    }
}

/// The objective at `point`, and `sum_i X_i Q_i`.
fn cost_and_target(problem: &Problem<'_>, ridges: &[f64], point: &Iterate) -> (f64, Block) {
    let mut target = Block::zeros(problem.rows(), problem.components());
    let mut scores = target.clone();
    let mut cost = 0.0;
    for ((view, ridge), weights) in problem.views().iter().zip(ridges).zip(&point.weights) {
        view.forward().apply(weights, &mut scores);
        for_tiles(&mut target, |first, tile| {
            scores.add_to(first, tile);
            []
        });
        let [misfit] = for_tiles(&mut scores, |first, tile| {
            [subtract(tile, point.shared.beside(first, tile))]
        });
        cost += 0.5 * (misfit + ridge * dot(weights.as_slice(), weights.as_slice()));
    }
    (cost, target)
}

/// The orthonormal factor of `target`, signed so that the last weights stay a good start.
fn q_factor(target: &Block) -> Block {
    let qr = target.as_faer().qr();
    let signs: Vec<f64> = (0..target.columns()).map(|at| qr.thin_R()[(at, at)].signum()).collect();
    let mut factor = Block::from_faer(qr.compute_thin_Q().as_ref());
    factor.scale_columns(&signs);
    factor
}
