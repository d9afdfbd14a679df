//! `generate`.

use maxvar::Shape;
use maxvar_lab::Environment;
use maxvar_model::Error;
use maxvar_synth::{Planting, Recipe};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::blocks::from_view;
use crate::work;

/// The views of `maxvar generate`: NumPy arrays, or under a `density` SciPy's compressed rows.
#[pyfunction]
pub(crate) fn generate<'py>(
    py: Python<'py>,
    arguments: Arguments<'_>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let recipe = recipe(&arguments)?;
    let seed = arguments.get("random_state")?;
    let shapes = recipe.shapes().map_err(|error| PyValueError::new_err(error.to_string()))?;
    let needed = 2.0 * shapes.iter().map(Shape::bytes).sum::<f64>() + recipe.extra_bytes();
    let budget = Environment::default().memory_budget;
    if needed > budget {
        return Err(PyMemoryError::new_err(format!(
            "these views need about {:.0} GB, and {:.0} GB may be used; ask for fewer rows or \
             features, or give a density",
            needed / 1e9,
            budget / 1e9
        )));
    }
    let data = work::run(py, None, move || {
        recipe.generate(seed).map_err(|error| Error::Invalid(error.to_string()))
    })?;
    data.views.into_iter().map(|view| from_view(py, &view)).collect()
}

fn recipe(arguments: &Arguments<'_>) -> PyResult<Recipe> {
    let features = arguments.get("features")?;
    let density: Option<f64> = arguments.get("density")?;
    let latent: Option<usize> = arguments.get("latent")?;
    let mut recipe = Recipe::new(arguments.get("rows")?, features)
        .views(arguments.get("views")?)
        .outlying(arguments.get("outlying")?)
        .noise(arguments.get("noise")?);
    if !matches!(arguments.get::<Option<String>>("plant"), Ok(None)) {
        let run = arguments.get("run")?;
        let choices = [("groups", Planting::Groups(run)), ("chains", Planting::Chains(run))];
        recipe = recipe.plant(arguments.one_of("plant", &choices)?);
    }
    Ok(match density {
        Some(density) => recipe.latent(latent.unwrap_or(features)).density(density),
        None => recipe.latent(latent.unwrap_or(3)),
    })
}
