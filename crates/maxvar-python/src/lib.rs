//! `maxvar._native`, on which the Python package in `python/maxvar` stands.
//!
//! The Python side knows the libraries that a view can come from, and scikit-learn's conventions.
//! This side copies the numbers, and calls what the command line calls.

#![cfg(feature = "python")]

mod arguments;
mod arrays;
mod errors;
mod fit;
mod generate;
mod method;
mod model;
mod regularizers;

mod tables;

mod work;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use maxvar_model::Lineup;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{fit::fit, generate::generate, model::Model, regularizers::check};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The entities of some lists of names, and for each list, each entity's place in it.
    #[pyfunction]
    fn line_up(lists: Vec<Vec<String>>) -> (Vec<String>, Vec<Vec<Option<usize>>>) {
        let lineup = Lineup::new(&Vec::from_iter(lists.iter().map(Vec::as_slice)));
        (lineup.names, lineup.places)
    }

    /// Runs the command line, and returns its exit code. `program` starts it again.
    #[pyfunction]
    fn main(py: Python<'_>, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        maxvar_lab::internal::set_python_loader(crate::regularizers::load);
        py.detach(|| maxvar_cli::main_within(program, arguments))
    }
}
