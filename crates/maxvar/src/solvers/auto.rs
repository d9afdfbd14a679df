//! Choosing a solver from the sizes and the regularizers.

use std::sync::Arc;

use serde::Deserialize;

use super::{Decomposes, Failure, Habits, Solver, Task};
use crate::kernels::in_pool;
use crate::small_side::{Grams, Purpose, SharedGrams, Spectra, costs};
use crate::{
    Accelerated, Eigen, Fit, Iterate, Lobpcg, Observer, Problem, Progress, Regularizer, Result,
    Shape,
};

crate::register_solver!(
    Auto,
    "auto",
    "eigen, lobpcg or accelerated, by size and regularizer; keys: tolerance, max_iterations"
);

/// [`Accelerated`] unless every regularizer is `none` or `ridge`. Then it is whichever of [`Eigen`]
/// and [`Lobpcg`] should be faster, from the views' sizes, the ridge beside the longest feature,
/// and measured costs.
///
/// Under a step on `G` it is [`Eigen`] where that applies and is cheap. Otherwise it solves without
/// the step, and [`Accelerated`] goes on from there. That start matters for `nonneg` and `sparse`.
/// `even` takes it only where it is cheap.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[must_use]
pub struct Auto {
    /// The tolerance of the iterative solver that it takes.
    tolerance: Option<f64>,
    /// The most iterations; 10,000 by default.
    max_iterations: Option<usize>,
    #[serde(skip)]
    seed: u64,
}

/// The solver that [`Auto`] takes for a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// Its registered name, such as `eigen`, `lobpcg` or `accelerated`.
    pub name: &'static str,
    /// Why, in words that follow "because".
    pub reason: &'static str,
}

const NOT_RIDGE: Choice =
    Choice { name: "accelerated", reason: "a regularizer is neither `none` nor `ridge`" };
const STEPPED: Choice = Choice {
    name: "accelerated",
    reason: "the step on G has no exact solution that is cheap here",
};
const SPREAD: Choice = Choice {
    name: "altmaxvar",
    reason: "the accelerated solver needs all the views in one process",
};
const SMALL: Choice =
    Choice { name: "eigen", reason: "the views are small enough for the exact, dense solution" };
const LARGE: Choice = Choice {
    name: "lobpcg",
    reason: "this is an eigenproblem, and the dense solution would take more time or memory",
};

