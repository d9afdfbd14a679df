//! Prepared views, with what all fits to them share.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use maxvar::g_steps::GStep;
use maxvar::regularizers::Spec;
use maxvar::small_side::{Compressed, Grams};
use maxvar::solvers::{Host, Task};
use maxvar::{Block, Fit, Iterate, Problem, View};
use rayon::prelude::*;

use super::Plan;
use super::preparer::Preparer;
use super::specs::rounded;
use crate::describe::components;
use crate::describe::statistics::{beside, pick_rows};
use crate::select::path::STEPS;
use crate::solver::Chosen;
use crate::{Error, Result, Solver};

/// The rows of a fit.
#[derive(Clone, Copy)]
pub(crate) enum Rows<'a> {
    All,
    Picked(&'a [usize]),
    /// Each view's in an order of its own.
    Shuffled(&'a [Vec<usize>]),
}

impl Rows<'_> {
    /// The covariates to take out of `view`.
    fn covariates(self, all: &Block, view: usize) -> Block {
        match self {
            Self::All => all.clone(),
            Self::Picked(rows) => pick_rows(all, rows),
            // Its own go with it. Those in the real order leave all views in the one subspace that
            // the real ones lie in, where chance correlations are higher.
            Self::Shuffled(orders) => beside(&pick_rows(all, &orders[view]), all),
        }
    }
}

pub(crate) struct Prepared<'a> {
    pub plan: &'a Plan<'a>,
    pub preparers: Vec<Preparer>,
    pub views: Vec<View>,
    g_step: Option<Arc<dyn GStep>>,
    grams: OnceLock<Grams>,
    /// What the pilot and the solver work on in place of tall views.
    compressed: Option<Compressed>,
    /// A rough `G` for the [working views](Self::working_views) that costs little. Relative weights
    /// refer to it, so a fit with them starts there.
    pub pilot: Block,
}

/// A solver's result with its components in order. The weights are for the scaled columns.
pub(crate) struct Solution {
    pub fit: Fit,
    /// The solver that did the work, and why it did if there was a choice.
    pub solver: &'static str,
    pub solver_reason: Option<&'static str>,
    pub view_weights: Vec<f64>,
    pub shared_variance: Vec<f64>,
}

impl<'a> Prepared<'a> {
    /// Prepares these rows of each view, side by side. It is not yet [piloted](Self::piloted).
    pub(crate) fn new(plan: &'a Plan<'a>, rows: Rows<'_>) -> Result<Self> {
        let prepare = |at: usize| {
            let sample = match rows {
                Rows::All => Cow::Borrowed(&*plan.samples[at]),
                Rows::Picked(rows) => Cow::Owned(plan.samples[at].pick(rows)),
                Rows::Shuffled(orders) => Cow::Owned(plan.samples[at].pick(&orders[at])),
            };
            let covariates =
                plan.views.covariates.as_ref().map(|all| rows.covariates(&all.values, at));
            let (preparer, view) = Preparer::learn(
                sample,
                &plan.recipes[at],
                plan.settings.center,
                covariates.as_ref(),
            )
            .map_err(|error| Error::view(&plan.views.sources[at].name, error))?;
            // Every fit needs them, and the view keeps them.
            view.column_energies();
            Ok((preparer, view))
        };
        let each: Vec<Result<_>> = (0..plan.samples.len()).into_par_iter().map(prepare).collect();
        let (preparers, views): (_, Vec<View>) = each.into_iter().collect::<Result<_>>()?;
        let g_step = plan.g_step.as_ref().map(|spec| match rows {
            Rows::Picked(rows) => spec.pick(rows).build(&views),
            Rows::All | Rows::Shuffled(_) => spec.build(&views),
        });
        let (grams, pilot) = (OnceLock::new(), Block::zeros(0, 0));
        Ok(Self {
            plan,
            preparers,
            views,
            g_step: g_step.transpose()?,
            grams,
            compressed: None,
            pilot,
        })
    }

