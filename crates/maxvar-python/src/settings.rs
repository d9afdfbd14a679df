//! The estimator's arguments as [`Settings`].
//!
//! A new argument is a line in [`read`], and a parameter of `MaxVar.__init__`.

use maxvar::regularizers::Spec;
use maxvar_lab::Environment;
use maxvar_model::{Missing, Settings};
use pyo3::prelude::*;

use crate::arguments::Arguments;

pub(crate) const MISSING: [(&str, Missing); 3] =
    [("error", Missing::Error), ("mask", Missing::Mask), ("mean", Missing::Mean)];

pub(crate) fn read(arguments: &Arguments<'_>) -> PyResult<Settings> {
    let components: Option<usize> = arguments.get("n_components")?;
    let mut settings = components.map_or_else(Settings::automatic, Settings::new);
    settings.regularizers = arguments.get("reg")?;
    settings.preparations = arguments.get("prepare")?;
    settings.view_weights = arguments.get("view_weights")?;
    settings.center = arguments.get("center")?;
    settings.scale = arguments.get("scale")?;
    settings.folds = arguments.get("cv")?;
    settings.permutations = arguments.get("permutations")?;
    settings.bootstrap = arguments.get("bootstrap")?;
    settings.solver_spec = Some(arguments.get("solver")?);
    settings.tolerance = arguments.get("tol")?;
    settings.max_iterations = arguments.get("max_iter")?;
    settings.rank = arguments.get("rank")?;
    settings.seed = arguments.get::<Option<u64>>("random_state")?.unwrap_or_default();
    settings.memory_budget = memory_budget(arguments)?;
    settings.auto = match arguments.get("auto")? {
        Some(false) if components.is_none() => {
            return Err(arguments.refuse("n_components", "a number under auto=False"));
        }
        Some(auto) => auto,
        None => components.is_none() || !have_weights(&settings.regularizers),
    };
    Ok(settings)
}

/// Whether there are regularizers, and none leaves its weight open.
fn have_weights(regularizers: &[String]) -> bool {
    !regularizers.is_empty() && regularizers.iter().all(|text| text.parse::<Spec>().is_ok())
}

/// In bytes.
pub(crate) fn memory_budget(arguments: &Arguments<'_>) -> PyResult<f64> {
    match arguments.get::<Option<f64>>("memory_gb")? {
        None => Ok(Environment::default().memory_budget),
        Some(size) if size > 0.0 => Ok(size * 1e9),
        Some(_) => Err(arguments.refuse("memory_gb", "above 0")),
    }
}

/// `None` for all cores.
pub(crate) fn threads(arguments: &Arguments<'_>) -> PyResult<Option<usize>> {
    match arguments.get::<Option<usize>>("threads") {
        Ok(threads @ (None | Some(1..=1024))) => Ok(threads),
        _ => Err(arguments.refuse("threads", "1 to 1024, or None for all cores")),
    }
}
