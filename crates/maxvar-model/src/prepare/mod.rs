//! From aligned rows to views that are ready to be solved for, under any regularizers.

mod adjustment;
pub(crate) mod kernels;
mod prepared;
pub(crate) mod preparer;
pub(crate) mod recipe;
pub(crate) mod scaling;
pub(crate) mod sources;
pub(crate) mod specs;
mod split;
pub(crate) mod steps;
mod support;

use std::borrow::Cow;

use maxvar::regularizers::{self, Spec};
use maxvar::{Mvlsa, Shape, g_steps};

pub(crate) use self::prepared::{Prepared, Rows, Solution};
use self::recipe::Recipe;
use self::support::require_supported;
use crate::align::sample::Sample;
use crate::solver::Chosen;
use crate::{Error, Result, Settings, Solver, Views};

/// What the real fit has in common with those to folds and to shuffled rows.
pub(crate) struct Plan<'a> {
    pub views: &'a Views,
    /// Their samples, sparse where that is faster.
    pub samples: Vec<Cow<'a, Sample>>,
    pub settings: &'a Settings,
    /// The preparations of this process's views.
    pub recipes: Vec<Recipe>,
    /// The regularizers of this process's views, as given.
    pub specs: Vec<Spec>,
    /// The step on `G`, for all entities.
    pub g_step: Option<g_steps::Spec>,
    /// The columns that the solvers see, in every view.
    pub widths: Vec<usize>,
    /// Whether the regularizers of all views are `none` or `ridge`.
    pub is_ridge: bool,
    pub chosen: Chosen,
    /// Whether solvers start from [`Prepared::pilot`], and not from a start of their own.
    pub is_piloted: bool,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(views: &'a Views, settings: &'a Settings) -> Result<Self> {
        let recipes = Recipe::each(settings, views.widths.len())?;
        let widths = views.widths_under(&recipes);
        settings.check(views, &widths)?;
        let mut all = specs::read(settings, &recipes)?;
        let given = settings.g_step.as_deref().map(str::parse).transpose()?;
        let g_step = settings.known.g_step.clone().or(given);
        let chosen = views.share.solver(settings, &all)?;
        require_supported(views, settings, &recipes, &all, g_step.as_ref(), &chosen)?;
        let open = |source: &str| settings.open(source);
        if views.share.is_whole() {
            all = sources::bind_regularizers(&all, &views.features(), &open)?;
        }
        let g_step =
            g_step.map(|spec| sources::bind_g_step(&spec, &views.rows, &open)).transpose()?;
        let is_ridge = all.iter().all(specs::is_ridge);
        // These find a ridge's optimum from anywhere, in less time than the pilot takes.
        let is_exact = is_ridge && chosen.is_among(&[Solver::Auto, Solver::Eigen, Solver::Lobpcg]);
        let is_piloted = chosen.is_among(&[Solver::AltMaxVar])
            || (settings.folds.is_some() && !is_exact)
            || all.iter().any(Spec::is_relative);
        let specs: Vec<Spec> = all[views.share.own()].into();
        // Without a regularizer the smallest singular values count, and a dense SVD finds them best.
        let sample = |(sample, spec): (&'a Sample, &Spec)| {
            let thinned = specs::is_penalty(spec).then(|| sample.thinned()).flatten();
            thinned.map_or(Cow::Borrowed(sample), Cow::Owned)
        };
        let samples = views.samples.iter().zip(&specs).map(sample).collect();
        let recipes = recipes[views.share.own()].into();
        let plan = Self {
            views,
            samples,
            settings,
            recipes,
            specs,
            g_step,
            widths,
            is_ridge,
            chosen,
            is_piloted,
        };
        plan.require_room()?;
        Ok(plan)
    }

    /// The sizes of this process's views, as the solvers see them.
    pub(crate) fn shapes(&self) -> Vec<Shape> {
        let each = self.samples.iter().zip(&self.recipes).zip(&self.widths[self.views.share.own()]);
        each.map(|((sample, recipe), &columns)| match recipe.kernel {
            Some(_) => Shape { columns, nonzeros: None, ..sample.shape() },
            None => sample.shape(),
        })
        .collect()
    }

    pub(crate) fn has_kernels(&self) -> bool {
        self.recipes.iter().any(|recipe| recipe.kernel.is_some())
    }

    /// Passes when the views suit the solver, and the fit suits the memory budget.
    fn require_room(&self) -> Result<()> {
        let Self { settings, chosen, .. } = self;
        let shapes = self.shapes();
        chosen
            .solver
            .check_shapes(&shapes)
            .map_err(|failure| Error::Invalid(failure.to_string()))?;
        // The tables and the solver's views; other fits copy both.
        let copies = if settings.refits() { 4.0 } else { 2.0 };
        let solving =
            copies * shapes.iter().map(Shape::bytes).sum::<f64>() + self.solver_bytes(&shapes);
        // Each resample's weights and loadings, in single precision.
        let features: usize = self.views.widths.iter().sum();
        let resamples = 8.0 * (features * settings.components) as f64 * settings.bootstrap as f64;
        if solving + resamples > settings.memory_budget {
            let fix = if resamples > solving {
                "lower --bootstrap"
            } else if self.has_kernels() {
                "lower --landmarks"
            } else if chosen.solver.takes_start() {
                "lower K or use fewer features"
            } else {
                "use `--solver auto`"
            };
            let (needed, budget) = (solving + resamples, settings.memory_budget);
            return Err(Error::Memory { needed, budget, fix });
        }
        Ok(())
    }

    /// Whether a fold's views are rows of the whole ones, but for their centring and scaling.
    pub(crate) fn folds_are_rows(&self, whole: &Prepared<'_>) -> bool {
        let mut steps = whole.preparers.iter().flat_map(|preparer| &preparer.steps);
        self.views.covariates.is_none()
            && !self.has_kernels()
            && steps.all(|step| step.values.is_empty())
    }

    /// The memory that the solver and the pilot need beside views of these shapes.
    pub(crate) fn solver_bytes(&self, shapes: &[Shape]) -> f64 {
        // The weights may not be known yet, and no regularizer lets a solver need more than none.
        let none = Vec::from_iter(regularizers::parse("none"));
        let solving = self.chosen.solver.bytes(shapes, self.settings.components, &none);
        let piloting =
            self.pilot_solver(self.views.rows.len()).bytes(shapes, self.settings.components);
        if self.is_piloted { solving.max(piloting) } else { solving }
    }

    /// At a rank near the number of rows, any `G` would fit.
    pub(crate) fn pilot_solver(&self, rows: usize) -> Mvlsa {
        let components = self.settings.components;
        Mvlsa::new((2 * components + 10).min(rows / 4).max(components))
    }
}

impl Views {
    /// The columns that the solvers see, in every view, under its recipe.
    pub(crate) fn widths_under(&self, recipes: &[Recipe]) -> Vec<usize> {
        let rows = self.presence.iter().map(|present| present.iter().filter(|&&has| has).count());
        let each = recipes.iter().zip(&self.widths).zip(rows);
        each.map(|((recipe, &features), rows)| recipe.width(features, rows)).collect()
    }
}
