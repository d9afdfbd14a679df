//! `fit`.

use maxvar_io::Sheet;
use maxvar_model::{Context, Event, Stored};
use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::errors::exception;
use crate::model::Model;
use crate::tables::{Copier, GivenSheet};
use crate::{method, work};

/// What is known of the rows besides the views.
#[derive(FromPyObject)]
pub(crate) struct About {
    labels: Option<GivenSheet>,
    groups: Option<GivenSheet>,
    covariates: Option<GivenSheet>,
    categorical: Vec<String>,
    outcome: Option<GivenSheet>,
    /// Whether its type makes the outcome classes, whatever its cells look like.
    has_classes: bool,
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
    let (groups, covariates) = (about.groups.map(Sheet::from), about.covariates.map(Sheet::from));
    let mut context = Context::default();
    let mut method = method::read(&arguments, &mut context)?;
    method.groups = groups.as_ref().map(|sheet| sheet.name.clone());
    method.covariates = covariates.as_ref().map(|sheet| sheet.name.clone());
    method.categorical = about.categorical;
    let mut outcome = about.outcome.map(Sheet::from);
    method.outcome = outcome.as_ref().map(|sheet| sheet.name.clone());
    if let Some(sheet) = outcome.as_mut().filter(|_| about.has_classes) {
        sheet.categorical = sheet.wanted.clone();
    }
    context.annotations = groups.into_iter().chain(covariates).chain(outcome).collect();
    context.sheets = side.into_iter().map(Into::into).collect();
    context.memory_budget = method::memory_budget(&arguments)?;
    context.spelling = method::ARGUMENTS;
    let (threads, mut copier) = (method::threads(&arguments)?, Copier::new(context.memory_budget));
    let plan = method.check(context).map_err(exception)?;
    let tables = tables.iter().map(|table| copier.table(table)).collect::<PyResult<_>>()?;

    let show = |event: Event| progress.call1((event.describe(),)).map(drop);
    let stored = work::run_watched(py, threads, show, move |watcher| {
        let mut views = plan.align(tables)?;
        let labels = about.labels.map(|labels| views.labels(&labels.into())).transpose()?;
        let mut fitted = plan.fit(&views, watcher)?;
        drop(views);
        fitted.labels = labels.or(fitted.labels);
        Stored::new(fitted)
    })?;
    Ok(Model::new(stored))
}
