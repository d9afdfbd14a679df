//! A source in Python, and any trial's data as Python sees it.

use std::sync::Arc;

use maxvar_lab::Failure;
use maxvar_lab::sources::{Context, Dataset, Extra, Source};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::Defined;
use crate::arrays::Numbers;
use crate::blocks::{from_view, from_views, to_view};
use crate::calls::attempt;

/// What `Source.load` returns.
#[derive(FromPyObject)]
struct Loaded<'py> {
    views: Vec<Numbers<'py>>,
    held_out: Vec<Numbers<'py>>,
    latent: Option<Numbers<'py>>,
    outlying: Option<Vec<Vec<usize>>>,
    classes: Option<(Vec<usize>, Vec<usize>)>,
    extra: Py<PyDict>,
}

impl Source for Defined {
    fn load(&self, seed: u64, _context: Context<'_>) -> Result<Dataset, Failure> {
        attempt(|py| {
            let loaded: Loaded<'_> =
                self.object.bind(py).call_method1("load", (seed,))?.extract()?;
            let mut data = Dataset::new(loaded.views.iter().map(to_view).collect::<PyResult<_>>()?);
            data.held_out = loaded.held_out.iter().map(to_view).collect::<PyResult<_>>()?;
            data.latent = loaded.latent.as_ref().map(to_view).transpose()?;
            data.extra = Some(Extra(Arc::new(loaded.extra)));
            if let Some(columns) = loaded.outlying {
                data.set_outlying(columns);
            }
            if let Some((fitted, held_out)) = loaded.classes {
                data.set_classes(fitted, held_out);
            }
            Ok(data)
        })
    }

    fn fingerprint(&self, _context: Context<'_>) -> Result<String, Failure> {
        Ok(self.fingerprint.clone())
    }
}

/// All that is known of `data`, by name. Of what is large, only what is `wanted` is copied.
pub(super) fn known<'py>(
    py: Python<'py>,
    data: &Dataset,
    wanted: impl Fn(&str) -> PyResult<bool>,
) -> PyResult<Bound<'py, PyDict>> {
    let known = PyDict::new(py);
    for (name, views) in [("views", &data.views), ("held_out", &data.held_out)] {
        if !views.is_empty() && wanted(name)? {
            known.set_item(name, from_views(py, views)?)?;
        }
    }
    if let Some(latent) = data.latent.as_ref().filter(|_| wanted("Z").unwrap_or(true)) {
        known.set_item("Z", from_view(py, latent)?)?;
    }
    if let Some(columns) = data.outlying_columns() {
        known.set_item("outlying", columns)?;
    }
    for (name, classes) in
        ["labels", "held_out_labels"].into_iter().zip(data.classes().into_iter().flatten())
    {
        if !classes.is_empty() {
            known.set_item(
                name,
                numpy::PyArray1::from_iter(py, classes.iter().map(|&class| class as i64)),
            )?;
        }
    }
    if let Some(extra) = data.extra.as_ref().and_then(|extra| extra.0.downcast_ref::<Py<PyDict>>())
    {
        known.update(extra.bind(py).as_mapping())?;
    }
    Ok(known)
}
