//! Choosing what selects the features, how many it keeps, and any ridge within a regularizer.

use std::sync::Arc;

use maxvar::regularizers::Spec;

use super::{STEPS, Search, Tried, is_clearly_better};
use crate::common::Result;
use crate::measure::statistics::mean_and_error;
use crate::method::keep::{Keep, KeepBy, Selector};
use crate::method::plan::Plan;
use crate::method::specs::{is_penalty, is_ridge};
use crate::select::path::{self, Path};
use crate::select::validate::cross_validate;
use crate::solve::{Job, Prepared, Rows};

/// The most columns that each view can have in a fit by `plan`, if it has these `widths` at first.
pub(super) fn most_kept(plan: &Plan, widths: &[usize]) -> Vec<usize> {
    let most = |(view, &width): (usize, &usize)| match plan.keep.get(view) {
        Some(&Keep::Count(count)) => count.min(width),
        _ => width,
    };
    widths.iter().enumerate().map(most).collect()
}

impl Search<'_, '_> {
    /// Completes `settled`, which has its preparations and its `K`.
    pub(super) fn features(&mut self, settled: &mut Plan) -> Result<()> {
        let selects = !settled.keep.is_empty() || (settled.method.refit && !settled.is_ridge);
        let by = settled.method.keep_by.unwrap_or_default();
        // A view under a ridge, or under nothing, is ranked by its given ridge or else by the chosen one.
        let lacks_ridge = |spec: &Spec| {
            let is_given = settled.keeps_weights && is_penalty(spec);
            selects && by == KeepBy::Fit && is_ridge(spec) && !is_given
        };
        let chooses_count = settled.keep.contains(&Keep::Auto);
        let mut selecting = settled.specs.clone();
        let mut all = None;
        self.plan.components = settled.components;
        if chooses_count || selecting.iter().any(|spec| spec.has_open_ridge() || lacks_ridge(spec))
        {
            // A ranking hardly depends on the ridge, so that may be coarse.
            let is_final = selecting.iter().any(Spec::has_open_ridge);
            let steps = if is_final { (0..path::STEPS).collect() } else { STEPS.to_vec() };
            let tried = all.insert(self.run(&steps)?);
            for (spec, ridge) in selecting.iter_mut().zip(&tried.ridges) {
                let weight = ridge.number("mu").unwrap_or_default();
                *spec = if lacks_ridge(spec) { ridge.clone() } else { spec.with_ridge(weight)? };
            }
            if is_final {
                self.reasons.push("The ridge within the regularizer is the best for all features, on held-out rows.".into());
            }
            for (own, chosen) in
                settled.specs.iter_mut().zip(&selecting).filter(|(own, _)| !is_ridge(own))
            {
                own.clone_from(chosen);
            }
        }
        if !selects {
            return Ok(());
        }

        let stays = !settled.is_ridge && !settled.method.refit && by == KeepBy::Fit;
        let mut selector =
            Selector { plan: self.selecting(settled, selecting)?, counts: Vec::new(), by, stays };
        selector.counts = self.counts(settled, 1.0);
        if let Some(all) = all.filter(|_| chooses_count) {
            selector.counts = self.fewest(settled, &selector, &all)?;
        }
        if stays {
            settled.keeps_weights = true;
        } else if settled.method.refit && !settled.is_ridge {
            settled.take_open_ridge()?;
        }
        settled.selector = Some(selector);
        Ok(())
    }

    /// The plan of the fit to all features, under these `specs`. Without a number of features, the
    /// folds choose any weight that is open.
    fn selecting(&mut self, settled: &Plan, specs: Vec<Spec>) -> Result<Arc<Plan>> {
        let mut plan = if settled.is_ridge { self.plan.clone() } else { settled.clone() };
        plan.specs = specs;
        let job = Job::new(&plan, self.views)?;
        let mut bound = job.plan.clone();
        if settled.keep.is_empty() && !settled.keeps_weights {
            let whole = Prepared::new(&job, Rows::All)?.piloted()?;
            let path = Path::new(&whole.posed)?;
            let (tried, _) = cross_validate(&whole, &path, self.folds, self.watcher)?;
            Arc::make_mut(&mut bound).specs = path.at(&whole.posed, tried.chosen)?;
        }
        Ok(bound)
    }

    /// Each view's number of features, with this `share` where it is open.
    fn counts(&self, settled: &Plan, share: f64) -> Vec<usize> {
        let each = settled.keep.iter().zip(&self.views.widths);
        each.map(|(keep, &width)| keep.count(width, settled.components, share)).collect()
    }

    /// Halves the open shares until two in a row are clearly worse than `all` features. Returns the
    /// last counts that were not.
    fn fewest(&mut self, settled: &Plan, selector: &Selector, all: &Tried) -> Result<Vec<usize>> {
        let (mut best, mut last) = (selector.counts.clone(), selector.counts.clone());
        let describe = |tried: &Tried, counts: &[usize]| {
            format!(
                "{:.3} with {}",
                mean_and_error(&tried.agreements).0,
                counts.iter().sum::<usize>()
            )
        };
        let (mut found, mut failures) = (vec![describe(all, &self.views.widths)], 0);
        for halvings in 1.. {
            let counts = self.counts(settled, 0.5_f64.powi(halvings));
            if counts == last || failures == 2 {
                break;
            }
            self.plan.selector =
                Some(Selector { counts: counts.clone(), stays: false, ..selector.clone() });
            let tried = self.run(&STEPS)?;
            found.push(describe(&tried, &counts));
            if is_clearly_better(all, &tried) {
                failures += 1;
            } else {
                failures = 0;
                best.clone_from(&counts);
            }
            last = counts;
        }
        self.reasons.push(format!(
            "{} features in all are the fewest that do as well as all of them. The {} is {}.",
            best.iter().sum::<usize>(),
            self.measure(),
            found.join("; ")
        ));
        Ok(best)
    }
}
