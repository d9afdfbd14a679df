//! Keyword arguments as Rust values, with errors that name the argument.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};

/// Values by name.
#[derive(FromPyObject)]
pub(crate) struct Arguments<'py>(Bound<'py, PyDict>);

/// A type that an argument can have.
pub(crate) trait Argument: Sized {
    /// What completes "it must be".
    fn expected() -> String;
    fn read(value: &Bound<'_, PyAny>) -> Option<Self>;
}

impl<'py> Arguments<'py> {
    pub(crate) fn get<T: Argument>(&self, name: &str) -> PyResult<T> {
        let value = self.0.as_any().get_item(name)?;
        T::read(&value).ok_or_else(|| self.refuse(name, &T::expected()))
    }

    /// The value of `name`, unless there is none or it is `None`.
    pub(crate) fn given(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        Ok(self.0.get_item(name)?.filter(|value| !value.is_none()))
    }

    /// The items of a list, none for `None`, or else the one value.
    pub(crate) fn each(&self, name: &str) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let value = self.0.as_any().get_item(name)?;
        Ok(value.extract().unwrap_or_else(|_| Vec::from_iter((!value.is_none()).then_some(value))))
    }

    /// The value that goes with the word given for `name`.
    pub(crate) fn one_of<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
        let given: Option<String> = self.get(name).ok();
        let chosen = choices.iter().find(|(word, _)| Some(*word) == given.as_deref());
        chosen.map(|(_, value)| *value).ok_or_else(|| {
            let words: Vec<_> = choices.iter().map(|(word, _)| format!("'{word}'")).collect();
            self.refuse(name, &format!("one of {}", words.join(", ")))
        })
    }

    pub(crate) fn refuse(&self, name: &str, expected: &str) -> PyErr {
        match self.0.as_any().get_item(name) {
            Ok(value) => {
                PyValueError::new_err(format!("{name} is {value:?}; it must be {expected}"))
            }
            Err(error) => error,
        }
    }
}

/// To Python, `True` is the number 1. Given for a number, it is a mistake.
fn unless_bool<'a, 'py>(value: &'a Bound<'py, PyAny>) -> Option<&'a Bound<'py, PyAny>> {
    (!value.is_instance_of::<PyBool>()).then_some(value)
}

impl Argument for bool {
    fn expected() -> String {
        "True or False".into()
    }

    fn read(value: &Bound<'_, PyAny>) -> Option<Self> {
        value.extract().ok()
    }
}

impl Argument for u64 {
    fn expected() -> String {
        "a whole number, 0 or more".into()
    }

    fn read(value: &Bound<'_, PyAny>) -> Option<Self> {
        unless_bool(value)?.extract().ok()
    }
}

impl Argument for usize {
    fn expected() -> String {
        u64::expected()
    }

    fn read(value: &Bound<'_, PyAny>) -> Option<Self> {
        u64::read(value)?.try_into().ok()
    }
}

impl Argument for f64 {
    fn expected() -> String {
        "a number".into()
    }

    fn read(value: &Bound<'_, PyAny>) -> Option<Self> {
        unless_bool(value)?.extract().ok()
    }
}

impl Argument for String {
    fn expected() -> String {
        "a string".into()
    }

    fn read(value: &Bound<'_, PyAny>) -> Option<Self> {
        value.extract().ok()
    }
}

impl<T: Argument> Argument for Option<T> {
    fn expected() -> String {
        format!("{}, or None", T::expected())
    }

    fn read(value: &Bound<'_, PyAny>) -> Option<Self> {
        if value.is_none() { Some(None) } else { T::read(value).map(Some) }
    }
}
