//! Our errors as Python's exceptions.

use std::io;

use maxvar_model::Error;
use pyo3::PyErr;
use pyo3::exceptions::{PyFileExistsError, PyMemoryError, PyRuntimeError, PyValueError};

use crate::method::ARGUMENTS;

pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.words(ARGUMENTS);
    match &error {
        Error::Memory { .. } => PyMemoryError::new_err(message),
        Error::File(maxvar_io::Error::Exists { .. } | maxvar_io::Error::InTheWay { .. }) => {
            PyFileExistsError::new_err(message)
        }
        // The kind decides which of `OSError`'s subclasses it is.
        Error::File(
            maxvar_io::Error::Read { cause, .. } | maxvar_io::Error::Write { cause, .. },
        ) => io::Error::new(cause.kind(), message).into(),
        _ if error.is_bad_input() => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

pub(crate) fn invalid(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}
