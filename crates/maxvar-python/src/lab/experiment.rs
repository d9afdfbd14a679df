//! An experiment, for `_experiment.py`.

use std::path::PathBuf;

use maxvar_lab::{Change, Environment, Point, Profile, Recomputer};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::source::known;
use crate::errors::invalid;

#[pyclass(frozen, module = "maxvar._native")]
pub(crate) struct Experiment {
    own: maxvar_lab::Experiment,
    /// The command that runs it.
    #[pyo3(get)]
    command: &'static str,
}

#[pymethods]
impl Experiment {
    #[new]
    fn new(name: &str, profile: &str, changes: Vec<String>) -> PyResult<Self> {
        let found = Profile::ALL.iter().find(|known| known.as_str() == profile);
        let profile = found.ok_or_else(|| {
            invalid(maxvar::suggest(
                "profile",
                profile,
                Profile::ALL.iter().map(|own| own.as_str()),
            ))
        })?;
        let changes = changes
            .iter()
            .map(|text| text.parse())
            .collect::<Result<Vec<Change>, _>>()
            .map_err(invalid)?;
        maxvar_lab::internal::set_loader(super::load);
        let (own, command) = maxvar_cli::experiment(name, *profile).map_err(invalid)?;
        Ok(Self { own: own.with(&changes).map_err(invalid)?, command })
    }

    #[getter]
    fn name(&self) -> &str {
        &self.own.name
    }

    fn data<'py>(
        &self,
        py: Python<'py>,
        point: Point,
        trial: usize,
        results: PathBuf,
    ) -> PyResult<Bound<'py, PyDict>> {
        let load =
            || Recomputer::new(&self.own, &Environment::default(), &results).data(&point, trial);
        known(py, &py.detach(load).map_err(invalid)?, |_| Ok(true))
    }
}
