//! How dense each matrix of a sparse view is.
//!
//! For a density `ρ` and a signal share `s`, the signal `Z A` has density `s ρ`. By default `Z` and
//! `A` then have `sqrt(s ρ / N)` each, `O` has `s ρ`, and the noise has the rest of `ρ`. The formulas
//! below add the correction for entries that coincide, which is of the order of `ρ²`.

use crate::Recipe;

/// The share of one matrix's entries that are not zero.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Density {
    /// This share.
    Exactly(f64),
    /// This multiple of `s ρ`, the density of the signal `Z A`.
    OfSignal(f64),
    /// This multiple of `sqrt(s ρ / N)`, the density that `Z` and `A` have by default.
    OfFactor(f64),
}

/// What the outlying features' mean square is taken over, when it is made that of `Z A`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Power {
    /// All entries, as in the paper.
    PerEntry,
    /// The non-zero entries, as in the authors' draft.
    PerNonzero,
}

/// The densities of a recipe, as numbers.
pub(crate) struct Densities {
    pub latent: f64,
    pub mixing: f64,
    pub outlying: f64,
    pub noise: Noise,
}

#[derive(Clone, Copy)]
pub(crate) enum Noise {
    Absent,
    /// As much as brings the view to this density.
    UpTo(f64),
    At(f64),
}

/// The share of places that are hit when each gets `rate` hits on average.
fn filled(rate: f64) -> f64 {
    -(-rate).exp_m1()
}

impl Densities {
    /// Those of `recipe`, whose `ρ` is `density`.
    pub(crate) fn new(recipe: &Recipe, density: f64) -> Self {
        let fills_with_signal = recipe.noise == 0.0 && recipe.noise_density.is_none();
        let share = if fills_with_signal { 1.0 } else { recipe.signal_share };
        let signal_rate = -share * (-density).ln_1p();
        let signal = filled(signal_rate);
        let factor = filled(signal_rate / recipe.latent as f64).sqrt();
        let resolve = |given: Density| match given {
            Density::Exactly(density) => density,
            Density::OfSignal(multiple) => multiple * signal,
            Density::OfFactor(multiple) => multiple * factor,
        };
        let noise = match recipe.noise_density {
            _ if recipe.noise == 0.0 => Noise::Absent,
            Some(given) => Noise::At(resolve(given)),
            None if share < 1.0 => Noise::UpTo(density),
            None => Noise::Absent,
        };
        Self {
            latent: resolve(recipe.latent_density),
            mixing: resolve(recipe.mixing_density),
            outlying: resolve(recipe.outlying_density),
            noise,
        }
    }

    /// The density of a whole view, on average.
    pub(crate) fn of_view(&self, recipe: &Recipe) -> f64 {
        let clean = filled(-(recipe.latent as f64) * (-self.latent * self.mixing).ln_1p());
        let (features, outlying) = (recipe.features as f64, recipe.outlying as f64);
        let signal = (features * clean + outlying * self.outlying) / (features + outlying);
        match self.noise {
            Noise::Absent => signal,
            Noise::UpTo(density) => density.max(signal),
            Noise::At(noise) => signal + noise * (1.0 - signal),
        }
    }
}
