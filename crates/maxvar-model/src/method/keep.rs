//! `--keep` says how many features each view keeps.
//!
//! | Value | Each view keeps |
//! | --- | --- |
//! | `20` | 20 features, or all that vary if it has fewer. A `K` that is chosen is then at most 20. |
//! | `10%` | That share of its columns, and never fewer than `K`. |
//! | `auto` | The fewest that do as well on held-out rows as all. The share is halved until two in a row lose more than 0.005, and more than the standard error of that loss. |
//!
//! Under a regularizer that drops features, the number takes the place of the weight. Up to 12
//! weights are tried, each from the fit before, until each view has up to a fifth too many, and the
//! weakest are then dropped. The final fit has that weight, so it can keep fewer, unless `--refit`
//! fits a ridge instead. `--keep-by variance` and `--keep-by random` are baselines. After
//! `unit-columns` all variances tie, so the first is random too.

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
