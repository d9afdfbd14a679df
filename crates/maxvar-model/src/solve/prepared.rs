//! Some rows of the views, with feature maps that were learnt on those rows alone.

use std::borrow::Cow;
use std::sync::Arc;

use maxvar::{Block, View};
use rayon::prelude::*;

use super::selection::Selection;
use super::{Job, Posed};
use crate::common::Result;
use crate::measure::outcome::Outcome;
use crate::measure::statistics::pick_rows;
use crate::prepare::adjustment::turned_back;
use crate::prepare::preparer::Preparer;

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
            Self::Shuffled(orders) => pick_rows(all, &orders[view]),
        }
    }
}

pub(crate) struct Prepared<'a> {
    pub job: &'a Job<'a>,
    pub preparers: Vec<Preparer>,
    /// Under a selection, the columns of its views that are not kept are zero.
    pub posed: Posed<'static>,
    pub selection: Option<Selection>,
    /// That of these rows, if it joins the fit.
    pub outcome: Option<Outcome>,
}

impl<'a> Prepared<'a> {
    /// Prepares these rows of each view, side by side. It is not yet [piloted](Self::piloted).
    pub(crate) fn new(job: &'a Job<'a>, rows: Rows<'_>) -> Result<Self> {
        let Job { views, samples, plan, .. } = job;
        let prepare = |at: usize| {
            let sample = match rows {
                Rows::All => Cow::Borrowed(&*samples[at]),
                Rows::Picked(rows) => Cow::Owned(samples[at].pick(rows)),
                Rows::Shuffled(orders) => Cow::Owned(samples[at].pick(&orders[at])),
            };
            let covariates = views.covariates.as_ref().map(|all| rows.covariates(&all.values, at));
            let (preparer, mut view) =
                Preparer::learn(sample, &plan.recipes[at], plan.center, covariates.as_ref())
                    .map_err(|error| error.of(&views.sources[at].name))?;
            if let (Rows::Shuffled(orders), Some(real)) = (rows, &views.covariates) {
                view = turned_back(view, &real.values, &samples[at].rows(), &orders[at])?;
            }
            // Every fit needs them, and the view keeps them.
            view.column_energies();
            Ok((preparer, view))
        };
        let each: Vec<Result<_>> = (0..samples.len()).into_par_iter().map(prepare).collect();
        let (preparers, mut views): (_, Vec<View>) = each.into_iter().collect::<Result<_>>()?;
        let picked = if let Rows::Picked(rows) = rows { Some(rows) } else { None };
        let outcome =
            job.outcome().map(|all| picked.map_or_else(|| all.clone(), |rows| all.pick(rows)));
        views.extend(outcome.as_ref().map(Outcome::view).transpose()?);

        let (mut plan, mut selection) = (plan.clone(), None);
        if let Some(selector) = &job.plan.selector {
            let made = Selection::new(selector, views, picked, plan.seed)?;
            if selector.stays {
                Arc::make_mut(&mut plan).specs.clone_from(&made.specs);
            }
            views = made.narrowed();
            selection = Some(made);
        }
        Ok(Self {
            job,
            preparers,
            posed: Posed::new(plan, views.into(), picked)?,
            selection,
            outcome,
        })
    }

    /// From a view's scores under these `weights` to its guess at any outcome.
    pub(crate) fn outcome_map(&self, weights: &[Block]) -> Result<Option<Block>> {
        let Some((outcome, own)) = self.outcome.as_ref().zip(self.posed.outcome_scores(weights)?)
        else {
            return Ok(None);
        };
        let mut summed = Block::zeros(own.rows(), own.columns());
        self.posed.scores(weights)?.iter().for_each(|scores| summed.add_scaled(1.0, scores));
        Ok(Some(outcome.map(&own, &summed)))
    }

    pub(crate) fn piloted(self) -> Result<Self> {
        Ok(Self { posed: self.posed.piloted()?, ..self })
    }

    /// View `at` of all rows, with a column per feature: as it is before any kernel or selection.
    pub(crate) fn linear_view(&self, at: usize) -> Result<Cow<'_, View>> {
        if let Some(selection) = &self.selection {
            return Ok(Cow::Borrowed(&selection.whole[at]));
        } else if self.preparers[at].kernel.is_none() {
            return Ok(Cow::Borrowed(&self.posed.views[at]));
        }
        let view = self.preparers[at].linear_view(&self.job.samples[at]);
        view.map(Cow::Owned).map_err(|error| error.of(&self.job.views.sources[at].name))
    }

    /// Whether a fold's views are rows of these, but for their centring and scaling.
    pub(crate) fn folds_are_rows(&self) -> bool {
        let mut steps = self.preparers.iter().flat_map(|preparer| &preparer.steps);
        self.job.views.covariates.is_none()
            && self.selection.is_none()
            && self.outcome.is_none()
            && !self.job.plan.has_kernels()
            && steps.all(|step| step.values.is_empty())
    }
}
