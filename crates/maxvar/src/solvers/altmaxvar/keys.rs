//! AltMaxVar's settings, as experiment files and specs write them.

use serde::Deserialize;

use super::{AltMaxVar, InnerSteps};

/// The most inner steps that `steps = "solved"` takes.
const INNER_LIMIT: usize = 100_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Keys {
    /// `T`, which is 1 by default. `"solved"` takes steps until each `Q_i` is the best for the
    /// current `G`.
    steps: Option<Steps>,
    /// When a subproblem counts as solved; 1e-6 by default.
    inner_tolerance: Option<f64>,
    /// `γ`. By default it is 1 under a ridge, and 0.9999 otherwise.
    gamma: Option<f64>,
    /// The change in the cost at which it stops; 1e-4 by default.
    tolerance: Option<f64>,
    /// The most iterations; 10,000 by default.
    max_iterations: Option<usize>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`steps` must be a whole number or \"solved\"")]
enum Steps {
    Exactly(usize),
    Until(Word),
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Word {
    Solved,
}

impl From<Keys> for AltMaxVar {
    fn from(keys: Keys) -> Self {
        let default = Self::default();
        let inner = match keys.steps {
            None => default.inner,
            Some(Steps::Exactly(steps)) => InnerSteps::Exactly(steps),
            Some(Steps::Until(Word::Solved)) => InnerSteps::UntilSolved {
                tolerance: keys.inner_tolerance.unwrap_or(1e-6),
                limit: INNER_LIMIT,
            },
        };
        Self {
            inner,
            gamma: keys.gamma,
            tolerance: keys.tolerance.unwrap_or(default.tolerance),
            max_iterations: keys.max_iterations.unwrap_or(default.max_iterations),
        }
    }
}
