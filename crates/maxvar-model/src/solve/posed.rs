//! Views that are ready for a solver, with what all fits to them share.

use std::borrow::Cow;
use std::sync::Arc;

use maxvar::g_steps::GStep;
use maxvar::regularizers::Spec;
use maxvar::small_side::{Compressed, Grams, SharedGrams};
use maxvar::solvers::{Host, Task};
use maxvar::{Block, Fit, Iterate, Problem, View};

use crate::common::Result;
use crate::measure::components;
use crate::method::plan::Plan;
use crate::method::sizes::pilot_solver;
use crate::method::solver::Chosen;
use crate::method::specs::rounded;

/// About as many fits as a path of weights takes, before it stops.
const PATH_FITS: usize = 6;

/// The regularizer of an outcome's view, whose columns are orthonormal. Solvers are faster with one.
const OUTCOME_RIDGE: &str = "ridge:mu=1e-3";

pub(crate) struct Posed<'a> {
    pub plan: Arc<Plan>,
    /// One for each of the plan's regularizers, and then that of any outcome.
    pub views: Cow<'a, [View]>,
    g_step: Option<Arc<dyn GStep>>,
    pub grams: SharedGrams,
    /// What the pilot and the solver work on in place of tall views.
    compressed: Option<Compressed>,
    /// A rough `G` for the [working views](Self::working_views) that costs little. Relative weights
    /// refer to it, so a fit with them starts there.
    pub pilot: Block,
}

/// A solver's result. The weights are for the prepared views.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solution {
    /// With its components in order, unless the plan is bare.
    pub fit: Fit,
    /// The solver that did the work.
    pub solver: &'static str,
    /// Why it did, if there was a choice, in words that follow "because".
    pub solver_reason: Option<&'static str>,
    pub(crate) view_weights: Vec<f64>,
    pub(crate) shared_variance: Vec<f64>,
}

impl<'a> Posed<'a> {
    /// The `views` have all the rows that `plan` is for, or else those `picked`.
    pub(crate) fn new(
        plan: Arc<Plan>,
        views: Cow<'a, [View]>,
        picked: Option<&[usize]>,
    ) -> Result<Self> {
        let g_step = plan.g_step.as_ref().map(|spec| match picked {
            Some(rows) => spec.pick(rows).build(&views),
            None => spec.build(&views),
        });
        let (g_step, grams) = (g_step.transpose()?, SharedGrams::default());
        Ok(Self { plan, views, g_step, grams, compressed: None, pilot: Block::zeros(0, 0) })
    }

    /// Whether the pilot and the solver will work on compressed views.
    pub(crate) fn compresses(&self) -> Result<bool> {
        let plan = &self.plan;
        // The pilot counts as a fit.
        let fits = 2 + plan.folds.map_or(0, |_| PATH_FITS);
        Ok(plan.is_piloted()
            && !plan.is_ridge
            && self.g_step.is_none()
            && plan.solver.habits.takes_compressed
            && Compressed::pays(&self.problem()?, fits))
    }

    pub(crate) fn grams(&self) -> Result<&Grams> {
        Ok(self.grams.of(&self.problem()?))
    }

    /// With its pilot, if the plan needs one.
    pub(crate) fn piloted(mut self) -> Result<Self> {
        if self.compresses()? {
            self.compressed = Compressed::new(&self.problem()?, self.grams()?);
        }
        if self.plan.is_piloted() {
            self.pilot = self.find_pilot(&self.working(&self.problem()?))?;
        }
        Ok(self)
    }

    fn find_pilot(&self, problem: &Problem<'_>) -> Result<Block> {
        Ok(pilot_solver(self.plan.components, self.views[0].rows()).solve(problem)?.point.shared)
    }

    /// The compressed views if there are any, and else the views.
    pub(crate) fn working_views(&self) -> &[View] {
        self.compressed.as_ref().map_or(&self.views, Compressed::views)
    }

    /// `problem` on the [working views](Self::working_views).
    pub(crate) fn working<'p>(&'p self, problem: &Problem<'p>) -> Problem<'p> {
        self.compressed.as_ref().map_or_else(|| problem.clone(), |small| small.problem(problem))
    }

    /// `specs` with their percentages made absolute.
    pub(crate) fn resolve(&self, specs: &[Spec]) -> Result<Vec<Spec>> {
        let resolve = |(spec, view): (&Spec, _)| {
            let resolved = spec.resolve(view, &self.pilot)?;
            if self.plan.is_bare() { Ok(resolved) } else { rounded(spec, resolved) }
        };
        Ok(specs.iter().zip(self.working_views()).map(resolve).collect::<maxvar::Result<_>>()?)
    }

    /// The views without that of any outcome.
    pub(crate) fn measured(&self) -> &[View] {
        &self.views[..self.plan.specs.len()]
    }

