//! A method's regularizers, step on `G` and kernels, checked against its solver.

use std::sync::Arc;

use maxvar::g_steps;
use maxvar::regularizers::{Foreign, Spec};
use maxvar::solvers::Solver;
use maxvar_model::Settings;

use super::Name;
use super::document::Fault;
use super::schema::Count;
use crate::cell::sample;
use crate::kernel::Kernels;

/// `name` is the solver's.
pub(super) fn regularizer(
    text: &Name,
    foreign: &[Arc<dyn Foreign>],
    name: &str,
    solver: &dyn Solver,
) -> Result<Spec, Fault> {
    let spec = Spec::among(text.as_str(), foreign).map_err(|error| text.fault(error))?;
    // Foreign code runs only in a trial, so that an error in it fails its cells alone.
    let is_ridge = spec.foreign().is_none()
        && sample(&spec).map_err(|error| text.fault(error))?.is_only_ridge();
    if !is_ridge && solver.needs_ridge() {
        return Err(text.fault(format!(
            "the solver `{name}` handles only `none` and `ridge`; use altmaxvar for `{spec}`"
        )));
    }
    Ok(spec)
}

/// `none` is the paper's step, so that an axis can sweep both.
pub(super) fn g_step(
    text: &Name,
    name: &'static str,
    solver: &dyn Solver,
) -> Result<Option<g_steps::Spec>, Fault> {
    if text.as_str() == "none" {
        return Ok(None);
    }
    let spec: g_steps::Spec = text.as_str().parse().map_err(|error| text.fault(error))?;
    if !spec.suits(solver) {
        return Err(text.fault(maxvar::Error::NeedsFreeG { solver: name }));
    }
    Ok(Some(spec))
}

/// `None` if every view is linear.
pub(super) fn kernels(
    texts: &[Name],
    landmarks: Option<Count>,
    regularizers: &[Spec],
) -> Result<Option<Kernels>, Fault> {
    let kernels = Kernels {
        specs: texts.iter().map(|text| text.as_str().into()).collect(),
        landmarks: landmarks.map_or(Settings::new(1).landmarks, |count| count.0),
    };
    let Some(first) = (0..texts.len()).find(|&view| !kernels.is_linear(view)) else {
        return Ok(None);
    };
    let first = &texts[first];
    kernels.settings(1).check_preparations().map_err(|error| first.fault(error))?;
    let views = 0..texts.len().max(regularizers.len());
    let mut mapped =
        regularizers.iter().cycle().zip(views).filter(|&(_, view)| !kernels.is_linear(view));
    match mapped.find(|(spec, _)| !spec.sources().is_empty()) {
        Some((spec, _)) => Err(first.fault(format!(
            "`{spec}` uses what is known of the features, and a view with a kernel has a weight for \
             each landmark instead; give that view the kernel `none`, or a `ridge`"
        ))),
        None => Ok(Some(kernels)),
    }
}
