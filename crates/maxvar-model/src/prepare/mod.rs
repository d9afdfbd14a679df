//! From aligned rows to views that are ready to be solved for, under any regularizers.

mod adjustment;
mod prepared;
pub(crate) mod preparer;
pub(crate) mod recipe;
pub(crate) mod scaling;
pub(crate) mod specs;
pub(crate) mod steps;

use std::borrow::Cow;

use maxvar::regularizers::{self, Spec};
use maxvar::{Mvlsa, Shape, View};

pub(crate) use self::prepared::{Prepared, Rows, Solution};
use self::preparer::Preparer;
use self::recipe::Recipe;
use crate::align::sample::Sample;
use crate::error::require;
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
    /// Whether those of all views are `none` or `ridge`.
    pub is_ridge: bool,
    pub chosen: Chosen,
    /// Whether solvers start from [`Prepared::pilot`], and not from a start of their own.
    pub is_piloted: bool,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(views: &'a Views, settings: &'a Settings) -> Result<Self> {
        settings.check(views)?;
        let all = specs::read(settings, views.widths.len())?;
        let chosen = views.share.solver(settings, &all)?;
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
        let recipes = Recipe::each(settings, views.widths.len())?[views.share.own()].into();
        let plan = Self { views, samples, settings, recipes, specs, is_ridge, chosen, is_piloted };
        plan.require_room()?;
        Ok(plan)
    }

    /// Passes when the views suit the solver, and the fit suits the memory budget.
    fn require_room(&self) -> Result<()> {
        let Self { settings, chosen, .. } = self;
        let shapes: Vec<Shape> = self.samples.iter().map(|sample| sample.shape()).collect();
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
        self.views.covariates.is_none() && steps.all(|step| step.values.is_empty())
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
    /// The views as the solvers take them, cut into two sets of rows. Both are scaled as the
    /// first is, and each is centred on its own mean. A set without rows has no views.
    pub fn split(&self, rows: [&[usize]; 2], center: bool, scale: bool) -> Result<[Vec<View>; 2]> {
        self.split_prepared(rows, &Settings { center, scale, ..Settings::new(1) })
    }

    /// [`Self::split`], with the preparations of `settings` too.
    #[doc(hidden)]
    pub fn split_prepared(
        &self,
        rows: [&[usize]; 2],
        settings: &Settings,
    ) -> Result<[Vec<View>; 2]> {
        let count = self.rows.len();
        require(rows.concat().iter().all(|&row| row < count), || {
            format!("there are only {count} rows")
        })?;
        require(self.covariates.is_none(), || "split the views before they get covariates".into())?;
        let (mut firsts, mut seconds) = (Vec::new(), Vec::new());
        let recipes = Recipe::each(settings, self.samples.len())?;
        for ((sample, source), recipe) in self.samples.iter().zip(&self.sources).zip(&recipes) {
            let fail = |error| Error::view(&source.name, error);
            if rows[0].is_empty() {
                require(rows[1].is_empty(), || "the first set of rows is empty".into())?;
                break;
            }
            let first = Cow::Owned(sample.pick(rows[0]));
            let (preparer, view) =
                Preparer::learn(first, recipe, settings.center, None).map_err(fail)?;
            firsts.push(view);
            if !rows[1].is_empty() {
                let Sample { matrix, present } = sample.pick(rows[1]);
                let second = Sample { matrix: preparer.stepped(matrix).map_err(fail)?, present };
                seconds.push(preparer.scaling.view(&second).map_err(|error| fail(error.into()))?);
            }
        }
        Ok([firsts, seconds])
    }
}