    /// Without regularizers, and without a step on `G`.
    pub(crate) fn problem(&self) -> maxvar::Result<Problem<'_>> {
        self.problem_on(&self.views)
    }

    /// An outcome counts as much as all other views together, so that their own structure cannot
    /// crowd it out of the components. If only a share `f` of the rows have one, that structure can
    /// reach an eigenvalue of `1 - f` on the others. A further factor of `1 / f²` keeps it clear of that,
    /// and a smaller one lets that structure guide the fit.
    fn problem_on<'p>(&self, views: &'p [View]) -> maxvar::Result<Problem<'p>> {
        let Plan { components, view_weights, context, specs, .. } = &*self.plan;
        let problem = Problem::spread(views, *components, context.team.clone())?;
        let mut weights = view_weights.clone();
        if let Some(outcome) = views.get(specs.len()) {
            let share = outcome.present_rows().max(1) as f64 / outcome.rows() as f64;
            weights.resize(specs.len(), 1.0);
            weights.push(weights.iter().sum::<f64>() / share.powi(self.plan.outcome_power));
        }
        if weights.is_empty() { Ok(problem) } else { problem.weigh(&weights) }
    }

    /// The problem under [resolved](Self::resolve) `specs`.
    pub(crate) fn regularized(&self, specs: &[Spec]) -> Result<Problem<'_>> {
        self.regularized_on(&self.views, specs)
    }

    /// The same on all its `views`, or on the [measured](Self::measured) ones.
    pub(crate) fn regularized_on<'p>(
        &self,
        views: &'p [View],
        specs: &[Spec],
    ) -> Result<Problem<'p>> {
        let mut regularizers: Vec<_> =
            specs.iter().map(Spec::build).collect::<maxvar::Result<_>>()?;
        regularizers.resize(views.len(), maxvar::regularizers::parse(OUTCOME_RIDGE)?);
        let problem = self.problem_on(views)?.regularize_each(regularizers)?;
        Ok(match &self.g_step {
            Some(step) => problem.with_g_step(step.clone())?,
            None => problem,
        })
    }

    /// Where the solver starts on the working views.
    pub(crate) fn start(&self, working: &Problem<'_>) -> Option<Iterate> {
        let starts = self.plan.is_piloted() && self.plan.solver.built.takes_start();
        starts.then(|| Iterate::from_shared(working, self.pilot.clone()))
    }

    /// Solves a [regularized](Self::regularized) `problem`. Only a bare plan is given a `start`.
    pub(crate) fn solve(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        mut host: Option<&mut dyn Host>,
    ) -> Result<Solution> {
        let (solver, working) = (&self.plan.solver, self.working(problem));
        // The points of a compressed problem have other rows than a host knows.
        let first_host =
            host.as_mut().filter(|host| self.compressed.is_none() || !host.needs_points());
        let start = start.or_else(|| self.start(&working));
        let mut fit = self.run(solver, &working, start, first_host.map(|host| &mut **host as _))?;
        if let Some(small) = &self.compressed {
            fit = match small.expand(problem, fit)? {
                Some(fit) => fit,
                None => {
                    let start = Iterate::from_shared(problem, self.find_pilot(problem)?);
                    self.run(solver, problem, Some(start), host)?
                }
            };
        }

        let mut shared_variance = Vec::new();
        if !self.plan.is_bare() {
            shared_variance = components::arrange(problem, &mut fit.point)?;
            fit.cost = problem.cost(&fit.point)?;
        }
        let choice = solver.built.delegate(problem);
        Ok(Solution {
            fit,
            solver: choice.map_or(solver.entry.name, |choice| choice.name),
            solver_reason: choice.map(|choice| choice.reason).or(solver.reason),
            view_weights: problem.view_weights().into(),
            shared_variance,
        })
    }

    /// One call of a solver.
    pub(crate) fn run(
        &self,
        solver: &Chosen,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        host: Option<&mut dyn Host>,
    ) -> Result<Fit> {
        let mut task = Task::hosted(problem, start, self.plan.seed, host.map(|host| host as _));
        if std::ptr::eq(problem.views(), &*self.views) {
            task = self.grams.serving(task);
        }
        solver.built.solve(task).map_err(|failure| solver.error(failure))
    }

    /// Each [measured](Self::measured) view's scores under these `weights`.
    pub(crate) fn scores(&self, weights: &[Block]) -> maxvar::Result<Vec<Block>> {
        self.measured().iter().zip(weights).map(|(view, weights)| view.project(weights)).collect()
    }

    /// Those of an outcome's view, if there is one.
    pub(crate) fn outcome_scores(&self, weights: &[Block]) -> maxvar::Result<Option<Block>> {
        let at = self.plan.specs.len();
        self.views.get(at).map(|view| view.project(&weights[at])).transpose()
    }

    /// The parameter of `spec` that drops features of its `view`, and the value that drops them all.
    pub(crate) fn dropping(&self, spec: &Spec, view: &View) -> Result<Option<(String, f64)>> {
        let limits = spec.mu_max(view, &self.pilot)?.into_iter().filter(|(_, limit)| *limit > 0.0);
        Ok(limits.min_by_key(|(key, _)| key != "mu"))
    }
}
