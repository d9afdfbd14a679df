//! Structure among the clean features: groups or chains of them.

use rand_chacha::ChaCha8Rng;

use crate::recipe::Recipe;
use crate::streams::normal;

/// The clean features lie in runs of this many, and each run carries one column of `Z`. The runs take
/// the columns in turn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Planting {
    /// Each feature of a run has a standard normal coefficient of its own.
    Groups(usize),
    /// All features of a run have the same coefficient: 1 or -1.
    Chains(usize),
}

impl Planting {
    /// The features of a run.
    pub(crate) fn length(self) -> usize {
        match self {
            Self::Groups(length) | Self::Chains(length) => length,
        }
    }

    /// The run of each of this many `clean` and `outlying` features. The outlying ones lie in runs
    /// too, so that the runs do not tell which are clean.
    pub fn runs(self, clean: usize, outlying: usize) -> Vec<usize> {
        let length = self.length().max(1);
        let later = (0..outlying).map(|at| clean.div_ceil(length) + at / length);
        (0..clean).map(|at| at / length).chain(later).collect()
    }

    /// For each clean feature, the one entry of its column of `A_i`: its row, and its value.
    pub(crate) fn mixing(self, recipe: &Recipe, rng: &mut ChaCha8Rng) -> Vec<(usize, f64)> {
        let mut sign = 1.0;
        let entry = |feature: usize| {
            let drawn = normal(rng);
            if feature.is_multiple_of(self.length()) {
                sign = drawn.signum();
            }
            let value = if matches!(self, Self::Chains(_)) { sign } else { drawn };
            (feature / self.length() % recipe.latent, value)
        };
        (0..recipe.features).map(entry).collect()
    }
}
