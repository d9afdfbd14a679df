//! `fit`.

use maxvar::Team;
use maxvar_model::{Event, Fitted, Stored, Views, fit_watched};
use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::errors::exception;
use crate::model::Model;
use crate::tables::{Copier, GivenSheet};
use crate::wording::reword;
use crate::{settings, work};

/// What is known of the rows besides the views.
#[derive(FromPyObject)]
pub(crate) struct About {
    labels: Option<GivenSheet>,
    groups: Option<GivenSheet>,
    covariates: Option<GivenSheet>,
    categorical: Vec<String>,
}

/// Fits a model to `tables` under the estimator's `arguments`. `progress` is called with lines
/// that say how far it has come.
#[pyfunction]
pub(crate) fn fit(
    py: Python<'_>,
    tables: Vec<Bound<'_, PyAny>>,
    about: About,
    side: Vec<GivenSheet>,
    arguments: Arguments<'_>,
    progress: Bound<'_, PyAny>,
) -> PyResult<Model> {
    let mut settings = settings::read(&arguments)?;
    settings.sheets = side.into_iter().map(Into::into).collect();
    let missing = arguments.one_of("missing", &settings::MISSING)?;
    let threads = settings::threads(&arguments)?;
    // A mistake in these shows before the views are copied.
    settings.check_solver().map_err(exception)?;
    settings.check_preparations().map_err(exception)?;
    let mut copier = Copier::new(settings.memory_budget);
    let tables = tables.iter().map(|table| copier.table(table)).collect::<PyResult<_>>()?;

    let show = |event: Event| progress.call1((event.describe(),)).map(drop);
    let stored = work::run_watched(py, threads, show, move |watcher| {
        let mut views = Views::align_as_named(Team::default(), tables, missing)?;
        if let Some(groups) = about.groups {
            views.group_by(&groups.into())?;
        }
        if let Some(covariates) = about.covariates {
            views.adjust_for(&covariates.into(), &about.categorical)?;
        }
        let labels = about.labels.map(|labels| views.labels(&labels.into())).transpose()?;
        let mut fitted = fit_watched(&views, &settings, watcher)?;
        drop(views);
        fitted.labels = labels;
        reword_advice(&mut fitted);
        Stored::new(fitted)
    })?;
    Ok(Model::new(stored))
}

fn reword_advice(fitted: &mut Fitted) {
    let Fitted { model, summary, .. } = fitted;
    // Columns without names are listed by their positions, which Python would count from 0.
    let views = model.view_names().into_iter().zip(model.feature_names());
    let mut openings = Vec::new();
    for (view, _) in views.filter(|(_, features)| features.is_none()) {
        openings.push(format!("{view}: constant or empty columns"));
        openings.push("equal columns".into());
    }
    for text in &mut summary.warnings {
        if let Some(opening) = openings.iter().find(|opening| text.starts_with(*opening)) {
            text.insert_str(opening.len(), " (counted from 1)");
        }
    }
    let reasons = summary.choices.iter_mut().flat_map(|choices| &mut choices.reasons);
    for text in summary.warnings.iter_mut().chain(reasons) {
        *text = reword(text);
    }
}
