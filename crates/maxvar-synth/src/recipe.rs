//! What to generate.

use maxvar::Shape;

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
    pub(crate) scale: f64,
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
            scale: 1.0,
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

    /// The share of a sparse view's non-zeros that are not noise. One half by default.
    pub fn signal_share(self, signal_share: f64) -> Self {
        Self { signal_share, ..self }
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
            None => Ok(()),
        }
    }

    /// The sizes of the views, without generating them.
    pub fn shapes(&self) -> Result<Vec<Shape>, Error> {
        self.check()?;
        Ok(vec![self.shape(self.rows); self.views])
    }

    /// The memory that generating needs beside the views to fit.
    pub fn extra_bytes(&self) -> f64 {
        let factors =
            8.0 * self.latent as f64 * (self.rows.max(self.held_out) as f64 + self.features as f64);
        let factors = factors
            * self.density.map_or(2.0, |density| 3.0 * (density / self.latent as f64).sqrt());
        factors
            + 2.0 * self.shape(self.rows).bytes()
            + self.views as f64 * self.shape(self.held_out).bytes()
    }

    fn shape(&self, rows: usize) -> Shape {
        let columns = self.features.saturating_add(self.outlying);
        let nonzeros =
            self.density.map(|density| (density * rows as f64 * columns as f64).round() as usize);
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
