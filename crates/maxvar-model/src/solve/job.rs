//! What the real fit has in common with those to folds and to shuffled rows.

use std::borrow::Cow;
use std::sync::Arc;

use maxvar::Shape;
use maxvar::regularizers::Spec;

use crate::align::Views;
use crate::align::sample::Sample;
use crate::common::{Error, Result, require};
use crate::measure::outcome::Outcome;
use crate::method::plan::Plan;
use crate::method::{specs, support};

/// A plan that suits its views.
#[derive(Clone)]
pub(crate) struct Job<'a> {
    pub views: &'a Views,
    /// Their samples, sparse where that is faster.
    pub samples: Vec<Cow<'a, Sample>>,
    /// With its side information, and with the lists of this process's views.
    pub plan: Arc<Plan>,
    /// The columns that the solvers see, in every view.
    pub widths: Vec<usize>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(plan: &Plan, views: &'a Views) -> Result<Self> {
        let (mut plan, own) = (plan.for_views(views.widths.len())?, views.share.own());
        support::check(&plan, Some(views))?;
        require!(
            plan.method.outcome.is_none() || views.outcome.is_some(),
            "these views have no outcome; line them up with the plan that has <outcome>"
        )?;
        if views.share.is_whole() {
            plan = plan.bind(&views.features(), &views.rows)?;
        }
        let rows = views.presence.iter().map(|present| present.iter().filter(|&&has| has).count());
        let each = plan.recipes.iter().zip(&views.widths).zip(rows);
        let widths = each.map(|((recipe, &features), rows)| recipe.width(features, rows)).collect();
        plan.recipes = plan.recipes[own.clone()].into();
        plan.specs = plan.specs[own.clone()].into();
        plan.view_weights = plan.view_weights.get(own).unwrap_or_default().into();
        // Without a regularizer the smallest singular values count, and a dense SVD finds them best.
        let sample = |(sample, spec): (&'a Sample, &Spec)| {
            let thinned = specs::is_penalty(spec).then(|| sample.thinned()).flatten();
            thinned.map_or(Cow::Borrowed(sample), Cow::Owned)
        };
        let samples = views.samples.iter().zip(&plan.specs).map(sample).collect();
        let job = Self { views, samples, plan: Arc::new(plan), widths };
        job.require_room()?;
        Ok(job)
    }

    /// The outcome that joins its fits, if any does.
    pub(crate) fn outcome(&self) -> Option<&'a Outcome> {
        self.views.outcome.as_ref().filter(|_| self.plan.method.outcome.is_some())
    }

    /// The sizes of this process's views, as the solvers see them.
    pub(crate) fn shapes(&self) -> Vec<Shape> {
        let each = self.samples.iter().zip(&self.plan.recipes);
        each.map(|(sample, recipe)| recipe.shape(sample.shape(), sample.rows().len())).collect()
    }

    /// Passes when the views are large enough for the plan, and small enough for the memory budget.
    fn require_room(&self) -> Result<()> {
        let (Self { views, plan, .. }, shapes) = (self, self.shapes());
        let groups = views.groups.as_ref().map_or(usize::MAX, |_| views.members().len());
        require!(
            plan.folds.is_none_or(|folds| folds <= groups),
            "each fold needs a group, and there are {}; lower <cv>",
            groups
        )?;
        plan.require_sizes(views.rows.len(), self.widths.iter().sum(), &shapes)?;
        // The tables and the solver's views; other fits copy both, and decoys double them.
        let copies = 2.0 + 2.0 * f64::from(plan.refits()) + 2.0 * f64::from(plan.method.selects());
        let solving =
            copies * shapes.iter().map(Shape::bytes).sum::<f64>() + plan.solver_bytes(&shapes);
        // Each resample's weights and loadings, in single precision.
        let features: usize = views.widths.iter().sum();
        let resamples = 8.0 * (features * plan.components) as f64 * plan.bootstrap as f64;
        let (needed, budget) = (solving + resamples, plan.context.memory_budget);
        if needed > budget {
            let fix = if resamples > solving {
                "lower <bootstrap>"
            } else if plan.has_kernels() {
                "lower <landmarks>"
            } else if plan.solver.built.takes_start() {
                "lower K or use fewer features"
            } else {
                "use <solver=auto>"
            };
            return Err(Error::Memory { needed, budget, fix });
        }
        Ok(())
    }
}
