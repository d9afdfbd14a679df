//! The one pipeline: choose the preparations and `K`, prepare, choose the weights, solve.
//!
//! [`Plan::fit`] goes on to describe the result. A trial takes its metrics instead.

use std::ops::ControlFlow;
use std::sync::Arc;

use maxvar::regularizers::Spec;
use maxvar::solvers::Host;
use maxvar::{Block, Iterate, Problem, View};

use crate::align::Views;
use crate::common::progress::Watcher;
use crate::common::{Error, Result, require};
use crate::method::plan::Plan;
use crate::prepare::preparer::Preparer;
use crate::select::auto::{Choices, even, settle};
use crate::select::path::Path;
use crate::select::validate::{HeldOut, Validation, cross_validate};
use crate::solve::{Job, Posed, Prepared, Rows, Solution};

/// What the stages before the solver leave.
pub(crate) struct Tuned<'a> {
    pub prepared: Prepared<'a>,
    /// With the chosen weights. Unless the plan is bare, those in % are made absolute.
    pub specs: Vec<Spec>,
    /// If the weights were chosen, others that the folds tried and that are far from them.
    pub rival: Option<Vec<Spec>>,
    pub choices: Option<Choices>,
    pub validation: Option<Validation>,
    pub held_out: Option<HeldOut>,
}

/// Views with all that comes before the solver done.
pub struct Ready<'a> {
    posed: Posed<'a>,
    preparers: Vec<Preparer>,
    specs: Vec<Spec>,
    /// Under a selection, the views with all their features.
    whole: Option<Vec<View>>,
}

impl Plan {
    /// Runs the stages before the solver, and then `finish`.
    pub(crate) fn run<T>(
        &self,
        views: &Views,
        watcher: &mut Watcher<'_>,
        finish: impl FnOnce(Tuned<'_>, &mut Watcher<'_>) -> Result<T>,
    ) -> Result<T> {
        let (settled, mut choices) = settle(self, views, watcher)?;
        let job = Job::new(&settled, views)?;
        let even_job;
        let mut prepared = Prepared::new(&job, Rows::All)?.piloted()?;
        let (posed, mut specs) = (&prepared.posed, job.plan.specs.clone());
        let (mut validation, mut held_out, mut rival) = (None, None, None);
        if !self.is_bare() {
            require_varying(&prepared)?;
        }
        if let Some(folds) = settled.folds {
            let path = Path::new(posed)?;
            let (tried, mut scores) = cross_validate(&prepared, &path, folds, watcher)?;
            specs = path.at(posed, tried.chosen)?;
            rival = tried.rival().map(|step| path.at(posed, step)).transpose()?;
            if let Some(plan) = even::candidate(&job, &specs, &scores)? {
                even_job = Job::new(&plan, views)?;
                let evened = Prepared::new(&even_job, Rows::All)?.piloted()?;
                let (_, its) = cross_validate(&evened, &Path::new(&evened.posed)?, folds, watcher)?;
                let (wins, reason) = even::compare(&plan, &scores, &its);
                if let Some(choices) = &mut choices {
                    choices.add(reason);
                }
                if wins {
                    prepared = evened;
                    scores = its;
                }
            }
            validation = Some(tried);
            held_out = Some(scores);
        } else if !self.is_bare() {
            specs = posed.resolve(&specs)?;
        }
        finish(Tuned { prepared, specs, rival, choices, validation, held_out }, watcher)
    }

    /// Runs the stages before the solver on `views`.
    pub fn prepare(&self, views: &Views) -> Result<Ready<'static>> {
        self.run(views, &mut |_| ControlFlow::Continue(()), |tuned, _| {
            Ok(Ready::new(tuned.prepared, tuned.specs))
        })
    }

    /// The same for a plan that [prepares](Self::prepares) nothing. It copies no view.
    pub fn pose<'a>(&self, views: &'a [View]) -> Result<Ready<'a>> {
        require!(!self.prepares(), "this method has stages before its solver; give it tables")?;
        let plan = Arc::new(self.for_views(views.len())?);
        let specs = plan.specs.clone();
        Ok(Ready {
            posed: Posed::new(plan, views.into(), None)?,
            preparers: Vec::new(),
            specs,
            whole: None,
        })
    }
}

fn require_varying(prepared: &Prepared<'_>) -> Result<()> {
    for (at, source) in prepared.job.views.sources.iter().enumerate() {
        if prepared.linear_view(at)?.column_energies().iter().all(|&energy| energy == 0.0) {
            return Err(Error::view(
                &source.name,
                "every column is constant or empty; leave the view out",
            ));
        }
    }
    Ok(())
}

