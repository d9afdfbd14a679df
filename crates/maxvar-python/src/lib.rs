//! `maxvar._native`, on which the Python package in `python/maxvar` stands.
//!
//! The Python side knows the libraries that a view can come from, and scikit-learn's conventions.
//! This side copies the numbers, and calls what the command line calls.

#![cfg(feature = "python")]

mod arguments;
mod arrays;
mod blocks;
mod calls;
mod errors;
mod fit;
mod generate;
mod lab;
mod method;
mod model;
mod penalty;
mod regularizers;
mod solve;

mod tables;

mod work;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::ffi::OsString;

    use maxvar_io::Naming;
    use maxvar_model::{Key, Lineup, Pairing};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        fit::fit, generate::generate, lab::experiment::Experiment, model::Model, penalty::Penalty,
        regularizers::check, solve::solve,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// The entities of some lists of names, and for each list, each entity's place in it.
    #[pyfunction]
    fn line_up(lists: Vec<Vec<String>>) -> (Vec<String>, Vec<Vec<Option<usize>>>) {
        let lineup = Lineup::new(&Vec::from_iter(lists.iter().map(Vec::as_slice)));
        (lineup.names, lineup.places)
    }

    /// Some names of rows, and their heading if somebody may have chosen none.
    type Headed = (Vec<String>, Option<String>);

    /// Whether equal names of a view and of another view or a sheet mean the same entity.
    #[pyfunction]
    fn pairing(view: Headed, other: Headed, is_sheet: bool) -> &'static str {
        let naming = |(names, heading): &Headed| Naming::of(heading.as_deref(), names);
        let view = Key { names: &view.0, naming: &naming(&view) };
        let other = Key { names: &other.0, naming: &naming(&other) };
        match if is_sheet { Pairing::of_sheet(view, other) } else { Pairing::of(view, other) } {
            Pairing::Sound => "sound",
            Pairing::Doubtful => "doubtful",
            Pairing::Unsound => "unsound",
        }
    }

    /// The names of some columns, with repeats told apart as in a file.
    #[pyfunction]
    fn rename_repeats(mut names: Vec<String>) -> Vec<String> {
        maxvar_io::rename_repeats(&mut names);
        names
    }

    /// Runs the command line, and returns its exit code. `program` starts it again.
    #[pyfunction]
    fn main(py: Python<'_>, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        maxvar_lab::internal::set_loader(crate::lab::load);
        py.detach(|| maxvar_cli::main_within(program, arguments))
    }
}