    /// View `at` of all rows, with a column per feature: as it is before any kernel.
    pub(crate) fn linear_view(&self, at: usize) -> Result<Cow<'_, View>> {
        if self.preparers[at].kernel.is_none() {
            return Ok(Cow::Borrowed(&self.views[at]));
        }
        let view = self.preparers[at].linear_view(&self.plan.samples[at]);
        view.map(Cow::Owned).map_err(|error| Error::view(&self.plan.views.sources[at].name, error))
    }

    /// Whether the pilot and the solver will work on compressed views.
    pub(crate) fn compresses(&self) -> Result<bool> {
        let Plan { chosen, settings, is_piloted, is_ridge, .. } = self.plan;
        // The pilot counts as a fit, and so does each weight of a path.
        let fits = 2 + settings.folds.map_or(0, |_| STEPS / 2);
        Ok(*is_piloted
            && !is_ridge
            && self.g_step.is_none()
            && chosen.is_among(&[Solver::Auto, Solver::Accelerated])
            && Compressed::pays(&self.problem()?, fits))
    }

    /// The views' Gram matrices, which are formed once.
    pub(crate) fn grams(&self) -> Result<&Grams> {
        if let Some(grams) = self.grams.get() {
            return Ok(grams);
        }
        // Outside the lock, since a thread that waits for a product takes up other work.
        let grams = Grams::new(&self.problem()?);
        Ok(self.grams.get_or_init(|| grams))
    }

    /// With `grams` as its Gram matrices.
    pub(crate) fn with_grams(self, grams: Grams) -> Self {
        Self { grams: grams.into(), ..self }
    }

    /// With its pilot, if the plan needs one.
    pub(crate) fn piloted(mut self) -> Result<Self> {
        if self.compresses()? {
            self.compressed = Compressed::new(&self.problem()?, self.grams()?);
        }
        if self.plan.is_piloted {
            self.pilot = self.find_pilot(&self.working(&self.problem()?))?;
        }
        Ok(self)
    }

    fn find_pilot(&self, problem: &Problem<'_>) -> Result<Block> {
        Ok(self.plan.pilot_solver(self.views[0].rows()).solve(problem)?.point.shared)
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
        let resolve = |(spec, view): (&Spec, _)| rounded(spec, spec.resolve(view, &self.pilot)?);
        Ok(specs.iter().zip(self.working_views()).map(resolve).collect::<maxvar::Result<_>>()?)
    }

    /// Without regularizers, and without a step on `G`.
    pub(crate) fn problem(&self) -> maxvar::Result<Problem<'_>> {
        let Plan { views, settings, .. } = self.plan;
        views.share.problem(&self.views, settings.components, &settings.view_weights)
    }

    /// The problem under [resolved](Self::resolve) `specs`, if the solver handles them.
    pub(crate) fn regularized(&self, specs: &[Spec]) -> Result<Problem<'_>> {
        let Plan { chosen, views, .. } = self.plan;
        let regularizers: Vec<_> = specs.iter().map(Spec::build).collect::<maxvar::Result<_>>()?;
        let other = regularizers.iter().position(|regularizer| !regularizer.is_only_ridge());
        if let Some(at) = other.filter(|_| chosen.solver.needs_ridge()) {
            let view = views.share.own().start + at + 1;
            return Err(maxvar::Error::NeedsRidge { solver: chosen.name, view }.into());
        }
        let problem = self.problem()?.regularize_each(regularizers)?;
        Ok(match &self.g_step {
            Some(step) => problem.with_g_step(step.clone())?,
            None => problem,
        })
    }

    /// Where the solver starts on the working views.
    pub(crate) fn start(&self, working: &Problem<'_>) -> Option<Iterate> {
        let starts = self.plan.is_piloted && self.plan.chosen.solver.takes_start();
        starts.then(|| Iterate::from_shared(working, self.pilot.clone()))
    }

    /// Solves under [resolved](Self::resolve) `specs`.
    pub(crate) fn solve(
        &self,
        specs: &[Spec],
        mut host: Option<&mut dyn Host>,
    ) -> Result<Solution> {
        let Plan { chosen, views, .. } = self.plan;
        let problem = self.regularized(specs)?;
        let working = self.working(&problem);
        let first_host = host.as_mut().map(|host| &mut **host as _);
        let mut fit = self.run(chosen, &working, self.start(&working), first_host)?;
        if let Some(small) = &self.compressed {
            fit = match small.expand(&problem, fit)? {
                Some(fit) => fit,
                None => {
                    let start = Iterate::from_shared(&problem, self.find_pilot(&problem)?);
                    self.run(chosen, &problem, Some(start), host)?
                }
            };
        }

        let shared_variance = components::arrange(&problem, &views.share, &mut fit.point)?;
        fit.cost = problem.cost(&fit.point)?;
        let choice = chosen.solver.delegate(&problem);
        Ok(Solution {
            fit,
            solver: choice.map_or(chosen.name, |choice| choice.name),
            solver_reason: choice.map(|choice| choice.reason).or(chosen.reason),
            view_weights: problem.view_weights().into(),
            shared_variance,
        })
    }

    /// One call of a solver.
    pub(crate) fn run(
        &self,
        chosen: &Chosen,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        host: Option<&mut dyn Host>,
    ) -> Result<Fit> {
        let task =
            Task::hosted(problem, start, self.plan.settings.seed, host.map(|host| host as _));
        chosen.solver.solve(task).map_err(|failure| chosen.error(failure))
    }
}
