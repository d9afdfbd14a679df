//! What to generate.

use maxvar::Shape;

use crate::Planting;
use crate::density::{Densities, Density, Noise, Power};

/// Why views could not be generated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of its range.
    #[error("`{name}` is {value}; it must be {allowed}")]
    Setting {
        /// The setting.
        name: &'static str,
        /// What it was.
        value: f64,
        /// What it may be.
        allowed: &'static str,
    },
    /// The result is not a usable view.
    #[error(transparent)]
    View(#[from] maxvar::Error),
}

/// The sizes and conventions of a set of synthetic views.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Recipe {
    pub(crate) rows: usize,
    pub(crate) held_out: usize,
    pub(crate) views: usize,
    pub(crate) features: usize,
    pub(crate) latent: usize,
    pub(crate) outlying: usize,
    pub(crate) noise: f64,
    pub(crate) signal_share: f64,
    pub(crate) density: Option<f64>,
    pub(crate) latent_density: Density,
    pub(crate) mixing_density: Density,
    pub(crate) outlying_density: Density,
    pub(crate) noise_density: Option<Density>,
    pub(crate) outlying_power: Power,
    pub(crate) scale: f64,
    pub(crate) planting: Option<Planting>,
}

impl Recipe {
    /// Three dense views of `rows` (`L`) by `features` (`M`), with `N = M` and `σ = 1`.
    pub fn new(rows: usize, features: usize) -> Self {
        Self {
            rows,
            held_out: 0,
            views: 3,
            features,
            latent: features,
            outlying: 0,
            noise: 1.0,
            signal_share: 0.5,
            density: None,
            latent_density: Density::OfFactor(1.0),
            mixing_density: Density::OfFactor(1.0),
            outlying_density: Density::OfSignal(1.0),
            noise_density: None,
            outlying_power: Power::PerEntry,
            scale: 1.0,
            planting: None,
        }
    }

    /// `I`, the number of views.
    pub fn views(self, views: usize) -> Self {
        Self { views, ..self }
    }

    /// `N`, the columns of `Z`.
    pub fn latent(self, latent: usize) -> Self {
        Self { latent, ..self }
    }

    /// `|S|`, the outlying features that follow each view's clean ones.
    pub fn outlying(self, outlying: usize) -> Self {
        Self { outlying, ..self }
    }

    /// `σ`, the scale of the noise.
    pub fn noise(self, noise: f64) -> Self {
        Self { noise, ..self }
    }

    /// Makes the views sparse, with this share `ρ` of their entries non-zero.
    ///
    /// The noise makes up for chance in the signal's count. Without noise the density is `ρ` on average.
    pub fn density(self, density: f64) -> Self {
        Self { density: Some(density), ..self }
    }

    /// The share `s` of `ρ` that is signal and not noise. One half by default.
    ///
    /// With a share of 1 and a [`Self::noise_density`], `ρ` is the density of `Z A` alone.
    pub fn signal_share(self, signal_share: f64) -> Self {
        Self { signal_share, ..self }
    }

    /// The density of `Z` in sparse views. `Density::OfFactor(1.0)` by default.
    pub fn latent_density(self, latent_density: Density) -> Self {
        Self { latent_density, ..self }
    }

    /// The density of each `A_i` in sparse views. `Density::OfFactor(1.0)` by default.
    pub fn mixing_density(self, mixing_density: Density) -> Self {
        Self { mixing_density, ..self }
    }

    /// The density of each `O_i` in sparse views. `Density::OfSignal(1.0)` by default.
    pub fn outlying_density(self, outlying_density: Density) -> Self {
        Self { outlying_density, ..self }
    }

    /// The density of the noise in sparse views. By default it is what the signal leaves of `ρ`.
    pub fn noise_density(self, noise_density: Density) -> Self {
        Self { noise_density: Some(noise_density), ..self }
    }

    /// How the power of `O_i` is matched to that of `Z A_i` in sparse views. Per entry by default.
    pub fn outlying_power(self, outlying_power: Power) -> Self {
        Self { outlying_power, ..self }
    }

    /// Puts the clean features in groups or chains. Each column of `A_i` then has one entry, and in
    /// sparse views `Z` has the signal's density, whatever the densities of the two are set to.
    pub fn plant(self, planting: Planting) -> Self {
        Self { planting: Some(planting), ..self }
    }

