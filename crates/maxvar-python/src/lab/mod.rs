//! An experiment's Python file, as the lab's [`Script`]. `_parts.py` has the other side.

pub(crate) mod experiment;
mod method;
mod metric;
mod source;

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use maxvar_lab::internal::{Method, Part, Script};
use maxvar_lab::metrics::Info;
use maxvar_lab::sources::Source;
use pyo3::prelude::*;

use crate::calls::attempt;
use crate::regularizers::family;

/// The Python side's `Part`, or what that makes for one role.
#[derive(Debug)]
struct Defined {
    name: String,
    is_own: bool,
    fingerprint: String,
    object: AssertUnwindSafe<Py<PyAny>>,
}

pub(crate) fn load(path: &Path) -> Result<Script, String> {
    let load = |py: Python<'_>| {
        let loaded = py.import("maxvar._parts")?.call_method1("load", (path,))?;
        let (families, parts): (Vec<Bound<'_, PyAny>>, Vec<Bound<'_, PyAny>>) = loaded.extract()?;
        let part = |object: Bound<'_, PyAny>| -> PyResult<Arc<dyn Part>> {
            Ok(Arc::new(Defined {
                name: object.getattr("name")?.extract()?,
                is_own: object.getattr("is_own")?.extract()?,
                fingerprint: object.getattr("fingerprint")?.extract()?,
                object: AssertUnwindSafe(object.unbind()),
            }))
        };
        Ok(Script {
            regularizers: families.iter().map(family).collect::<PyResult<_>>()?,
            parts: parts.into_iter().map(part).collect::<PyResult<_>>()?,
        })
    };
    attempt(load).map_err(|failure| failure.to_string())
}

impl Defined {
    /// This part in a `role`, with these `keys`.
    fn cast(&self, role: &str, keys: &toml::Table) -> Result<Self, String> {
        let cast = |py: Python<'_>| self.object.call_method1(py, role, (keys.to_string(),));
        let object = AssertUnwindSafe(attempt(cast).map_err(|failure| failure.to_string())?);
        Ok(Self {
            name: self.name.clone(),
            is_own: self.is_own,
            fingerprint: self.fingerprint.clone(),
            object,
        })
    }

    /// Whether its function has an argument of this `name`.
    fn wants(&self, py: Python<'_>, name: &str) -> PyResult<bool> {
        self.object.bind(py).getattr("wanted")?.contains(name)
    }
}

impl Part for Defined {
    fn name(&self) -> &str {
        &self.name
    }

    fn is_own(&self) -> bool {
        self.is_own
    }

    fn method(&self, keys: toml::Table) -> Result<Arc<dyn Method>, String> {
        Ok(Arc::new(self.cast("method", &keys)?))
    }

    fn source(&self, keys: toml::Table) -> Result<Box<dyn Source>, String> {
        Ok(Box::new(self.cast("source", &keys)?))
    }

    fn metric(&self) -> Result<Info, String> {
        metric::info(self.cast("metric", &toml::Table::new())?)
    }
}
