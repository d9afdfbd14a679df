//! Calls into the user's Python, and the exceptions that come of them.

use std::fmt;
use std::panic::resume_unwind;

use maxvar::solvers::Failure;
use pyo3::prelude::*;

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
        let describe = || {
            py.import("maxvar._files")?.call_method1("describe", (error.clone_ref(py),))?.extract()
        };
        Self { traceback: describe().unwrap_or_else(|_: PyErr| error.to_string()), error }
    }
}

/// Calls Python. A failure reads as the exception's traceback.
pub(crate) fn attempt<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, Failure> {
    Ok(Python::try_attach(|py| work(py).map_err(|error| Raised::new(py, error)))
        .ok_or("Python has ended")??)
}

/// The same from within a solver. An exception unwinds through that, without a panic's message.
pub(crate) fn call<T>(work: impl FnOnce(Python<'_>) -> PyResult<T>) -> T {
    attempt(work).unwrap_or_else(|failure| resume_unwind(Box::new(failure)))
}

/// The exception that ended some work by unwinding. Any other panic goes on.
pub(crate) fn raised(payload: Box<dyn std::any::Any + Send>) -> PyErr {
    match payload.downcast::<Failure>().map(|failure| failure.downcast::<Raised>()) {
        Ok(Ok(raised)) => raised.error,
        Ok(Err(other)) => resume_unwind(Box::new(other)),
        Err(panic) => resume_unwind(panic),
    }
}
