//! From aligned views to a fitted model.

use std::ops::ControlFlow;
use std::time::Instant;

use maxvar::Shape;
use maxvar::regularizers::{self, Spec};
use maxvar_io::Matrix;

use crate::align::sample::to_matrix;
use crate::describe::{twins, warnings};
use crate::prepare::{Plan, Prepared};
use crate::progress::{Event, Trace, Watcher};
use crate::select::path::Path;
use crate::select::permute::{null_variances, p_value};
use crate::select::validate::cross_validate;
use crate::store::FORMAT_VERSION;
use crate::store::model::ViewModel;
use crate::{Error, Model, Result, Settings, Status, Summary, ViewSummary, Views};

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
    /// The cost at the start and after each iteration.
    pub(crate) costs: Vec<f64>,
    /// The size of each feature's weights times that of its column, which units do not change.
    pub(crate) influences: Vec<Vec<f64>>,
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
    let plan = Plan::new(views, settings)?;
    require_room(&plan)?;
    let prepared = Prepared::new(&plan, |_, _| None)?.piloted()?;
    let mut constant = Vec::new();
    for (view, source) in prepared.views.iter().zip(&views.sources) {
        constant.extend(warnings::constant_columns(view, source)?);
    }
    let mut notes = [views.warnings.clone(), views.share.gather(constant)?].concat();
    notes.extend(twins::warning(&prepared.views, views)?);

    let (specs, validation) = match settings.folds {
        None => (prepared.resolve(&plan.specs)?, None),
        Some(folds) => {
            let path = Path::new(&prepared)?;
            let validation = cross_validate(&prepared, &path, folds, watcher)?;
            (path.at(&prepared, validation.chosen)?, Some(validation))
        }
    };
    let mut fitted = solve(&prepared, &specs, watcher)?;

    let summary = &mut fitted.summary;
    if settings.permutations > 0 && summary.status != Status::Interrupted {
        let null = null_variances(prepared, &specs, watcher)?;
        let p_values = summary.shared_variance.iter().map(|&variance| p_value(variance, &null));
        summary.p_values = (!null.is_empty()).then(|| p_values.collect());
        summary.permutations = null.len();
        if null.len() < settings.permutations {
            summary.status = Status::Interrupted;
        }
    }
    summary.validation = validation;
    notes.extend(warnings::of_fit(summary, &fitted.shared, &views.rows));
    summary.warnings = notes;
    summary.seconds = began.elapsed().as_secs_f64();
    Ok(fitted)
}

/// The fit to all rows, without its validation, p-values and warnings.
fn solve(prepared: &Prepared<'_>, specs: &[Spec], watcher: &mut Watcher<'_>) -> Result<Fitted> {
    let Plan { views, settings, .. } = prepared.plan;
    // An iterative solver asks again as soon as it has a point to give.
    let _ = watcher(Event::Solving);
    let mut trace = Trace { watcher, costs: Vec::new() };
    let solution = prepared.solve(specs, Some(&mut trace))?;
    let (fit, view_weights) = (&solution.fit, &solution.view_weights);

    let (mut summaries, mut models, mut influences) = (Vec::new(), Vec::new(), Vec::new());
    for (at, (view, scaling)) in prepared.views.iter().zip(&prepared.scalings).enumerate() {
        let (source, weights) = (&views.sources[at], &fit.point.weights[at]);
        let (rows, spec) = (views.samples[at].rows(), specs[at].to_string());
        let shared = &fit.point.shared;
        summaries.push(ViewSummary::new(
            source,
            view,
            &rows,
            shared,
            weights,
            view_weights[at],
            spec,
        )?);
        let influence = |(row, energy): (&[f64], f64)| regularizers::norm(row) * energy.sqrt();
        influences.push(weights.iter_rows().zip(view.column_energies()).map(influence).collect());
        models.push((
            scaling.unscaled(weights).values().to_vec(),
            ViewModel::new(source, scaling.clone()),
        ));
    }
    let summary = Summary {
        format_version: FORMAT_VERSION,
        solver: solution.solver,
        solver_reason: solution.solver_reason,
        status: match fit.status {
            maxvar::Status::Converged => Status::Converged,
            maxvar::Status::Interrupted => Status::Interrupted,
            _ => Status::IterationLimit,
        },
        cost: fit.cost,
        iterations: fit.iterations,
        seconds: 0.0,
        residual: fit.residual,
        rows: views.rows.len(),
        components: settings.components,
        centered: settings.center,
        scaled: settings.scale,
        seed: settings.seed,
        shared_variance: solution.shared_variance,
        permutations: 0,
        p_values: None,
        validation: None,
        warnings: Vec::new(),
        views: views.share.gather(summaries)?,
    };
    let width = settings.components;
    let shaped = |(weights, part): (Vec<f64>, ViewModel)| {
        (Matrix::from_fn(weights.len() / width, width, |row, at| weights[row * width + at]), part)
    };
    let (weights, parts) = views.share.gather(models)?.into_iter().map(shaped).unzip();
    Ok(Fitted {
        model: Model { missing: views.missing, views: parts, weights },
        shared: to_matrix(&fit.point.shared),
        row_names: views.rows.clone(),
        summary,
        costs: trace.costs,
        influences: views.share.gather(influences)?,
    })
}

/// Passes when the views suit the solver, and the fit suits the memory budget.
fn require_room(plan: &Plan<'_>) -> Result<()> {
    let Plan { samples, settings, chosen, .. } = plan;
    let shapes: Vec<Shape> = samples.iter().map(|sample| sample.shape()).collect();
    chosen.solver.check_shapes(&shapes).map_err(|failure| Error::Invalid(failure.to_string()))?;
    // The tables and the solver's views; folds and shuffles copy both.
    let copies = if settings.folds.is_some() || settings.permutations > 0 { 4.0 } else { 2.0 };
    let needed = copies * shapes.iter().map(Shape::bytes).sum::<f64>() + plan.solver_bytes(&shapes);
    if needed > settings.memory_budget {
        let is_direct = !chosen.solver.takes_start();
        let fix = if is_direct { "use `--solver auto`" } else { "lower K or use fewer features" };
        return Err(Error::Memory { needed, budget: settings.memory_budget, fix });
    }
    Ok(())
}
