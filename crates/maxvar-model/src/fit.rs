//! From aligned views to a fitted model.

use std::ops::ControlFlow;
use std::time::Instant;

use maxvar::Shape;
use maxvar::regularizers::Spec;
use maxvar_io::Matrix;

use crate::model::ViewModel;
use crate::path::Path;
use crate::permute::{null_variances, p_value};
use crate::prepared::{Prepared, needs_pilot, pilot_solver};
use crate::progress::{Event, Trace, Watcher};
use crate::sample::{Sample, to_matrix};
use crate::spread::gather;
use crate::store::FORMAT_VERSION;
use crate::validate::cross_validate;
use crate::{
    Error, Model, Result, Settings, Solver, Status, Summary, ViewSummary, Views, solver, specs,
    twins, warnings,
};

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
    settings.check(views)?;
    let asked = settings.solver;
    let all = specs::read(settings, views.widths.len())?;
    let (given, settings) = (all[views.own.clone()].to_vec(), &settings.narrowed(views, &all));
    require_memory(views, &given, settings)?;
    let prepared = Prepared::on(&views.team, (&views.samples, &views.sources), &given, settings)?;
    let mut constant = Vec::new();
    for (view, source) in prepared.views.iter().zip(&views.sources) {
        constant.extend(warnings::constant_columns(view, source)?);
    }
    let mut notes = [views.warnings.clone(), gather(constant, &views.team)?].concat();
    notes.extend(twins::warning(&prepared.views, views)?);

    let (specs, validation) = match settings.folds {
        None => (prepared.resolve(&given)?, None),
        Some(folds) => {
            let path = Path::new(&prepared, &given)?;
            let validation = cross_validate(views, &given, &path, (settings, folds), watcher)?;
            (path.at(validation.chosen)?, Some(validation))
        }
    };
    let mut fitted = solve(views, prepared, &specs, settings, watcher)?;

    let summary = &mut fitted.summary;
    if settings.permutations > 0 && summary.status != Status::Interrupted {
        let null = null_variances(views, (&given, &specs), settings, watcher)?;
        let p_values = summary.shared_variance.iter().map(|&variance| p_value(variance, &null));
        (summary.permutations, summary.p_values) =
            (null.len(), (!null.is_empty()).then(|| p_values.collect()));
        if null.len() < settings.permutations {
            summary.status = Status::Interrupted;
        }
    }
    if settings.solver != asked {
        summary.solver_reason = Some("the accelerated solver needs all the views in one process");
    }
    summary.validation = validation;
    notes.extend(warnings::of_fit(summary, &fitted.shared, &views.rows));
    (summary.warnings, summary.seconds) = (notes, began.elapsed().as_secs_f64());
    Ok(fitted)
}

/// The fit to all rows, without its validation, p-values and warnings.
fn solve(
    views: &Views,
    prepared: Prepared<'_>,
    specs: &[Spec],
    settings: &Settings,
    watcher: &mut Watcher<'_>,
) -> Result<Fitted> {
    // An iterative solver asks again as soon as it has a point to give.
    let _ = watcher(Event::Solving);
    let mut trace = Trace { watcher, costs: Vec::new() };
    let solution = prepared.solve(specs, Some(&mut trace))?;
    let (fit, view_weights) = (&solution.fit, &solution.view_weights);

    let (mut summaries, mut models, mut influences) = (Vec::new(), Vec::new(), Vec::new());
    for (at, (view, scaling)) in prepared.views.iter().zip(prepared.scalings).enumerate() {
        let (source, weights) = (&views.sources[at], &fit.point.weights[at]);
        let (part, point) =
            ((source, view, &views.samples[at].rows()[..]), (&fit.point.shared, weights));
        summaries.push(ViewSummary::new(part, point, view_weights[at], specs[at].to_string())?);
        let influence =
            |(row, energy): (&[f64], f64)| maxvar::regularizers::norm(row) * energy.sqrt();
        influences.push(weights.iter_rows().zip(view.column_energies()).map(influence).collect());
        models.push((scaling.unscaled(weights).values().to_vec(), ViewModel::new(source, scaling)));
    }
    let summary = Summary {
        format_version: FORMAT_VERSION,
        solver: solution.solver.0,
        solver_reason: solution.solver.1,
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
        views: gather(summaries, &views.team)?,
    };
    let width = settings.components;
    let shaped = |(weights, part): (Vec<f64>, ViewModel)| {
        (Matrix::from_fn(weights.len() / width, width, |row, at| weights[row * width + at]), part)
    };
    let (weights, parts) = gather(models, &views.team)?.into_iter().map(shaped).unzip();
    Ok(Fitted {
        model: Model { missing: views.missing, views: parts, weights },
        shared: to_matrix(&fit.point.shared),
        row_names: views.rows.clone(),
        summary,
        costs: trace.costs,
        influences: gather(influences, &views.team)?,
    })
}

fn require_memory(views: &Views, specs: &[Spec], settings: &Settings) -> Result<()> {
    let shapes: Vec<Shape> = views.samples.iter().map(Sample::shape).collect();
    // The tables and the solver's views; folds and shuffles copy both.
    let copies = if settings.folds.is_some() || settings.permutations > 0 { 4.0 } else { 2.0 };
    let pilot = pilot_solver(settings, views.rows.len()).bytes(&shapes, settings.components);
    let solving = solver::bytes(settings, &shapes).max(if needs_pilot(specs, settings) {
        pilot
    } else {
        0.0
    });
    let needed = copies * shapes.iter().map(Shape::bytes).sum::<f64>() + solving;
    let fix = match settings.solver {
        Solver::Eigen | Solver::Mvlsa => "use `--solver auto`",
        _ => "lower K or use fewer features",
    };
    let budget = settings.memory_budget;
    (needed <= budget).then_some(()).ok_or(Error::Memory { needed, budget, fix })
}
