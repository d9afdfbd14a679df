//! Proximal gradient steps with momentum, on working sets of features.

mod by_images;
mod by_scores;
mod descent;
mod history;
mod momentum;
mod selection;
mod start;
mod tracker;
mod watch;
mod working_set;

use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;

use self::momentum::Momentum;
use self::selection::Selection;
use self::watch::Watch;
use self::working_set::WorkingSet;
use super::goal::Goal;
use super::{Failure, Habits, Solver, Task, block_bytes, stop};
use crate::error::require;
use crate::kernels::in_pool;
use crate::kkt::Kkt;
use crate::small_side::{Compressed, Grams, costs};
use crate::{Block, Error, Fit, Iterate, Observer, Problem, Regularizer, Result, Shape, Status};

crate::register_solver!(
    Accelerated,
    "accelerated",
    "momentum and working sets, for any regularizer; keys: tolerance, max_iterations, restarts"
);

/// A KKT point for any regularizers, in far fewer passes over the views than [`crate::AltMaxVar`].
///
/// `G` is always the best for the `Q_i`, which take proximal gradient steps with momentum. A step
/// that would raise the cost is taken again without it. Under a sum over rows or groups, each
/// has its own step size, and when most features are dropped the steps touch only a working set
/// of them. It stops on [`Problem::kkt_residual`], which checks every feature, and which
/// [`Fit::residual`] reports. Views with far more rows than features are first rotated into as few
/// rows as they have features in all, which changes the iterates by round-off only.
///
/// The problem is not convex, so different starts and solvers can end at different points.
/// On badly scaled views it can end with [`Status::StoppedShort`].
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Accelerated {
    /// The KKT residual at which it stops; 1e-4 by default.
    tolerance: f64,
    /// The most iterations; 10,000 by default.
    max_iterations: usize,
    #[serde(skip)]
    seed: u64,
    /// Further runs from other starts, of which the best is kept; 0 by default. Its own start is a
    /// few steps of the power method.
    restarts: usize,
}

impl Default for Accelerated {
    fn default() -> Self {
        Self { tolerance: 1e-4, max_iterations: 10_000, seed: 0, restarts: 0 }
    }
}

impl Accelerated {
    /// The default settings, with a limit of 10,000 iterations.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops when the KKT residual is at most this. 1e-4 by default.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Ends a run after this many iterations, with [`Status::IterationLimit`].
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// The seed of its own starts. 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Further runs, each from a start of its own. The fit is the run of lowest cost, with the
    /// iterations of all. None by default.
    pub fn restarts(self, restarts: usize) -> Self {
        Self { restarts, ..self }
    }

    /// Passes when every setting is in its range.
    pub fn check(&self) -> Result<()> {
        require(self.tolerance >= 0.0, "the tolerance", self.tolerance, "0 or more")
    }

    /// The memory that solving needs beside the views.
    pub fn bytes(&self, shapes: &[Shape], components: usize) -> f64 {
        let rows = shapes.first().map_or(0.0, |shape| shape.rows as f64);
        let points = if self.restarts > 0 { 7.0 } else { 6.0 };
        // A working set copies its features, which may hold most of a view's entries.
        let mut copies = shapes.iter().map(Shape::bytes).sum::<f64>();
        if costs::compression_pays(shapes, components, 1 + self.restarts) {
            copies = copies.max(costs::compression_bytes(shapes));
        }
        copies + points * block_bytes(shapes, components) + 8.0 * 8.0 * rows * components as f64
    }

    /// Iterates from `start`, or from a few steps of the power method on `sum_i X_i X_i'`.
    pub fn solve(&self, problem: &Problem<'_>, start: Option<Iterate>) -> Result<Fit> {
        in_pool(|| self.iterate(problem, start, None))
    }

    /// [`Self::solve`], showing `observer` the start and every iteration of each run. Forming
    /// those points takes time that `solve` does not spend: on a small working set, most of it.
    pub fn solve_observed(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        observer: &mut dyn Observer,
    ) -> Result<Fit> {
        in_pool(|| self.iterate(problem, start, Some(observer)))
    }

