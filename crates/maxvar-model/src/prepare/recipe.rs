//! A view's preparations as they are asked for, such as `log,tf-idf,unit-rows`.

use maxvar_io::excerpt;

use super::kernels::KernelSpec;
use super::steps::{Step, find, preparations};
use crate::error::require;
use crate::{Error, Result, Settings};

const NONE: &str = "none";
const SCALE: &str = "unit-columns";

/// In place of a recipe: one is to be chosen.
pub(crate) const AUTO: &str = "auto";

#[derive(Debug, Clone)]
pub(crate) struct Recipe {
    pub steps: Vec<&'static Step>,
    /// Whether `unit-columns` follows them. It is then part of the centring and scaling, so that
    /// the weights are for the columns before it.
    pub scales: bool,
    /// What follows all that.
    pub kernel: Option<KernelSpec>,
}

impl Recipe {
    /// One for each of this many `views`.
    pub(crate) fn each(settings: &Settings, views: usize) -> Result<Vec<Self>> {
        let each = texts(settings, views)?.into_iter().zip(KernelSpec::each(settings, views)?);
        each.map(|(text, kernel)| Ok(Self { kernel, ..Self::parse(text, settings.scale)? }))
            .collect()
    }

    pub(crate) fn parse(text: &str, scales: bool) -> Result<Self> {
        let names = text.split(',').map(str::trim).filter(|name| !name.is_empty() && *name != NONE);
        let step = |name: &str| {
            find(name).ok_or_else(|| {
                let known: Vec<_> = preparations().into_iter().map(|(name, _)| name).collect();
                Error::Invalid(format!(
                    "there is no preparation {}; give {NONE}, {AUTO}, or a list from {}",
                    excerpt(name),
                    known.join(", ")
                ))
            })
        };
        let mut steps: Vec<&Step> = names.map(step).collect::<Result<_>>()?;
        let ends_scaled = steps.pop_if(|step| step.name == SCALE).is_some();
        Ok(Self { steps, scales: scales || ends_scaled, kernel: None })
    }

    /// The columns that the solvers see, of a view with this many `features` and `rows`.
    pub(crate) fn width(&self, features: usize, rows: usize) -> usize {
        self.kernel.map_or(features, |kernel| kernel.landmarks.min(rows))
    }

    pub(crate) fn text(&self) -> String {
        let names = self.steps.iter().map(|step| step.name).chain(self.scales.then_some(SCALE));
        let text = names.collect::<Vec<_>>().join(",");
        if text.is_empty() { NONE.into() } else { text }
    }
}

/// What `settings` ask for each of this many `views`.
pub(crate) fn texts(settings: &Settings, views: usize) -> Result<Vec<&str>> {
    let given = &settings.preparations;
    require(given.len() <= 1 || given.len() == views, || {
        format!(
            "there are {views} views and {} preparations; give --prepare once, or once for each",
            given.len()
        )
    })?;
    let default = if settings.is_automatic() && !settings.scale { AUTO } else { NONE };
    Ok((0..views)
        .map(|at| given.get(at).or(given.first()).map_or(default, |text| text.trim()))
        .collect())
}
