//! To test a fit to an outcome, the whole pipeline runs without each fold and then predicts it. So
//! no tested row has had a say in any preparation, feature, weight or rule. That takes up to five
//! times as long as the fit, and `--no-check` skips it.
//!
//! The *balanced error* is the mean, over the classes, of the share that is missed. Its 95%
//! interval treats a group's rows as one, and doubles the variance, since the folds fit each
//! other's rows.

use crate::align::Views;
use crate::apply::outcome::OutcomeModel;
use crate::common::progress::{Event, Watcher};
use crate::common::{Error, Result};
use crate::describe::outcome::OutcomeSummary;
use crate::measure::rule::Guesses;
use crate::measure::statistics::pick_rows;
use crate::method::plan::Plan;
use crate::pipeline::Tuned;
use crate::prepare::preparer::Preparer;
use crate::select::deal::{deal, usual_folds};
use crate::select::folds::needs_one_fold;
use crate::solve::Job;

impl Plan {
    /// `None` without an outcome, or if the method waives its checks.
    pub(crate) fn assess(
        &self,
        views: &Views,
        watcher: &mut Watcher<'_>,
    ) -> Result<Option<OutcomeSummary>> {
        let job = Job::new(self, views)?;
        let Some(outcome) = job.outcome().filter(|_| self.method.check != Some(false)) else {
            return Ok(None);
        };
        let count = self.folds.map_or_else(|| usual_folds(views), Ok)?;
        let total = if self.folds.is_none() && needs_one_fold(&job) { 1 } else { count };
        let (places, mut predicted) = (deal(views, count, self.seed), Vec::new());
        for done in 0..total {
            // Rows without an outcome help every fit.
            let is_held_out = |&row: &usize| places[row] == done && outcome.values[row].is_some();
            let (held_out, kept): (Vec<usize>, Vec<usize>) =
                (0..places.len()).partition(is_held_out);
            if held_out.is_empty() {
                continue;
            }
            let mut watcher = |_| watcher(Event::Assessing { done, total });
            let own = self.run(&views.pick(&kept), &mut watcher, |tuned, _| {
                predict(&tuned, views, &held_out)
            })?;
            predicted.extend(held_out.into_iter().zip(own));
        }
        Ok(Some(OutcomeSummary::new(outcome, &predicted, views.groups.as_deref(), total)))
    }
}

/// The outcome of these `rows` of `all` views, by a fit to others.
fn predict(tuned: &Tuned<'_>, all: &Views, rows: &[usize]) -> Result<Vec<f64>> {
    let (prepared, posed) = (&tuned.prepared, &tuned.prepared.posed);
    let weights = posed.solve(&posed.regularized(&tuned.specs)?, None, None)?.fit.point.weights;
    let guesses = tuned.held_out.as_ref().map_or(&[][..], |own| &own.guesses);
    let model = OutcomeModel::new(prepared, &weights, guesses)?;
    let model = model.ok_or_else(|| Error::Invalid("the fit has no outcome".into()))?;

    let covariates = all.covariates.as_ref().map(|all| pick_rows(&all.values, rows));
    let project = |(view, preparer): (usize, &Preparer)| {
        let stepped = preparer.stepped(all.samples[view].pick(rows).matrix)?;
        preparer.scores(&stepped, covariates.as_ref(), &preparer.unscaled(&weights[view]))
    };
    let scores: Vec<_> =
        prepared.preparers.iter().enumerate().map(project).collect::<Result<_>>()?;
    Ok(model.rule.predict(&Guesses::new(rows, &scores, &model.map()?, &all.presence))?)
}