impl Auto {
    /// Each solver's default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// The residual at which an iterative solver stops.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// The most iterations of an iterative solver.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations: Some(max_iterations), ..self }
    }

    /// The seed of an iterative solver's own start.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Passes when every setting is in its range.
    pub fn check(&self) -> Result<()> {
        let (lobpcg, accelerated) = self.iterative();
        lobpcg.check().and(accelerated.check())
    }

    fn iterative(&self) -> (Lobpcg, Accelerated) {
        let (mut lobpcg, mut accelerated) = (Lobpcg::new(), Accelerated::new());
        if let Some(tolerance) = self.tolerance {
            lobpcg = lobpcg.tolerance(tolerance);
            accelerated = accelerated.tolerance(tolerance);
        }
        if let Some(limit) = self.max_iterations {
            lobpcg = lobpcg.max_iterations(limit);
            accelerated = accelerated.max_iterations(limit);
        }
        (lobpcg.seed(self.seed), accelerated.seed(self.seed))
    }

    /// The memory that solving needs beside the views, whatever the regularizers.
    pub fn bytes(&self, shapes: &[Shape], components: usize) -> f64 {
        let mut bytes = Lobpcg::new().bytes(shapes, components);
        if costs::spectra_pay(shapes, components, 1, costs::MOST_PASSES) {
            bytes = bytes.max(costs::spectra_bytes(shapes));
            bytes = bytes.max(fallback_bytes(shapes, components).unwrap_or(0.0));
        }
        bytes.max(Accelerated::new().bytes(shapes, components))
    }

    /// The solver that [`Self::solve`] uses for `problem`, and why.
    pub fn choose(&self, problem: &Problem<'_>) -> Choice {
        if let Some(step) = problem.g_step() {
            if step.quadratic().is_some() && decomposes(problem) { SMALL } else { STEPPED }
        } else if !problem.is_only_ridge() {
            NOT_RIDGE
        } else if Spectra::pay(problem, 1) && has_dense_route(problem) {
            SMALL
        } else {
            LARGE
        }
    }

    /// Solves with the chosen solver. The dense solution has no use for `start`.
    pub fn solve(&self, problem: &Problem<'_>, start: Option<Iterate>) -> Result<Fit> {
        self.run(problem, start, None, None)
    }

    /// The solution without the step on `G`, if that helps. Under a ridge, exact weights take it on from there.
    fn stepped_start(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
    ) -> Result<Option<Iterate>> {
        if decomposes(problem)
            && let Some(point) =
                Spectra::new(problem, &Grams::new(problem))?.stepped(problem, Purpose::Score)?
        {
            return Ok(Some(point));
        }
        if problem.g_step().is_some_and(|step| !step.stays_near_optimum()) {
            return Ok(start);
        }
        Ok(Some(self.solve(&problem.freed(), start)?.point))
    }

    /// [`Self::solve`], with an observer. Of the dense solution it sees only the result.
    pub fn solve_observed(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        observer: &mut dyn Observer,
    ) -> Result<Fit> {
        self.run(problem, start, None, Some(observer))
    }

    fn run(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        grams: Option<&SharedGrams>,
        observer: Option<&mut dyn Observer>,
    ) -> Result<Fit> {
        let (lobpcg, accelerated) = self.iterative();
        match self.choose(problem) {
            NOT_RIDGE => in_pool(|| accelerated.iterate(problem, start, observer)),
            STEPPED => {
                let start = self.stepped_start(problem, start)?;
                in_pool(|| accelerated.iterate(problem, start, observer))
            }
            LARGE => in_pool(|| lobpcg.iterate(problem, start, observer)),
            _ => {
                self.check()?;
                start.iter().try_for_each(|start| problem.check(start))?;
                let fit = Eigen::solve_with(problem, grams)?;
                if let Some(observer) = observer {
                    let _ = observer.observe(Progress::new(0, fit.cost, &fit.point));
                }
                Ok(fit)
            }
        }
    }
}

impl Solver for Auto {
    fn solve(&self, mut task: Task<'_, '_>) -> Result<Fit, Failure> {
        Ok(self.seed(task.seed).run(task.problem, task.start.take(), task.grams, task.watcher())?)
    }

    fn check(&self) -> Result<(), Failure> {
        Ok(Self::check(self)?)
    }

    fn delegate(&self, problem: &Problem<'_>) -> Option<Choice> {
        Some(self.choose(problem))
    }

    fn spreads(&self) -> bool {
        true
    }

    fn takes_g_step(&self) -> bool {
        true
    }

    fn habits(&self) -> Habits {
        Habits {
            is_exact: true,
            stops_on_residual: true,
            stops_on_change: false,
            takes_compressed: true,
            decomposes: Decomposes::WhereItPays,
            stand_in: Some(SPREAD),
            wants_pilot: false,
            is_pca: false,
        }
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        Self::bytes(self, shapes, components)
    }
}

/// The memory of the dense solution of ill-conditioned views, if that is not too much.
fn fallback_bytes(shapes: &[Shape], components: usize) -> Option<f64> {
    let bytes = |ridged| Eigen::new().bytes(shapes, components, ridged);
    Some(bytes(true).max(bytes(false))).filter(|&bytes| bytes <= costs::dense_allowance(shapes))
}

/// Whether to decompose the views of a problem with a step on `G`. Without LOBPCG, that pays sooner.
fn decomposes(problem: &Problem<'_>) -> bool {
    let passes = 4.0 * costs::lobpcg_passes(problem);
    problem.is_only_ridge()
        && costs::spectra_pay(&problem.shapes(), problem.components(), 1, passes)
        && has_dense_route(problem)
}

/// Whether the Gram matrices keep enough digits, or there is memory for the views' SVDs.
fn has_dense_route(problem: &Problem<'_>) -> bool {
    let mut views = problem.views().iter().zip(problem.regularizers());
    let is_well_conditioned = views.all(|(view, regularizer)| {
        let trace: f64 = view.column_energies().iter().sum();
        trace < 0.5 * Purpose::Result.condition() * regularizer.ridge().get()
    });
    is_well_conditioned || fallback_bytes(&problem.shapes(), problem.components()).is_some()
}
