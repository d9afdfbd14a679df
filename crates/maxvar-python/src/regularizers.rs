//! Regularizers that are written in Python. `_regularizers.py` has the other side.

use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, resume_unwind};
use std::path::Path;
use std::sync::Arc;

use maxvar::regularizers::{self, Foreign, Spec};
use maxvar::solvers::Failure;
use maxvar::{Block, Regularizer, Weight};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::Array;

const MODULE: &str = "maxvar._regularizers";

/// An exception in the user's code, on its way out of a solver.
#[derive(Debug)]
struct Raised {
    error: PyErr,
    traceback: String,
}

impl fmt::Display for Raised {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.traceback)
    }
}

impl std::error::Error for Raised {}

impl Raised {
    fn new(py: Python<'_>, error: PyErr) -> Self {
        let describe =
            || py.import(MODULE)?.call_method1("describe", (error.clone_ref(py),))?.extract();
        Self { traceback: describe().unwrap_or_else(|_: PyErr| error.to_string()), error }
    }
}

/// Calls Python. An exception unwinds through the solver, without a panic's message.
fn call<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> T {
    let failure: Failure =
        match Python::try_attach(|py| work(py).map_err(|error| Raised::new(py, error))) {
            Some(Ok(result)) => return result,
            Some(Err(raised)) => Box::new(raised),
            None => "Python has ended".into(),
        };
    resume_unwind(Box::new(failure))
}

/// The exception that ended some work by unwinding. Any other panic goes on.
pub(crate) fn raised(payload: Box<dyn std::any::Any + Send>) -> PyErr {
    match payload.downcast::<Failure>().map(|failure| failure.downcast::<Raised>()) {
        Ok(Ok(raised)) => raised.error,
        Ok(Err(other)) => resume_unwind(Box::new(other)),
        Err(panic) => resume_unwind(panic),
    }
}

/// The Python side's `Family`.
#[derive(Debug)]
struct Family {
    name: String,
    fingerprint: String,
    object: AssertUnwindSafe<Py<PyAny>>,
}

fn family(object: &Bound<'_, PyAny>) -> PyResult<Arc<dyn Foreign>> {
    Ok(Arc::new(Family {
        name: object.getattr("name")?.extract()?,
        fingerprint: object.getattr("fingerprint")?.extract()?,
        object: AssertUnwindSafe(object.clone().unbind()),
    }))
}

impl Foreign for Family {
    fn name(&self) -> &str {
        &self.name
    }

    fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    fn build(&self, parameters: &BTreeMap<String, f64>) -> Result<Arc<dyn Regularizer>, String> {
        let build = |py: Python<'_>| {
            let object = self.object.bind(py).call_method1("build", (parameters,))?;
            let ridge = Weight::try_from(object.getattr("ridge")?.extract::<f64>()?)
                .map_err(|error| PyValueError::new_err(format!("in `ridge`, {error}")))?;
            Ok(Member {
                ridge,
                is_convex: object.getattr("convex")?.extract()?,
                object: object.unbind(),
            })
        };
        let built = call(|py| Ok(build(py).map_err(|error| Raised::new(py, error).traceback)));
        Ok(Arc::new(built?))
    }
}

/// The Python side's `Member`.
#[derive(Debug)]
struct Member {
    object: Py<PyAny>,
    ridge: Weight,
    is_convex: bool,
}

fn to_array<'py>(py: Python<'py>, weights: &Block) -> PyResult<Array<'py>> {
    PyArray1::from_slice(py, weights.as_slice()).reshape([weights.rows(), weights.columns()])
}

impl Regularizer for Member {
    fn value(&self, weights: &Block) -> f64 {
        call(|py| self.object.bind(py).call_method1("value", (to_array(py, weights)?,))?.extract())
    }

    fn prox(&self, weights: &mut Block, step: f64) {
        call(|py| {
            let result =
                self.object.bind(py).call_method1("prox", (to_array(py, weights)?, step))?;
            let result: PyReadonlyArray2<'_, f64> = result.extract()?;
            let entries = weights.as_mut_slice().iter_mut().zip(result.as_array());
            entries.for_each(|(weight, new)| *weight = *new);
            Ok(())
        });
    }

    fn ridge(&self) -> Weight {
        self.ridge
    }

    fn is_convex(&self) -> bool {
        self.is_convex
    }
}

/// The regularizers in a Python file, for an experiment.
pub(crate) fn load(path: &Path) -> Result<Vec<Arc<dyn Foreign>>, String> {
    Python::attach(|py| {
        let load = || {
            let families = py.import(MODULE)?.call_method1("load", (path,))?;
            families.try_iter()?.map(|object| family(&object?)).collect::<PyResult<_>>()
        };
        load().map_err(|error| Raised::new(py, error).traceback)
    })
}

/// The Python side's `Given`: a spec, and the family that it names.
pub(crate) fn given(given: &Bound<'_, PyAny>) -> PyResult<(String, Vec<Arc<dyn Foreign>>)> {
    Ok((given.getattr("text")?.extract()?, vec![family(&given.getattr("family")?)?]))
}

/// Each property that the harness tests of a regularizer, with a case where it fails.
#[pyfunction]
pub(crate) fn check(
    py: Python<'_>,
    given: Bound<'_, PyAny>,
) -> PyResult<Vec<(&'static str, Option<String>)>> {
    let spec = match given.extract::<String>() {
        Ok(text) => {
            let entry = regularizers::registered().into_iter().find(|entry| entry.name() == text);
            entry.map_or(text.as_str(), |entry| entry.example()).parse()
        }
        Err(_) => self::given(&given).map(|(text, family)| Spec::among(&text, &family))?,
    };
    let regularizer = spec
        .and_then(|spec| spec.on_examples().build())
        .map_err(|error| PyValueError::new_err(error.to_string()))?;

    let findings = crate::work::run(py, Some(1), move || Ok(regularizers::check(&regularizer)))?;
    Ok(findings.into_iter().map(|finding| (finding.property, finding.failure)).collect())
}
