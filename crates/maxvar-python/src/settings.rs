//! The estimator's arguments as [`Settings`].
//!
//! A new argument is a line in [`read`], and a parameter of `MaxVar.__init__`.

use maxvar_lab::Environment;
use maxvar_model::{Missing, Settings};
use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::regularizers;

pub(crate) const MISSING: [(&str, Missing); 3] =
    [("error", Missing::Error), ("mask", Missing::Mask), ("mean", Missing::Mean)];

pub(crate) fn read(arguments: &Arguments<'_>) -> PyResult<Settings> {
    let components: Option<usize> = arguments.get("n_components")?;
    let mut settings = components.map_or_else(Settings::automatic, Settings::new);
    read_regularizers(arguments, &mut settings)?;
    let kernels: Vec<Option<String>> = arguments.get("kernel")?;
    settings.kernels = kernels.into_iter().map(|kernel| kernel.unwrap_or("none".into())).collect();
    settings.landmarks = arguments.get("landmarks")?;
    settings.g_step = arguments.get("g_step")?;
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
        None => components.is_none() || !settings.has_weights(),
    };
    Ok(settings)
}

/// Specs, and objects that the Python side has wrapped.
fn read_regularizers(arguments: &Arguments<'_>, settings: &mut Settings) -> PyResult<()> {
    for given in arguments.each("reg")? {
        let (text, spec) = match given.extract::<String>() {
            Ok(text) => (text, None),
            Err(_) if given.hasattr("family")? => {
                let spec = regularizers::spec(&given)?;
                (spec.to_string(), Some(spec))
            }
            Err(_) => {
                let expected = "a string, an object with value and prox, a list of those, or None";
                return Err(arguments.refuse("reg", expected));
            }
        };
        settings.regularizers.push(text);
        settings.known.regularizers.push(spec);
    }
    Ok(())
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
