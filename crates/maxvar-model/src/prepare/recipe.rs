//! A view's preparations are a list of steps, such as `log,tf-idf,unit-rows`. `none` is the empty
//! list, and `auto` has one chosen.
//!
//! The steps run in order, before the centring. Each is learnt on the fitted rows alone, also
//! inside every fold and resample, and is stored for `transform`. A sparse view stays sparse. In a
//! row's length or total, a missing cell counts as the mean of the others.

use maxvar::Shape;
use maxvar_io::excerpt;

use super::kernels::KernelSpec;
use super::steps::{Step, find, preparations};
use crate::common::{Result, message};

pub(crate) const NONE: &str = "none";
const SCALE: &str = "unit-columns";

/// In place of a recipe: one is to be chosen.
pub(crate) const AUTO: &str = "auto";

#[derive(Debug, Clone, Default)]
pub(crate) struct Recipe {
    pub steps: Vec<&'static Step>,
    /// Whether `unit-columns` follows them. It is then part of the centring and scaling, so that
    /// the weights are for the columns before it.
    pub scales: bool,
    /// Whether the steps are still to be chosen.
    pub is_open: bool,
    /// What follows all that.
    pub kernel: Option<KernelSpec>,
}

impl Recipe {
    pub(crate) fn parse(text: &str, scales: bool) -> Result<Self> {
        if text.trim() == AUTO {
            return Ok(Self { scales, is_open: true, ..Self::default() });
        }
        let names = text.split(',').map(str::trim).filter(|name| !name.is_empty() && *name != NONE);
        let step = |name: &str| {
            find(name).ok_or_else(|| {
                let known: Vec<_> = preparations().into_iter().map(|(name, _)| name).collect();
                message!(
                    "there is no preparation {}; give <prepare={}>, {}, or a list from {}",
                    excerpt(name),
                    NONE,
                    AUTO,
                    known.join(", ")
                )
                .into()
            })
        };
        let mut steps: Vec<&Step> = names.map(step).collect::<Result<_>>()?;
        let ends_scaled = steps.pop_if(|step| step.name == SCALE).is_some();
        Ok(Self { steps, scales: scales || ends_scaled, ..Self::default() })
    }

    /// The columns that the solvers see, of a view with this many `features` and `rows`.
    pub(crate) fn width(&self, features: usize, rows: usize) -> usize {
        self.kernel.map_or(features, |kernel| kernel.landmarks.min(rows))
    }

    /// The size that the solvers see, of a view of this `shape` that has this many `rows`.
    pub(crate) fn shape(&self, shape: Shape, rows: usize) -> Shape {
        let columns = self.width(shape.columns, rows);
        Shape { columns, nonzeros: shape.nonzeros.filter(|_| self.kernel.is_none()), ..shape }
    }

    pub(crate) fn text(&self) -> String {
        let names = self.steps.iter().map(|step| step.name).chain(self.scales.then_some(SCALE));
        let text = names.collect::<Vec<_>>().join(",");
        if text.is_empty() { NONE.into() } else { text }
    }
}
