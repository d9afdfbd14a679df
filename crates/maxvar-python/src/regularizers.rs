//! Regularizers that are written in Python. `_regularizers.py` has the other side.

use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use maxvar::regularizers::{self, Foreign, Spec};
use maxvar::{Block, Regularizer, Weight};
use numpy::PyReadonlyArray2;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::blocks::to_array;
use crate::calls::{attempt, call};
use crate::errors::invalid;

/// The Python side's `Family`.
#[derive(Debug)]
struct Family {
    name: String,
    fingerprint: String,
    object: AssertUnwindSafe<Py<PyAny>>,
}

pub(crate) fn family(object: &Bound<'_, PyAny>) -> PyResult<Arc<dyn Foreign>> {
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
        Ok(Arc::new(attempt(build).map_err(|failure| failure.to_string())?))
    }
}

/// The Python side's `Member`.
#[derive(Debug)]
struct Member {
    object: Py<PyAny>,
    ridge: Weight,
    is_convex: bool,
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

/// The Python side's `Given`: a spec, and the family that it names.
pub(crate) fn given(given: &Bound<'_, PyAny>) -> PyResult<(String, Vec<Arc<dyn Foreign>>)> {
    Ok((given.getattr("text")?.extract()?, vec![family(&given.getattr("family")?)?]))
}

/// That of a spec's text, or of a `Given`.
pub(crate) fn spec(reg: &Bound<'_, PyAny>) -> PyResult<Spec> {
    let (text, family) =
        reg.extract().map_or_else(|_| given(reg), |text| Ok((text, Vec::new())))?;
    Spec::among(&text, &family).map_err(invalid)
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
    let regularizer = spec.and_then(|spec| spec.on_examples().build()).map_err(invalid)?;

    let findings = crate::work::run(py, Some(1), move || Ok(regularizers::check(&regularizer)))?;
    Ok(findings.into_iter().map(|finding| (finding.property, finding.failure)).collect())
}