    /// Multiplies each finished view by this.
    pub fn scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// Also generates this many rows that are not for fitting.
    pub fn held_out(self, held_out: usize) -> Self {
        Self { held_out, ..self }
    }

    /// Passes when every setting is in its range.
    pub fn check(&self) -> Result<(), Error> {
        let count = |name, value: usize, least| {
            (
                name,
                value as f64,
                (least..=1_000_000_000).contains(&value),
                if least == 0 { "at most 1,000,000,000" } else { "1 to 1,000,000,000" },
            )
        };
        let density = self.density.unwrap_or(0.5);
        let settings = [
            count("features", self.features, 1),
            count("rows", self.rows, 1),
            count("latent", self.latent, 1),
            count("outlying", self.outlying, 0),
            count("run", self.planting.map_or(1, Planting::length), 1),
            count("held_out", self.held_out, 0),
            ("views", self.views as f64, (1..=10_000).contains(&self.views), "1 to 10,000"),
            ("noise", self.noise, (0.0..=1e20).contains(&self.noise), "0 to 1e20"),
            ("scale", self.scale, (1e-20..=1e20).contains(&self.scale), "1e-20 to 1e20"),
            ("density", density, density > 0.0 && density < 1.0, "above 0 and below 1"),
            (
                "signal_share",
                self.signal_share,
                self.signal_share > 0.0 && self.signal_share <= 1.0,
                "above 0 and at most 1",
            ),
        ];
        match settings.into_iter().find(|(_, _, valid, _)| !valid) {
            Some((name, value, _, allowed)) => Err(Error::Setting { name, value, allowed }),
            None => self.check_densities(),
        }
    }

    fn check_densities(&self) -> Result<(), Error> {
        let Some(densities) = self.densities() else { return Ok(()) };
        let mut settings = vec![
            ("latent_density", densities.latent),
            ("mixing_density", densities.mixing),
            ("outlying_density", densities.outlying),
        ];
        if let Noise::At(noise) = densities.noise {
            settings.push(("noise_density", noise));
        }
        match settings.into_iter().find(|(_, value)| !(0.0..=1.0).contains(value)) {
            Some((name, value)) => Err(Error::Setting { name, value, allowed: "0 to 1" }),
            None => Ok(()),
        }
    }

    /// `None` for dense views.
    pub(crate) fn densities(&self) -> Option<Densities> {
        let mut recipe = *self;
        if self.planting.is_some() {
            recipe.latent_density = Density::OfSignal(1.0);
            recipe.mixing_density = Density::Exactly(1.0 / self.latent as f64);
        }
        self.density.map(|density| Densities::new(&recipe, density))
    }

    /// The sizes of the views, without generating them.
    pub fn shapes(&self) -> Result<Vec<Shape>, Error> {
        self.check()?;
        Ok(vec![self.shape(self.rows); self.views])
    }

    /// The memory that generating needs beside the views to fit.
    pub fn extra_bytes(&self) -> f64 {
        let (latent, mixing) = match self.densities() {
            Some(densities) => (3.0 * densities.latent, 3.0 * densities.mixing),
            None => (2.0, 2.0),
        };
        let rows = self.rows.max(self.held_out) as f64;
        let factors = 8.0 * self.latent as f64 * (latent * rows + mixing * self.features as f64);
        factors
            + 2.0 * self.shape(self.rows).bytes()
            + self.views as f64 * self.shape(self.held_out).bytes()
    }

    fn shape(&self, rows: usize) -> Shape {
        let columns = self.features.saturating_add(self.outlying);
        let density = self.densities().map(|densities| densities.of_view(self));
        let nonzeros =
            density.map(|density| (density * rows as f64 * columns as f64).round() as usize);
        Shape { rows, columns, nonzeros }
    }

    /// The factor that gives `O` the mean square per entry of `Z A`, from their sums of squares.
    pub(crate) fn outlying_gain(&self, clean_energy: f64, outlying_energy: f64) -> f64 {
        if outlying_energy == 0.0 {
            return 0.0;
        }
        (clean_energy / self.features as f64 * self.outlying as f64 / outlying_energy).sqrt()
    }
}
