//! From aligned rows to views that are ready to be solved for, under any regularizers.

pub(crate) mod scaling;
pub(crate) mod specs;

use maxvar::regularizers::Spec;
use maxvar::solvers::{Host, Task};
use maxvar::{Block, Fit, Iterate, Mvlsa, Problem, View};

use self::scaling::Scaling;
use self::specs::rounded;
use crate::align::sample::Sample;
use crate::describe::components;
use crate::error::require;
use crate::solver::Chosen;
use crate::{Error, Result, Settings, Solver, Views};

/// What the real fit has in common with those to folds and to shuffled rows.
pub(crate) struct Plan<'a> {
    pub views: &'a Views,
    pub settings: &'a Settings,
    /// The regularizers of this process's views, as given.
    pub specs: Vec<Spec>,
    pub chosen: Chosen,
    /// Whether solvers start from [`Prepared::pilot`], and not from a start of their own.
    pub is_piloted: bool,
}

pub(crate) struct Prepared<'a> {
    plan: &'a Plan<'a>,
    pub scalings: Vec<Scaling>,
    pub views: Vec<View>,
    /// A rough `G` that costs little. Relative weights refer to it, so a fit with them starts there.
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

impl<'a> Plan<'a> {
    pub(crate) fn new(views: &'a Views, settings: &'a Settings) -> Result<Self> {
        settings.check(views)?;
        let all = specs::read(settings, views.widths.len())?;
        let chosen = views.share.solver(settings, &all)?;
        let is_piloted = chosen.name == Solver::AltMaxVar.name()
            || settings.folds.is_some()
            || all.iter().any(Spec::is_relative);
        Ok(Self { views, settings, specs: all[views.share.own()].into(), chosen, is_piloted })
    }

    /// At a rank near the number of rows, any `G` would fit.
    pub(crate) fn pilot_solver(&self, rows: usize) -> Mvlsa {
        let components = self.settings.components;
        Mvlsa::new((2 * components + 10).min(rows / 4).max(components))
    }

    /// Centres and scales `samples`, one for each view.
    pub(crate) fn prepare(&self, samples: &[Sample]) -> Result<Prepared<'_>> {
        let (mut scalings, mut views) = (Vec::new(), Vec::new());
        for (sample, source) in samples.iter().zip(&self.views.sources) {
            let scaling = Scaling::new(sample, self.settings.center, self.settings.scale);
            views.push(scaling.view(sample).map_err(|error| Error::view(&source.name, error))?);
            scalings.push(scaling);
        }
        let mut prepared = Prepared { plan: self, scalings, views, pilot: Block::zeros(0, 0) };
        if self.is_piloted {
            let problem = prepared.problem()?;
            prepared.pilot = self.pilot_solver(problem.rows()).solve(&problem)?.point.shared;
        }
        Ok(prepared)
    }
}

impl Prepared<'_> {
    /// `specs` with their percentages made absolute.
    pub(crate) fn resolve(&self, specs: &[Spec]) -> Result<Vec<Spec>> {
        let resolve = |(spec, view): (&Spec, _)| rounded(spec, spec.resolve(view, &self.pilot)?);
        Ok(specs.iter().zip(&self.views).map(resolve).collect::<maxvar::Result<_>>()?)
    }

    /// Solves under [resolved](Self::resolve) `specs`.
    pub(crate) fn solve(&self, specs: &[Spec], host: Option<&mut dyn Host>) -> Result<Solution> {
        let Plan { chosen, settings, is_piloted, views, .. } = self.plan;
        let regularizers: Vec<_> = specs.iter().map(Spec::build).collect::<maxvar::Result<_>>()?;
        let other = regularizers.iter().position(|regularizer| !regularizer.is_only_ridge());
        if let Some(at) = other.filter(|_| chosen.solver.needs_ridge()) {
            let view = views.share.own().start + at + 1;
            return Err(maxvar::Error::NeedsRidge { solver: chosen.name, view }.into());
        }
        let problem = self.problem()?.regularize_each(regularizers)?;
        let starts = *is_piloted && chosen.solver.takes_start();
        let start = starts.then(|| Iterate::from_shared(&problem, self.pilot.clone()));
        let task = Task::hosted(&problem, start, settings.seed, host.map(|host| host as _));
        let mut fit = chosen.solver.solve(task).map_err(|failure| chosen.error(failure))?;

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

    fn problem(&self) -> maxvar::Result<Problem<'_>> {
        let Plan { views, settings, .. } = self.plan;
        views.share.problem(&self.views, settings.components, &settings.view_weights)
    }
}

impl Views {
    /// The views as the solvers take them, cut into two sets of rows. Both are scaled as the
    /// first is, and each is centred on its own mean. A set without rows has no views.
    pub fn split(&self, rows: [&[usize]; 2], center: bool, scale: bool) -> Result<[Vec<View>; 2]> {
        let count = self.rows.len();
        require(rows.concat().iter().all(|&row| row < count), || {
            format!("there are only {count} rows")
        })?;
        let mut sets = [Vec::new(), Vec::new()];
        for (sample, source) in self.samples.iter().zip(&self.sources) {
            let parts = rows.map(|rows| sample.pick(rows));
            let scaling = Scaling::new(&parts[0], center, scale);
            for (set, part) in
                sets.iter_mut().zip(parts).filter(|(_, part)| !part.present.is_empty())
            {
                set.push(scaling.view(&part).map_err(|error| Error::view(&source.name, error))?);
            }
        }
        Ok(sets)
    }
}
