//! A solver's result as a [`Fitted`], before any fit to other rows has tested it.

use maxvar::Block;
use maxvar::regularizers::{self, Spec};
use maxvar_io::Matrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::align::sample::{into_matrix, to_matrix};
use crate::apply::model::{Model, ViewModel};
use crate::apply::predict::{Predictor, patterns};
use crate::common::Result;
use crate::describe::fitted::Fitted;
use crate::describe::summary::{Status, Summary, ViewSummary};
use crate::measure::agreement::Scores;
use crate::measure::loadings::loadings;
use crate::select::chance::agreement::Agreement;
use crate::solve::{Job, Prepared, Solution};

/// One view's share of the result, which can travel between processes.
#[derive(Serialize, Deserialize)]
struct Part {
    summary: ViewSummary,
    model: ViewModel,
    #[serde(with = "by_rows")]
    weights: Matrix,
    #[serde(with = "by_rows")]
    loadings: Matrix,
    #[serde(with = "by_rows")]
    patterns: Matrix,
    influences: Vec<f64>,
}

/// A dense matrix, as its width and its entries.
mod by_rows {
    use maxvar_io::Matrix;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(matrix: &Matrix, out: S) -> Result<S::Ok, S::Error> {
        (matrix.columns(), matrix.values()).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(given: D) -> Result<Matrix, D::Error> {
        let (width, cells) = <(usize, Vec<f64>)>::deserialize(given)?;
        Ok(Matrix::from_fn(cells.len() / width, width, |row, at| cells[row * width + at]))
    }
}

impl Part {
    fn new(
        prepared: &Prepared<'_>,
        solution: &Solution,
        at: usize,
        scores: &Block,
        spec: &Spec,
    ) -> Result<Self> {
        let (job, view) = (prepared.job, prepared.linear_view(at)?);
        let (shared, weights) = (&solution.fit.point.shared, &solution.fit.point.weights[at]);
        let loadings = loadings(&view, shared, &job.samples[at].rows(), job.plan.center)?;
        let mut preparer = prepared.preparers[at].clone();
        let unscaled = preparer.unscaled(weights);
        preparer.kernel = preparer.kernel.map(|kernel| kernel.stored(&job.views.rows));
        let influence = |(row, energy): (&[f64], f64)| regularizers::norm(row) * energy.sqrt();
        let influences = match preparer.kernel {
            Some(_) => loadings.iter_rows().map(regularizers::norm).collect(),
            None => weights.iter_rows().zip(view.column_energies()).map(influence).collect(),
        };
        Ok(Self {
            summary: ViewSummary::new(prepared, solution, at, &view, scores, spec.to_string())?,
            weights: unscaled,
            loadings: into_matrix(loadings),
            patterns: into_matrix(patterns(&view, scores, &preparer.scaling.scales)?),
            influences,
            model: ViewModel::new(&job.views.sources[at], preparer),
        })
    }
}

/// `costs` are those that the solver showed on its way.
pub(crate) fn describe(
    prepared: &Prepared<'_>,
    specs: &[Spec],
    solution: &Solution,
    costs: Vec<f64>,
) -> Result<Fitted> {
    let Job { views, plan, .. } = prepared.job;
    let own = prepared.posed.scores(&solution.fit.point.weights)?;
    let all = views.share.all_scores(own, views.widths.len());
    let scores = Scores { each: &all, presence: &views.presence, groups: None };
    // Before the parts, which can then take the memory that this frees.
    let correlations = scores.correlations().values;
    let own = &all[views.share.own()];
    let part = |at: usize| Part::new(prepared, solution, at, &own[at], &specs[at]);
    let parts: Vec<Result<Part>> = (0..own.len()).into_par_iter().map(part).collect();
    let parts = views.share.gather(parts.into_iter().collect::<Result<_>>()?)?;

    let (mut each, mut models, mut influences) = (Vec::new(), Vec::new(), Vec::new());
    let (mut weights, mut loadings, mut patterns) = (Vec::new(), Vec::new(), Vec::new());
    for part in parts {
        each.push(part.summary);
        models.push(part.model);
        influences.push(part.influences);
        weights.push(part.weights);
        loadings.push(part.loadings);
        patterns.push(part.patterns);
    }
    let model = Model {
        missing: views.missing,
        covariates: None,
        spelling: plan.context.spelling,
        is_finished: true,
        coding: views
            .covariates
            .as_ref()
            .map_or(Vec::new(), |covariates| covariates.coding.clone()),
        views: models,
        weights,
        predictor: Some(Predictor::new(&scores, patterns, plan.center)),
        outcome: None,
    };
    Ok(Fitted {
        summary: summary(prepared.job, solution, &model, correlations, each),
        model,
        shared: to_matrix(&solution.fit.point.shared),
        row_names: views.rows.clone(),
        loadings,
        bootstrap: Vec::new(),
        kept: Vec::new(),
        labels: None,
        method: plan.method.clone(),
        costs,
        influences,
    })
}

/// `correlations` are those between the views.
fn summary(
    job: &Job<'_>,
    solution: &Solution,
    model: &Model,
    correlations: Vec<f64>,
    each: Vec<ViewSummary>,
) -> Summary {
    let (Job { views, plan, .. }, fit) = (job, &solution.fit);

    Summary {
        format_version: model.format_version(),
        solver: solution.solver,
        solver_reason: solution.solver_reason,
        status: match fit.status {
            maxvar::Status::Converged => Status::Converged,
            maxvar::Status::Interrupted => Status::Interrupted,
            maxvar::Status::StoppedShort => Status::StoppedShort,
            _ => Status::IterationLimit,
        },
        cost: fit.cost,
        iterations: fit.iterations,
        seconds: 0.0,
        solver_seconds: 0.0,
        residual: fit.residual,
        rows: views.rows.len(),
        components: plan.components,
        centered: plan.center,
        scaled: each.iter().all(|view| view.preparation.ends_with("unit-columns")),
        seed: plan.seed,
        g_step: plan.g_step.as_ref().map(ToString::to_string),
        shared_variance: solution.shared_variance.clone(),
        permutations: 0,
        p_values: None,
        validation: None,
        agreement: Agreement::untested(correlations, views.shared_rows()),
        choices: None,
        outcome: None,
        bootstrap: 0,
        groups: views.groups.as_ref().map(|_| views.members().len()),
        covariates: model.coding.iter().map(|covariate| covariate.describe()).collect(),
        warnings: Vec::new(),
        views: each,
    }
}