impl Ready<'_> {
    fn new(prepared: Prepared<'_>, specs: Vec<Spec>) -> Ready<'static> {
        let Prepared { posed, preparers, selection, .. } = prepared;
        Ready { posed, preparers, specs, whole: selection.map(|selection| selection.whole) }
    }

    /// The views, as the solver takes them. The columns that a selection dropped are zero.
    pub fn views(&self) -> &[View] {
        self.posed.measured()
    }

    /// The same before the selection, if there is one.
    pub fn unselected(&self) -> Option<&[View]> {
        self.whole.as_ref().map(|whole| &whole[..self.specs.len()])
    }

    /// [`Self::views`], for good.
    pub fn into_views(self) -> Vec<View> {
        let mut views = self.posed.views.into_owned();
        views.truncate(self.specs.len());
        views
    }

    /// What the same choices make of `other` rows, under another `seed`. The preparations and any
    /// selection are learnt anew.
    pub fn again(&self, other: &Views, seed: u64) -> Result<Ready<'static>> {
        let mut plan = (*self.posed.plan).clone();
        plan.seed = seed;
        let job = Job::new(&plan, other)?;
        Ok(Self::new(Prepared::new(&job, Rows::All)?.piloted()?, self.specs.clone()))
    }

    /// `other` rows of the same views, prepared as these were but for the centring. After each
    /// view's columns comes a *decoy* for each: a copy with its rows shuffled by `seed`.
    pub fn with_decoys(&self, other: &Views, seed: u64) -> Result<Views> {
        self.require_columns(other)?;
        let tables =
            self.preparers.iter().zip(&other.samples).map(|(preparer, own)| preparer.table(own));
        Ok(other.with_decoys(&tables.collect::<Result<Vec<_>>>()?, seed))
    }

    fn require_columns(&self, other: &Views) -> Result<()> {
        let widths = self.preparers.iter().map(|preparer| preparer.scaling.means.len());
        require!(
            widths.eq(other.widths.clone()),
            "the held-out rows have other columns than the fitted ones"
        )
    }

    /// `K`.
    pub fn components(&self) -> usize {
        self.posed.plan.components
    }

    /// Each view's preparations, as [`crate::Method::prepare`] takes them.
    pub fn preparations(&self) -> Vec<String> {
        self.posed.plan.recipes.iter().map(|recipe| recipe.text()).collect()
    }

    /// `other` rows of the same views, prepared as these were. Each is centred on its own mean.
    pub fn apply(&self, other: &Views) -> Result<Vec<View>> {
        self.require_columns(other)?;
        let covariates = other.covariates.as_ref().map(|covariates| &covariates.values);
        let apply = |(at, preparer): (usize, &Preparer)| {
            let view = preparer.view(other.samples[at].clone(), covariates);
            view.map_err(|error| error.of(&other.sources[at].name))
        };
        self.preparers.iter().enumerate().map(apply).collect()
    }

    /// Makes a bare plan's weights in % refer to this `G`. Those of any other refer to its pilot.
    pub fn refer_to(&mut self, shared: &Block) -> Result<()> {
        if self.posed.plan.is_bare() {
            self.posed.pilot = shared.clone();
            self.specs = self.posed.resolve(&self.posed.plan.specs)?;
        }
        Ok(())
    }

    /// The problem, with its regularizers and any step on `G`, but without any outcome.
    pub fn problem(&self) -> Result<Problem<'_>> {
        self.posed.regularized_on(self.views(), &self.specs)
    }

    /// Solves its [`problem`](Self::problem), shown to any `host`. Only a bare plan takes a `start`.
    pub fn solve(
        &self,
        problem: &Problem<'_>,
        start: Option<Iterate>,
        host: Option<&mut dyn Host>,
    ) -> Result<Solution> {
        if start.is_some() {
            self.posed.plan.require_start()?;
        }
        if self.posed.views.len() == self.specs.len() {
            return self.posed.solve(problem, start, host);
        }
        // An outcome joins the fit, and is no part of the result.
        let mut solution = self.posed.solve(&self.posed.regularized(&self.specs)?, None, None)?;
        solution.fit.point.weights.truncate(self.specs.len());
        solution.fit.cost = problem.cost(&solution.fit.point)?;
        Ok(solution)
    }
}