    /// On the compressed views where that pays and loses no accuracy.
    pub(super) fn iterate(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Fit> {
        self.check()?;
        problem.require_alone("accelerated")?;
        problem.check_regularizers()?;
        start.iter().try_for_each(|start| problem.check(start))?;
        let mut watch = Watch::new(observer);
        let draw = |rng: &mut ChaCha8Rng| Block::normal(problem.rows(), problem.components(), rng);
        if Compressed::pays(problem, 1 + self.restarts)
            && let Some(small) = Compressed::new(problem, &Grams::new(problem))
        {
            let compress = |start: &Iterate| {
                let shared = small.compress(problem, &problem.balance().nearest(&start.shared)?)?;
                Ok(Iterate { shared, weights: start.weights.clone() })
            };
            let small_start = start.as_ref().map(compress).transpose()?;
            let small_draw = |rng: &mut ChaCha8Rng| small.compress(problem, &draw(rng));
            watch.original = Some(problem);
            let fit =
                self.best_run(&small.problem(problem), small_start, &small_draw, &mut watch)?;
            if let Some(fit) = small.expand(problem, fit)? {
                return Ok(fit);
            }
            watch.original = None;
        }
        self.best_run(problem, start, &|rng| Ok(draw(rng)), &mut watch)
    }

    /// `draw` gives a random `G`.
    fn best_run(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        draw: &dyn Fn(&mut ChaCha8Rng) -> Result<Block>,
        watch: &mut Watch<'_, '_>,
    ) -> Result<Fit> {
        let (mut kkt, mut rng) = (Kkt::new(problem), ChaCha8Rng::seed_from_u64(self.seed));
        let mut own_start = |run: usize| start::by_power_method(problem, run, draw(&mut rng)?);
        let start = start.map_or_else(|| own_start(0), Ok)?;
        let mut best = self.run(problem, start, &mut kkt, watch)?;
        for run in 1..=self.restarts {
            if best.status == Status::Interrupted {
                break;
            }
            let fit = self.run(problem, own_start(run)?, &mut kkt, watch)?;
            let interrupted = fit.status == Status::Interrupted;
            if fit.cost < best.cost {
                best = fit;
            }
            if interrupted {
                best.status = Status::Interrupted;
            }
        }
        Ok(Fit { iterations: watch.earlier, ..best })
    }

    fn run(
        &self,
        problem: &Problem<'_>,
        mut point: Iterate,
        kkt: &mut Kkt<'_>,
        watch: &mut Watch<'_, '_>,
    ) -> Result<Fit> {
        problem.admit(&mut point)?;
        for (regularizer, weights) in problem.regularizers().iter().zip(&mut point.weights) {
            if regularizer.value(weights) == f64::INFINITY {
                regularizer.prox(weights, 0.0);
            }
        }
        let (mut iteration, mut interrupted) = (0, false);
        let mut goal = Goal::new(self.tolerance, 0.0);
        let mut search: Option<(WorkingSet, Momentum)> = None;
        loop {
            let mut selection = Selection::default();
            let (cost, residual) = kkt.assess(&point, |view| selection.add(view, iteration == 0));
            if !cost.is_finite() {
                return Err(Error::Diverged { iteration });
            }
            if iteration == 0 {
                interrupted = watch.interrupts(0, cost, &point)?;
            }
            let limit = iteration == self.max_iterations;
            let hides = |tolerance| kkt.hides_residual(&point, tolerance);
            let judged = goal.is_due(residual, limit).then(|| goal.judge(problem, residual, hides));
            if let Some(status) = judged.flatten().or(stop(false, limit, interrupted)) {
                watch.earlier += iteration;
                return Ok(Fit {
                    point,
                    cost,
                    iterations: iteration,
                    status,
                    residual: Some(residual),
                });
            }

            // Momentum is worth keeping, and can be while the working set has all that is needed.
            let (set, mut momentum) = match search.take().filter(|(set, _)| set.serves(&selection))
            {
                Some(search) => search,
                None => narrow(problem, selection, &mut point, cost),
            };
            let parts = set.parts(problem);
            let share = if set.is_whole() { 0.0 } else { 0.1 };
            let target =
                (share * residual).max(0.7 * goal.tolerance()).min(0.5 * momentum.residual());
            let began = iteration;
            while iteration < self.max_iterations && !interrupted {
                momentum.step(&parts).map_err(|_| Error::Diverged { iteration })?;
                iteration += 1;
                if watch.awaits_point() {
                    set.expand(momentum.point(&parts)?, &mut point);
                }
                interrupted =
                    watch.interrupts(iteration, momentum.cost() + set.penalty(), &point)?;
                if momentum.residual() <= target || set.is_stale(&momentum, iteration - began) {
                    break;
                }
            }
            set.expand(momentum.point(&parts)?, &mut point);
            search = Some((set, momentum));
        }
    }
}

impl Solver for Accelerated {
    fn solve(&self, mut task: Task<'_, '_>) -> Result<Fit, Failure> {
        let (problem, start, solver) = (task.problem, task.start.take(), self.seed(task.seed));
        Ok(in_pool(|| solver.iterate(problem, start, task.watcher()))?)
    }

    fn check(&self) -> Result<(), Failure> {
        Ok(Self::check(self)?)
    }

    fn takes_g_step(&self) -> bool {
        true
    }

    fn habits(&self) -> Habits {
        Habits { stops_on_residual: true, takes_compressed: true, ..Habits::default() }
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        Self::bytes(self, shapes, components)
    }
}

/// The search on the selected features, or on all if leaving out the others would raise the cost.
fn narrow(
    problem: &Problem<'_>,
    selection: Selection,
    point: &mut Iterate,
    cost: f64,
) -> (WorkingSet, Momentum) {
    let begin = |selection| {
        let set = WorkingSet::new(problem, selection);
        let momentum = Momentum::new(
            &set.parts(problem),
            set.restrict(point),
            set.balance(problem),
            problem.g_step().cloned(),
        );
        (set, momentum)
    };
    if !selection.trims() {
        return begin(selection);
    }
    let (set, momentum) = begin(selection);
    if momentum.cost() + set.penalty() > cost {
        return begin(Selection::whole(problem.views().len()));
    }
    point.weights.iter_mut().for_each(|weights| weights.as_mut_slice().fill(0.0));
    (set, momentum)
}
