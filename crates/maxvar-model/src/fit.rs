//! A whole fit: the pipeline, the fits that test its result, and its description.

use std::ops::ControlFlow;
use std::time::Instant;

use crate::align::Views;
use crate::common::progress::{Event, Trace, Watcher};
use crate::common::{Result, require};
use crate::describe::fitted::Fitted;
use crate::describe::result::describe;
use crate::describe::summary::{Status, Summary};
use crate::describe::warnings;
use crate::measure::agreement::Chance;
use crate::method::plan::Plan;
use crate::pipeline::Tuned;
use crate::select::bootstrap::{Reference, resample};
use crate::select::chance;
use crate::select::permute::{self, Shuffle, p_value};
use crate::select::validate::HeldOut;

impl Plan {
    /// Fits a model to `views`, telling `watcher` how far it has come. When that breaks, the result so
    /// far is returned as [`Status::Interrupted`]; during cross-validation there is none, which is an error.
    pub fn fit(
        &self,
        views: &Views,
        watcher: &mut (dyn FnMut(Event) -> ControlFlow<()> + Send),
    ) -> Result<Fitted> {
        require!(!self.is_bare(), "a model needs every stage of a fit; leave out `pipeline`")?;
        let began = Instant::now();
        let mut fitted = self.run(views, watcher, solve_and_test)?;
        let of_fit = warnings::of_fit(&fitted.summary, &fitted.shared, &views.rows);
        fitted.summary.warnings.extend(of_fit.iter().map(|own| own.words(self.context.spelling)));
        fitted.model.is_finished = fitted.summary.status != Status::Interrupted;
        fitted.summary.seconds = began.elapsed().as_secs_f64();
        Ok(fitted)
    }
}

fn solve_and_test(tuned: Tuned<'_>, watcher: &mut Watcher<'_>) -> Result<Fitted> {
    let Tuned { prepared, specs, choices, validation, held_out } = tuned;
    let (job, posed) = (prepared.job, &prepared.posed);
    let (plan, warnings) = (&job.plan, warnings::of_views(&prepared)?);
    // An iterative solver asks again as soon as it has a point to give.
    let _ = watcher(Event::Solving);
    let mut trace = Trace { watcher, costs: Vec::new() };
    let solution = posed.solve(&posed.regularized(&specs)?, None, Some(&mut trace))?;
    let mut fitted = describe(&prepared, &specs, &solution, trace.costs)?;
    let summary = &mut fitted.summary;
    summary.choices = choices;
    summary.validation = validation;
    summary.warnings = warnings;

    let goes_on = |summary: &Summary| summary.status != Status::Interrupted;
    let (mut shuffles, mut spectra) = (Vec::new(), None);
    if goes_on(summary) && held_out.is_none() && plan.permutations < chance::FEWEST {
        shuffles = chance::cheap_shuffles(&prepared, &specs, &solution.fit)?;
    }
    if goes_on(summary) && plan.permutations > 0 {
        spectra = permute::spectra(&prepared, &specs)?;
    }
    drop(prepared);
    if goes_on(summary) && plan.permutations > 0 {
        let asked = permute::shuffles(job, &specs, spectra.as_ref(), plan.permutations, watcher)?;
        let p_values = summary.shared_variance.iter().map(|&variance| p_value(variance, &asked));
        summary.p_values = (!asked.is_empty()).then(|| p_values.collect());
        summary.permutations = asked.len();
        if asked.len() < plan.permutations {
            summary.status = Status::Interrupted;
        }
        if asked.len() > shuffles.len() {
            shuffles = asked;
        }
    }
    judge(summary, held_out, &shuffles);

    if goes_on(summary) && plan.bootstrap > 0 {
        let scales =
            fitted.model.views.iter().map(|view| &view.preparer.scaling.scales[..]).collect();
        let real = Reference { used: &specs, shared: &solution.fit.point.shared, scales };
        (summary.bootstrap, fitted.bootstrap) = resample(job, &real, watcher)?;
        if summary.bootstrap < plan.bootstrap {
            summary.status = Status::Interrupted;
        }
    }
    Ok(fitted)
}

/// Replaces the bound on chance by a measured level, if there is one.
fn judge(summary: &mut Summary, held_out: Option<HeldOut>, shuffles: &[Shuffle]) {
    let agreement = &mut summary.agreement;
    if let Some(HeldOut { all: held_out, unrelated_views }) = held_out {
        agreement.unrelated_views = unrelated_views;
        agreement.chance_from = Chance::Folds;
        agreement.chance = held_out.chance();
        agreement.beats_chance = held_out.beyond_chance() > 0;
        agreement.held_out = Some(held_out.values);
    } else if shuffles.len() >= chance::FEWEST {
        let level =
            |of: fn(&Shuffle) -> f64| chance::level(&Vec::from_iter(shuffles.iter().map(of)));
        let correlation = level(|shuffle| shuffle.correlation).min(1.0);
        agreement.chance_from = Chance::Shuffles;
        agreement.chance.fill(correlation);
        // Under a ridge, wide views correlate near 1 whatever they share, and only the variance tells.
        // It must not pass a component that one view carries alone.
        let has_more =
            summary.shared_variance[0] > level(|shuffle| shuffle.shared_variance) * (1.0 + 1e-6);
        agreement.beats_chance =
            agreement.fitted[0] > correlation + 1e-6 || (has_more && agreement.fitted[0] > 0.5);
    }
}
