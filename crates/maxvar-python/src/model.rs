//! A fitted or loaded model: applied, stored and looked at.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use maxvar_io::{Matrix, Sheet, Table};
use maxvar_model::{Format, Method, Stored, model_folder};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::Arguments;
use crate::arrays::{Array, to_array, to_arrays};
use crate::tables::{Copier, GivenSheet};
use crate::{method, work};

/// All that a model folder holds. It never changes, so threads may share it.
#[pyclass(frozen, module = "maxvar._native")]
pub(crate) struct Model {
    stored: Arc<Stored>,
}

/// An array, the names of its rows, and any warnings.
type Rows<'py> = (Array<'py>, Vec<String>, Vec<String>);

impl Model {
    pub(crate) fn new(mut stored: Stored) -> Self {
        stored.model.spelling = method::ARGUMENTS;
        Self { stored: Arc::new(stored) }
    }

    /// Does `work` with the model and copies of new rows.
    fn apply<T: Send + 'static>(
        &self,
        py: Python<'_>,
        given: NewRows<'_>,
        work: impl FnOnce(&maxvar_model::Model, Vec<(usize, Table)>) -> maxvar_model::Result<T>
        + Send
        + 'static,
    ) -> PyResult<T> {
        let threads = method::threads(&given.arguments)?;
        let mut asked = Method::default();
        method::set(&mut asked, "missing", &given.arguments)?;
        let missing = asked.missing.unwrap_or_default();
        let tables = Copier::new(method::memory_budget(&given.arguments)?).placed(&given.tables)?;
        let covariates = given.covariates.map(Sheet::from);
        let stored = Arc::clone(&self.stored);
        work::run(py, threads, move || {
            let mut model = Cow::Borrowed(&stored.model);
            if covariates.is_some() || missing != model.missing {
                model.to_mut().covariates = covariates;
                model.to_mut().missing = missing;
            }
            work(&model, tables)
        })
    }
}

/// New rows of some views.
#[derive(FromPyObject)]
struct NewRows<'py> {
    /// One for each view, or `None`.
    tables: Vec<Bound<'py, PyAny>>,
    covariates: Option<GivenSheet>,
    /// The estimator's.
    arguments: Arguments<'py>,
}

#[pymethods]
impl Model {
    /// The scores of each view that is given.
    fn transform<'py>(&self, py: Python<'py>, rows: NewRows<'_>) -> PyResult<Vec<Rows<'py>>> {
        let scores: Vec<Table> = self.apply(py, rows, |model, tables| {
            tables.into_iter().map(|(view, table)| model.transform(view, table)).collect()
        })?;
        scores.iter().map(|table| to_rows(py, table)).collect()
    }

    /// The features of `view`, from the other views.
    fn predict<'py>(&self, py: Python<'py>, rows: NewRows<'_>, view: usize) -> PyResult<Rows<'py>> {
        to_rows(py, &self.apply(py, rows, move |model, tables| model.predict(view, tables))?)
    }

    /// For each entity, its number or the place of its class, and then each class's probability.
    fn predict_outcome<'py>(&self, py: Python<'py>, rows: NewRows<'_>) -> PyResult<Rows<'py>> {
        let found = self.apply(py, rows, maxvar_model::Model::predict_outcome)?;
        let width = found.classes.len();
        let cell = |row: usize, column: usize| match column.checked_sub(1) {
            None => found.values[row],
            Some(class) => found.probabilities.values()[row * width + class],
        };
        let array = to_array(py, &Matrix::from_fn(found.values.len(), 1 + width, cell))?;
        Ok((array, found.row_names, found.doubts))
    }

    /// For each component, the mean correlation between two views' scores. Also any warnings.
    fn agreement(&self, py: Python<'_>, rows: NewRows<'_>) -> PyResult<(Vec<f64>, Vec<String>)> {
        self.apply(py, rows, maxvar_model::Model::agreement)
    }

    /// Reads a model folder.
    #[staticmethod]
    fn load(py: Python<'_>, folder: PathBuf) -> PyResult<Self> {
        work::run(py, None, move || Stored::load(&folder)).map(Self::new)
    }

    /// Writes one, under the arguments `format` and `force`.
    fn save(&self, py: Python<'_>, folder: PathBuf, arguments: Arguments<'_>) -> PyResult<()> {
        let format = arguments.one_of("format", &[("csv", Format::Csv), ("npy", Format::Npy)])?;
        let force = arguments.get("force")?;
        let stored = Arc::clone(&self.stored);
        work::run(py, Some(1), move || stored.save(model_folder(&folder, force)?, format))
    }

    /// Copies of what it holds, by name.
    fn contents<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let Stored { model, shared, loadings, bootstrap, kept, summary, .. } = &*self.stored;
        let centres = model.centres().into_iter().map(|means| PyArray1::from_vec(py, means));

        let contents = PyDict::new(py);
        contents.set_item("weights", to_arrays(py, model.weights())?)?;
        contents.set_item("means", centres.collect::<Vec<_>>())?;
        contents.set_item("patterns", to_arrays(py, model.patterns())?)?;
        contents.set_item("loadings", to_arrays(py, loadings)?)?;
        contents.set_item("widths", model.widths())?;
        contents.set_item("view_names", model.view_names())?;
        contents.set_item("feature_names", model.feature_names())?;
        contents.set_item("missing", format!("{:?}", model.missing).to_lowercase())?;
        contents.set_item("summary", summary)?;
        contents.set_item("shared", shared.as_ref().map(|own| to_rows(py, own)).transpose()?)?;
        contents.set_item("classes", model.outcome_classes())?;
        let kept = kept.iter().map(|table| to_array(py, &table.matrix));
        contents.set_item("kept", kept.collect::<PyResult<Vec<_>>>()?)?;
        let mut resampled = Vec::new();
        for own in bootstrap {
            let arrays = PyDict::new(py);
            arrays.set_item("selected", PyArray1::from_slice(py, &own.selected))?;
            arrays.set_item("weight_low", to_array(py, &own.weights.low)?)?;
            arrays.set_item("weight_high", to_array(py, &own.weights.high)?)?;
            arrays.set_item("loading_low", to_array(py, &own.loadings.low)?)?;
            arrays.set_item("loading_high", to_array(py, &own.loadings.high)?)?;
            resampled.push(arrays);
        }
        contents.set_item("bootstrap", resampled)?;
        Ok(contents)
    }

    /// For each view, its modality and the path of its matrix there, if it was in a MuData.
    fn modalities(&self) -> Vec<(&str, &str)> {
        self.stored.model.modalities().iter().map(|own| (own.name, own.matrix)).collect()
    }

    /// The covariates that new rows need.
    fn covariate_names(&self) -> Vec<&str> {
        self.stored.model.covariate_names()
    }

    /// The text of `report.html`, if it has one.
    fn report(&self) -> Option<&str> {
        self.stored.report.as_deref()
    }
}

fn to_rows<'py>(py: Python<'py>, table: &Table) -> PyResult<Rows<'py>> {
    let warnings = table.doubts.iter().map(|doubt| format!("{}: {doubt}", table.name));
    Ok((to_array(py, &table.matrix)?, table.row_labels(), warnings.collect()))
}
