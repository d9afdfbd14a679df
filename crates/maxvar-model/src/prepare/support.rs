//! The settings that do not go together, each with its reason.

use maxvar::g_steps;
use maxvar::regularizers::Spec;

use super::recipe::Recipe;
use crate::error::require;
use crate::solver::Chosen;
use crate::{Result, Settings, Views};

/// `recipes` and `specs` are those of all views.
pub(super) fn require_supported(
    views: &Views,
    settings: &Settings,
    recipes: &[Recipe],
    specs: &[Spec],
    g_step: Option<&g_steps::Spec>,
    chosen: &Chosen,
) -> Result<()> {
    let is_alone = views.share.is_whole();
    require(is_alone || specs.iter().all(|spec| spec.sources().is_empty()), || {
        "side information is checked against the features of all views, so it needs them in one \
         process; leave out mpirun"
            .into()
    })?;
    if recipes.iter().any(|recipe| recipe.kernel.is_some()) {
        require(is_alone, || {
            "the model of a kernel holds rows of its view, and no view's numbers travel between \
             processes; leave out mpirun"
                .into()
        })?;
        require(views.covariates.is_none(), || {
            "--covariates takes out linear effects, and a kernel would still find the others; \
             leave out one of the two"
                .into()
        })?;
        require(settings.bootstrap == 0, || {
            "a kernel's weights belong to its landmarks, and each resample has others, so they get \
             no intervals; leave out --bootstrap"
                .into()
        })?;
    }
    if let Some(step) = g_step {
        require(is_alone, || {
            "a step on G needs all the views in one process; leave out mpirun".into()
        })?;
        require(views.is_complete(), || {
            "a step on G needs every entity in every view, since G'G = I does not hold otherwise; \
             keep the rows that all views have, or pass `--missing mean` for missing cells"
                .into()
        })?;
        if !step.suits(chosen.solver.as_ref()) {
            return Err(maxvar::Error::NeedsFreeG { solver: chosen.name }.into());
        }
    }
    Ok(())
}
