//! Rows that are ready to be solved for, under any regularizers.

use maxvar::regularizers::Spec;
use maxvar::{Block, Fit, Iterate, Mvlsa, Observer, Problem, Team, View};

use crate::align::Source;
use crate::sample::Sample;
use crate::scaling::Scaling;
use crate::specs::rounded;
use crate::{Error, Result, Settings, Solver, components, solver};

pub(crate) struct Prepared<'a> {
    settings: &'a Settings,
    team: Team,
    pub scalings: Vec<Scaling>,
    pub views: Vec<View>,
    /// Whether solvers start from `pilot`, and not from a start of their own.
    pub is_piloted: bool,
    /// A rough `G` that costs little. Relative weights refer to it, so a fit with them starts there.
    pub pilot: Block,
}

/// A solver's result with its components in order. The weights are for the scaled columns.
pub(crate) struct Solution {
    pub fit: Fit,
    /// Its name, and why it was chosen.
    pub solver: (&'static str, Option<&'static str>),
    pub view_weights: Vec<f64>,
    pub shared_variance: Vec<f64>,
}

impl<'a> Prepared<'a> {
    pub(crate) fn new(
        samples: &[Sample],
        sources: &[Source],
        specs: &[Spec],
        settings: &'a Settings,
    ) -> Result<Self> {
        Self::on(&Team::default(), (samples, sources), specs, settings)
    }

    /// With these views as one member's share.
    pub(crate) fn on(
        team: &Team,
        (samples, sources): (&[Sample], &[Source]),
        specs: &[Spec],
        settings: &'a Settings,
    ) -> Result<Self> {
        let (mut scalings, mut views) = (Vec::new(), Vec::new());
        for (sample, source) in samples.iter().zip(sources) {
            let scaling = Scaling::new(sample, settings.center, settings.scale);
            views.push(scaling.view(sample).map_err(|error| Error::view(&source.name, error))?);
            scalings.push(scaling);
        }
        let is_piloted = team.any(needs_pilot(specs, settings));
        let mut prepared = Self {
            settings,
            team: team.clone(),
            scalings,
            views,
            is_piloted,
            pilot: Block::zeros(0, 0),
        };
        if is_piloted {
            let problem = prepared.problem(&[])?;
            prepared.pilot = pilot_solver(settings, problem.rows()).solve(&problem)?.point.shared;
        }
        Ok(prepared)
    }

    /// `specs` with their percentages made absolute.
    pub(crate) fn resolve(&self, specs: &[Spec]) -> Result<Vec<Spec>> {
        let each = specs
            .iter()
            .zip(&self.views)
            .map(|(spec, view)| rounded(spec, spec.resolve(view, &self.pilot)?));
        Ok(each.collect::<maxvar::Result<_>>()?)
    }

    /// Solves under [resolved](Self::resolve) `specs`.
    pub(crate) fn solve(
        &self,
        specs: &[Spec],
        observer: Option<&mut dyn Observer>,
    ) -> Result<Solution> {
        let problem = self.problem(specs)?;
        let start = self.is_piloted.then(|| Iterate::from_shared(&problem, self.pilot.clone()));
        let mut fit = solver::solve(self.settings, &problem, start, observer)?;
        let shared_variance = components::arrange(&problem, &mut fit.point)?;
        fit.cost = problem.cost(&fit.point)?;
        Ok(Solution {
            fit,
            solver: self.settings.solver.name_for(&problem),
            view_weights: problem.view_weights().into(),
            shared_variance,
        })
    }

    fn problem(&self, specs: &[Spec]) -> maxvar::Result<Problem<'_>> {
        let mut problem =
            Problem::spread(&self.views, self.settings.components, self.team.clone())?;
        if !self.settings.view_weights.is_empty() {
            problem = problem.weigh(&self.settings.view_weights)?;
        }
        if specs.is_empty() {
            return Ok(problem);
        }
        problem.regularize_each(specs.iter().map(Spec::build).collect::<maxvar::Result<_>>()?)
    }
}

pub(crate) fn needs_pilot(specs: &[Spec], settings: &Settings) -> bool {
    settings.solver == Solver::AltMaxVar
        || settings.folds.is_some()
        || specs.iter().any(Spec::is_relative)
}

/// At a rank near the number of rows, any `G` would fit.
pub(crate) fn pilot_solver(settings: &Settings, rows: usize) -> Mvlsa {
    Mvlsa::new((2 * settings.components + 10).min(rows / 4).max(settings.components))
}
