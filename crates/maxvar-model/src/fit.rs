//! From aligned views to a fitted model.

use std::ops::ControlFlow;
use std::time::Instant;

use maxvar::Iterate;
use maxvar::regularizers::Spec;
use maxvar_io::Matrix;

use crate::describe::result::describe;
use crate::describe::{twins, warnings};
use crate::prepare::{Plan, Prepared, Rows};
use crate::progress::{Event, Trace, Watcher};
use crate::select::bootstrap::{Reference, resample};
use crate::select::path::Path;
use crate::select::permute::{self, Shuffle, p_value};
use crate::select::validate::{HeldOut, cross_validate};
use crate::select::{auto, chance};
use crate::{Bootstrap, Chance, Column, Model, Result, Settings, Status, Summary, Views};

/// All that a fit gives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fitted {
    /// What new rows need.
    pub model: Model,
    /// `G`: a row per entity and a column per component.
    pub shared: Matrix,
    /// The entities.
    pub row_names: Vec<String>,
    /// The diagnostics and warnings.
    pub summary: Summary,
    /// For each view, the correlation of each prepared feature with each component of `G`.
    pub loadings: Vec<Matrix>,
    /// For each view, what the resamples say; nothing without them.
    pub bootstrap: Vec<Bootstrap>,
    /// What colours the report's scores, from [`Views::labels`]. Set it before saving.
    pub labels: Option<Column>,
    /// The regularizers, as the solver had them.
    pub(crate) specs: Vec<Spec>,
    /// The cost at the start and after each iteration.
    pub(crate) costs: Vec<f64>,
    /// The size of each feature's weights times that of its column, which units do not change.
    /// Under a kernel, that of its loadings.
    pub(crate) influences: Vec<Vec<f64>>,
}

impl Fitted {
    /// Each view's regularizer, with its chosen weight and its side information.
    #[doc(hidden)]
    pub fn regularizers(&self) -> &[Spec] {
        &self.specs
    }

    /// `G` and the weights, as the solvers have them for views that were not scaled.
    #[doc(hidden)]
    pub fn point(&self) -> Iterate {
        let block = crate::align::sample::to_block;
        Iterate {
            shared: block(&self.shared),
            weights: self.model.weights.iter().map(block).collect(),
        }
    }
}

/// Fits a model to `views`.
pub fn fit(views: &Views, settings: &Settings) -> Result<Fitted> {
    fit_watched(views, settings, &mut |_| ControlFlow::Continue(()))
}

/// [`fit`], telling `watcher` how far it has come. When that breaks, the result so far is returned
/// as [`Status::Interrupted`]; during cross-validation there is none, which is an error.
pub fn fit_watched(
    views: &Views,
    settings: &Settings,
    watcher: &mut (dyn FnMut(Event) -> ControlFlow<()> + Send),
) -> Result<Fitted> {
    let began = Instant::now();
    let (settled, choices) = auto::settle(views, settings, watcher)?.unzip();
    let plan = Plan::new(views, settled.as_ref().unwrap_or(settings))?;
    let prepared = Prepared::new(&plan, Rows::All)?.piloted()?;
    let mut constant = Vec::new();
    let linear =
        (0..views.sources.len()).map(|at| prepared.linear_view(at)).collect::<Result<Vec<_>>>()?;
    for (view, source) in linear.iter().zip(&views.sources) {
        constant.extend(warnings::constant_columns(view, source)?);
    }
    let mut notes = [views.warnings.clone(), views.share.gather(constant)?].concat();
    notes.extend(twins::warning(&linear, views)?);
    notes.extend(warnings::made_up_sources(&plan));
    drop(linear);

    let mut fitted = fit_prepared(prepared, watcher)?;
    let summary = &mut fitted.summary;
    summary.choices = choices;
    notes.extend(warnings::of_fit(summary, &fitted.shared, &views.rows));
    summary.warnings = notes;
    summary.seconds = began.elapsed().as_secs_f64();
    Ok(fitted)
}

/// Chooses the weight, solves, and makes the fits that test the result.
fn fit_prepared(prepared: Prepared<'_>, watcher: &mut Watcher<'_>) -> Result<Fitted> {
    let (plan, settings) = (prepared.plan, prepared.plan.settings);
    let (specs, validation, held_out) = match settings.folds {
        None => (prepared.resolve(&plan.specs)?, None, None),
        Some(folds) => {
            let path = Path::new(&prepared)?;
            let (validation, held_out) = cross_validate(&prepared, &path, folds, watcher)?;
            (path.at(&prepared, validation.chosen)?, Some(validation), Some(held_out))
        }
    };
    // An iterative solver asks again as soon as it has a point to give.
    let _ = watcher(Event::Solving);
    let mut trace = Trace { watcher, costs: Vec::new() };
    let solution = prepared.solve(&specs, Some(&mut trace))?;
    let mut fitted = describe(&prepared, &specs, &solution, trace.costs)?;
    let summary = &mut fitted.summary;
    summary.validation = validation;

    let goes_on = |summary: &Summary| summary.status != Status::Interrupted;
    let (mut shuffles, mut spectra) = (Vec::new(), None);
    if goes_on(summary) && held_out.is_none() && settings.permutations < chance::FEWEST {
        shuffles = chance::cheap_shuffles(&prepared, &specs, &solution.fit)?;
    }
    if goes_on(summary) && settings.permutations > 0 {
        spectra = permute::spectra(&prepared, &specs)?;
    }
    drop(prepared);
    if goes_on(summary) && settings.permutations > 0 {
        let asked =
            permute::shuffles(plan, &specs, spectra.as_ref(), settings.permutations, watcher)?;
        let p_values = summary.shared_variance.iter().map(|&variance| p_value(variance, &asked));
        summary.p_values = (!asked.is_empty()).then(|| p_values.collect());
        summary.permutations = asked.len();
        if asked.len() < settings.permutations {
            summary.status = Status::Interrupted;
        }
        if asked.len() > shuffles.len() {
            shuffles = asked;
        }
    }
    judge(summary, held_out, &shuffles);

    if goes_on(summary) && settings.bootstrap > 0 {
        let scales =
            fitted.model.views.iter().map(|view| &view.preparer.scaling.scales[..]).collect();
        let real = Reference { used: &specs, shared: &solution.fit.point.shared, scales };
        (summary.bootstrap, fitted.bootstrap) = resample(plan, &real, watcher)?;
        if summary.bootstrap < settings.bootstrap {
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
