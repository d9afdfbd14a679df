//! The ridge problem as a generalized eigenproblem, by LOBPCG (Knyazev, 2001).

mod costs;
mod kept;
mod lean;
mod part;
mod pencil;
mod polynomial;
mod preconditioner;
mod residual;
mod segment;
mod shifted;
mod subspace;

use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;

use self::subspace::Subspace;
use super::goal::Goal;
use super::{Failure, Habits, Solver, Task, block_bytes, stop};
use crate::error::require;
use crate::kernels::{LANES, in_pool, return_free_pages};
use crate::{Block, Fit, Iterate, Observer, Problem, Progress, Regularizer, Result, Shape};

crate::register_solver!(
    Lobpcg,
    "lobpcg",
    "the optimum for none and ridge, on views of any size; keys: tolerance, max_iterations"
);

/// Residuals below this are round-off.
const FLOOR: f64 = 1e-13;

/// Iterations between recomputations of all that is otherwise carried by recurrence.
const REFRESH: usize = 50;

/// The bytes from which free memory is worth returning, before and after.
const LARGE: f64 = 3e8;

/// The global optimum for `none` and `ridge`, in memory linear in the views' sizes.
///
/// With `X = [X_1 … X_I]` and `D = blockdiag(X_i'X_i + μ_i I)`, it finds the top `K` eigenpairs of
/// `X'X q = λ D q`. The cost is `(I K - sum λ) / 2`. It is preconditioned by the diagonal of `D`,
/// and on sparse views that converge slowly by a polynomial in single precision, which makes an
/// iteration up to 96 passes over the views. Dense views with nearly parallel features, such as
/// uncentred ones with large means, can take thousands of iterations.
///
/// A pair's residual is `X'X q - λ D q` in the norm of that diagonal's inverse, over the largest `λ`.
/// [`Fit::residual`] is the largest of the `K`. Where far rows make up that diagonal, it can end
/// with [`crate::Status::StoppedShort`].
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Lobpcg {
    /// The residual at which it stops; 1e-6 by default.
    tolerance: f64,
    /// The most iterations; 10,000 by default.
    max_iterations: usize,
    #[serde(skip)]
    seed: u64,
}

impl Default for Lobpcg {
    fn default() -> Self {
        Self { tolerance: 1e-6, max_iterations: 10_000, seed: 0 }
    }
}

impl Lobpcg {
    /// The default settings, with a limit of 10,000 iterations.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops when no residual exceeds this, or 1e-13. 1e-6 by default. The error of the cost
    /// falls with its square.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Stops after this many iterations, with [`crate::Status::IterationLimit`].
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// The seed of the random block that the search begins with. 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Passes when every setting is in its range.
    pub fn check(&self) -> Result<()> {
        require(self.tolerance >= 0.0, "the tolerance", self.tolerance, "0 or more")
    }

    /// The memory that solving needs beside the views.
    pub fn bytes(&self, shapes: &[Shape], components: usize) -> f64 {
        let (width, rows) = (block_width(components), shapes.first().map_or(0, |shape| shape.rows));
        let sums = 8.0 * rows as f64 * (width as f64 + components as f64);
        let features: f64 = shapes.iter().map(|shape| shape.columns as f64).sum();
        let kept = 3.0 * block_bytes(shapes, width);
        let lean = 5.0 * 8.0 * features * width as f64 + 2.0 * block_bytes(shapes, LANES);
        let rounded = shapes.iter().filter_map(|shape| shape.nonzeros).sum::<usize>() as f64 * 12.0;
        kept.max(lean)
            + 3.0 * sums
            + block_bytes(shapes, components)
            + 3.0 * block_bytes(shapes, LANES / 2)
            + rounded
            + 8.0 * 100.0 * (width as f64).powi(2)
    }

    /// Searches from a random block, and from the span of `start` if there is one.
    pub fn solve(&self, problem: &Problem<'_>, start: Option<Iterate>) -> Result<Fit> {
        in_pool(|| self.iterate(problem, start, None))
    }

    /// [`Self::solve`], showing `observer` the best point of the first block and of every
    /// iteration. Forming those points takes time that `solve` does not spend.
    pub fn solve_observed(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        observer: &mut dyn Observer,
    ) -> Result<Fit> {
        in_pool(|| self.iterate(problem, start, Some(observer)))
    }

    pub(super) fn iterate(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        mut observer: Option<&mut dyn Observer>,
    ) -> Result<Fit> {
        self.check()?;
        start.iter().try_for_each(|start| problem.check(start))?;
        let make_room = || {
            if self.bytes(&problem.shapes(), problem.components()) > LARGE {
                return_free_pages();
            }
        };
        make_room();
        let mut space = Subspace::new(problem, block_width(problem.components()))?;
        space.begin(start, &mut ChaCha8Rng::seed_from_u64(self.seed))?;

        let mut goal = Goal::new(self.tolerance, FLOOR);
        let (mut iteration, mut refreshed) = (0, 0);
        loop {
            let residual = space.measure();
            let at_limit = iteration == self.max_iterations;
            let is_due = goal.is_due(residual, at_limit);
            // A locked pair's residual is not kept up to date, so all are measured before the end.
            if iteration > refreshed && (is_due || iteration == refreshed + REFRESH) {
                if is_due {
                    space.unlock()?
                } else {
                    space.refresh()?
                };
                refreshed = iteration;
                continue;
            }
            let mut interrupted = false;
            if let Some(observer) = &mut observer {
                observer.pause();
                let point = &match observer.needs_points() {
                    true => space.point()?,
                    false => Iterate { shared: Block::zeros(0, 0), weights: Vec::new() },
                };
                let progress = Progress::new(iteration, space.cost(), point);
                interrupted =
                    observer.observe(Progress { residual: Some(residual), ..progress }).is_break();
            }
            let interrupted = problem.team().any(interrupted);
            let mut ending = None;
            if is_due {
                let point = space.last_point()?;
                let hides = |tolerance| problem.hides_residual(&point, tolerance);
                ending = goal.judge(problem, residual, hides).map(|status| (point, status));
            }
            if ending.is_none()
                && let Some(status) = stop(false, at_limit, interrupted)
            {
                ending = Some((space.last_point()?, status));
            }
            if let Some((point, status)) = ending {
                drop(space);
                make_room();
                let fit = Fit::new(problem, point, iteration, status)?;
                return Ok(Fit { residual: Some(residual), ..fit });
            }
            space.advance((0.5 * goal.tolerance()).max(FLOOR))?;
            iteration += 1;
        }
    }
}

impl Solver for Lobpcg {
    fn solve(&self, mut task: Task<'_, '_>) -> Result<Fit, Failure> {
        let (problem, start, solver) = (task.problem, task.start.take(), self.seed(task.seed));
        Ok(in_pool(|| solver.iterate(problem, start, task.watcher()))?)
    }

    fn check(&self) -> Result<(), Failure> {
        Ok(Self::check(self)?)
    }

    fn needs_ridge(&self) -> bool {
        true
    }

    fn spreads(&self) -> bool {
        true
    }

    fn habits(&self) -> Habits {
        Habits { is_exact: true, stops_on_residual: true, ..Habits::default() }
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        Self::bytes(self, shapes, components)
    }
}

/// `K` and some spare pairs, which widen the gap that sets the speed, in whole SIMD vectors.
pub(crate) fn block_width(components: usize) -> usize {
    components.saturating_add((components / 8).max(3) + 7) / 8 * 8
}
