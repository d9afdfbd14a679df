//! A whole fit: the pipeline, the fits that test its result, and its description.

use std::ops::ControlFlow;
use std::time::Instant;

use crate::align::Views;
use crate::align::annotations::Column;
use crate::apply::outcome::OutcomeModel;
use crate::common::progress::{Event, Trace, Watcher};
use crate::common::{Error, Result, require};
use crate::describe::fitted::Fitted;
use crate::describe::result::describe;
use crate::describe::summary::Status;
use crate::describe::{kept, shortfall, warnings};
use crate::method::plan::Plan;
use crate::pipeline::Tuned;
use crate::select::bootstrap::{Reference, resample};
use crate::select::chance::agreement::Verdict;
use crate::select::chance::{self, Evidence, caveats};
use crate::select::decoys;
use crate::select::permute::{self, p_value};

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
        let mut fitted =
            self.run(views, watcher, |tuned, watcher| solve_and_test(self, tuned, watcher))?;
        if self.method.outcome.is_some() && fitted.summary.status != Status::Interrupted {
            match self.assess(views, watcher) {
                Err(Error::Interrupted) => fitted.summary.status = Status::Interrupted,
                tested => fitted.summary.outcome = tested?,
            }
        }
        let of_fit = warnings::of_fit(self, &fitted.summary, &fitted.shared, &views.rows);
        fitted.summary.warnings.extend(of_fit.iter().map(|own| own.words(self.context.spelling)));
        fitted.model.is_finished = fitted.summary.status != Status::Interrupted;
        fitted.summary.seconds = began.elapsed().as_secs_f64();
        Ok(fitted)
    }
}

/// `asked_for` is the plan before any choice.
fn solve_and_test(asked_for: &Plan, tuned: Tuned<'_>, watcher: &mut Watcher<'_>) -> Result<Fitted> {
    let Tuned { prepared, specs, rival, choices, validation, held_out } = tuned;
    let (job, posed) = (prepared.job, &prepared.posed);
    let (plan, warnings) = (&job.plan, warnings::of_views(&prepared)?);
    // An iterative solver asks again as soon as it has a point to give.
    let _ = watcher(Event::Solving);
    let mut trace = Trace { watcher, costs: Vec::new() };
    let (problem, began) = (posed.regularized(&specs)?, Instant::now());
    let solution = posed.solve(&problem, None, Some(&mut trace))?;
    let solver_seconds = began.elapsed().as_secs_f64();
    // Before the description, so that its memory does not add to that of these fits.
    let mut is_interrupted = solution.fit.status == maxvar::Status::Interrupted;
    let mut asked = Vec::new();
    if !is_interrupted && plan.permutations > 0 {
        let spectra = permute::spectra(&prepared, &specs)?;
        let (rival, numbers, watcher) =
            (rival.as_deref(), 0..plan.permutations, &mut *trace.watcher);
        asked = permute::shuffles(job, &specs, rival, spectra.as_ref(), numbers, watcher)?;
        is_interrupted = asked.len() < plan.permutations;
    }
    let variance = solution.shared_variance[0];
    let guesses = held_out.as_ref().map_or(&[][..], |own| &own.guesses);
    let outcome = OutcomeModel::new(&prepared, &solution.fit.point.weights, guesses)?;
    let mut false_counts = None;
    if !is_interrupted {
        false_counts = decoys::false_counts(
            &prepared,
            asked_for.specs.iter().any(|own| !own.sources().is_empty()),
        )?;
    }
    let evidence = match held_out {
        Some(held_out) => Evidence::Folds(held_out),
        None if is_interrupted => Evidence::None,
        None => chance::test(&prepared, &specs, &solution.fit, variance, &asked, trace.watcher)?,
    };

    // On the pool's threads, whose allocators still hold the memory that the solver freed.
    let mut fitted = rayon::scope(|_| describe(&prepared, &specs, &solution, trace.costs))?;
    fitted.model.outcome = outcome;
    fitted.labels = prepared.outcome.as_ref().map(Column::from);
    kept::note(&mut fitted, &prepared, false_counts.as_deref());
    let summary = &mut fitted.summary;
    summary.choices = choices;
    summary.validation = validation;
    summary.warnings = warnings;
    summary.solver_seconds = solver_seconds;
    shortfall::check(&prepared, &specs, &solution.fit, summary)?;
    drop(prepared);
    if is_interrupted {
        summary.status = Status::Interrupted;
    }
    let p_values = summary.shared_variance.iter().map(|&variance| p_value(variance, &asked));
    summary.p_values = (!asked.is_empty()).then(|| p_values.collect());
    summary.permutations = asked.len();
    let p_value = summary.p_values.as_ref().map(|all| all[0]);
    summary.agreement.judge(evidence, variance, p_value, asked.len());
    if let Some(choices) = &mut summary.choices {
        choices.conclude(summary.agreement.beats_chance);
    }
    if job.views.share.is_whole() && summary.agreement.verdict != Verdict::Chance {
        for caveat in caveats::of(job, &solution.fit.point.shared) {
            summary.agreement.caveats.push(caveat.name);
            summary.warnings.push(caveat.warning.words(plan.context.spelling));
        }
    }

    if !is_interrupted && plan.bootstrap > 0 {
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
