//! How many features to keep, and what selects them.

use std::sync::Arc;

use maxvar_io::excerpt;
use serde::{Deserialize, Serialize};

use super::plan::Plan;
use crate::common::{Result, message};

/// One view's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    Count(usize),
    Share(f64),
    /// The fewest that agree as well as all.
    Auto,
}

impl Keep {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let keep = match text.strip_suffix('%') {
            _ if text == "auto" => Some(Self::Auto),
            Some(percent) => {
                let percent = percent.trim().parse().ok().filter(|own| *own > 0.0 && *own <= 100.0);
                percent.map(|percent: f64| Self::Share(percent / 100.0))
            }
            None => text.parse().ok().filter(|&count| count > 0).map(Self::Count),
        };
        let refusal = message!(
            "<keep> is {}; give a whole number of features such as 20, a share up to 100% such as 10%, or auto; to vary it by view, give <*keep>",
            excerpt(text)
        );
        Ok(keep.ok_or(refusal)?)
    }

    /// Of this many `features`. A share leaves no fewer than there are `components`, and `open`
    /// is the share that stands for [`Self::Auto`].
    pub(crate) fn count(self, features: usize, components: usize, open: f64) -> usize {
        let share = match self {
            Self::Count(count) => return count.min(features),
            Self::Share(share) => share,
            Self::Auto => open,
        };
        ((share * features as f64).round() as usize).max(components).min(features)
    }
}

/// What ranks the features.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum KeepBy {
    /// A fit to all of them
    #[default]
    Fit,
    /// Their variances, after any preparation
    Variance,
    /// Chance
    Random,
}

/// What selects the features of a fit, on that fit's own rows.
#[derive(Debug, Clone)]
pub(crate) struct Selector {
    /// That of the fit to all features, with its side information read.
    pub plan: Arc<Plan>,
    /// For each view. Without them, the features are those that its regularizer keeps.
    pub counts: Vec<usize>,
    pub by: KeepBy,
    /// Whether its regularizers stay for the fit to the kept features.
    pub stays: bool,
}
