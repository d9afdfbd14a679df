//! From aligned rows to views that are ready to be solved for, under any regularizers.

mod prepared;
pub(crate) mod scaling;
pub(crate) mod specs;

use std::borrow::Cow;

use maxvar::regularizers::{self, Spec};
use maxvar::{Mvlsa, Shape, View};

pub(crate) use self::prepared::Prepared;
use self::scaling::Scaling;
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
        Ok(Self { views, samples, settings, specs, is_ridge, chosen, is_piloted })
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
