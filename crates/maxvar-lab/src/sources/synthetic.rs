//! The paper's synthetic views.

use maxvar::Shape;
use maxvar_synth::{Density, Planting, Power, Recipe};
use serde::Deserialize;

use super::planted::Planted;
use super::{Context, Dataset, Source, Truth};
use crate::common::error::Failure;

crate::register_source!(Synthetic, "synthetic", "the paper's generator, dense or sparse");

/// The paper's generator. Each view is `Z A_i` plus noise, with outlying features beside it.
///
/// Under `plant`, a spec can name side information in place of a file: `@groups`, `@edges` between
/// neighbours in a run, `@positions`, and `@weights`, which are 1 for a clean feature and 2 for an
/// outlying one. The outlying features lie in runs too, so only `@weights` tells which are clean.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Synthetic {
    /// `L`.
    rows: Option<usize>,
    /// `L / M`, in place of `rows`.
    rows_per_feature: Option<f64>,
    /// `M`, the clean columns of each view.
    features: usize,
    /// `N`, the columns of `Z`; `M` by default.
    latent: Option<usize>,
    /// `I`; 3 by default.
    views: Option<usize>,
    /// The outlying columns of each view; 0 by default.
    #[serde(default)]
    outlying: usize,
    /// `σ`; 1 by default.
    noise: Option<f64>,
    /// `ρ`. The default is 1, which means dense views, so that one axis can sweep both kinds.
    density: Option<f64>,
    /// The share of the non-zeros that is not noise; 0.5 by default. At 1, `ρ` is the density of `Z
    /// A` alone.
    signal_share: Option<f64>,
    /// The density of `Z`: a number, or a multiple of `signal`, which is `share * ρ`, or of
    /// `factor`, which is `sqrt(share * ρ / N)`, as in `"2 * factor"`. It is `"factor"` by default.
    latent_density: Option<GivenDensity>,
    /// The same for `A`.
    mixing_density: Option<GivenDensity>,
    /// The same for the outlying features; `"signal"` by default.
    outlying_density: Option<GivenDensity>,
    /// The same for the noise. The default, `"rest"`, is what the signal leaves of `ρ`.
    noise_density: Option<GivenDensity>,
    /// Whether the outlying features have the mean square of `Z A` per `"entry"`, which is the
    /// default, or per `"nonzero"`.
    outlying_power: Option<GivenPower>,
    /// `true` divides each view by `sqrt(L)`.
    #[serde(default)]
    divide_by_sqrt_rows: bool,
    /// Further rows, which are not fitted.
    #[serde(default)]
    held_out: usize,
    /// Puts the clean features in `"groups"` or `"chains"`. Each carries one column of `Z`, with a
    /// normal coefficient for each feature of a group, and ±1 for a whole chain. It sets the
    /// densities of `Z` and `A`.
    plant: Option<Plant>,
    /// The features of a planted group or chain; 10 by default.
    run: Option<usize>,
    /// The share of the features that change places in the side information; 0 by default.
    misplaced: Option<f64>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Plant {
    Groups,
    Chains,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "a density must be a number, or text such as \"2 * factor\"")]
enum GivenDensity {
    Number(f64),
    Words(String),
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum GivenPower {
    Entry,
    Nonzero,
}

impl GivenDensity {
    /// Whether it asks for what the signal leaves of the view's density.
    fn is_rest(&self) -> bool {
        matches!(self, Self::Words(words) if words == "rest")
    }

    fn read(&self, key: &str) -> Result<Density, Failure> {
        let words = match self {
            Self::Number(density) => return Ok(Density::Exactly(*density)),
            Self::Words(words) => words,
        };
        let (multiple, unit) = words.split_once('*').unwrap_or(("1", words));
        match (multiple.trim().parse(), unit.trim()) {
            (Ok(multiple), "signal") => Ok(Density::OfSignal(multiple)),
            (Ok(multiple), "factor") => Ok(Density::OfFactor(multiple)),
            _ => Err(format!(
                "`{key}` is \"{words}\"; give a number, \"signal\", \"factor\", or a multiple such as \"2 * factor\""
            )
            .into()),
        }
    }
}

impl Synthetic {
    fn recipe(&self) -> Result<Recipe, Failure> {
        let rows = match (self.rows, self.rows_per_feature) {
            (Some(rows), None) => rows,
            (None, Some(ratio)) => (ratio * self.features as f64).round() as usize,
            _ => return Err("give either `rows` or `rows_per_feature`".into()),
        };
        let mut recipe =
            Recipe::new(rows, self.features).outlying(self.outlying).held_out(self.held_out);
        if let Some(latent) = self.latent {
            recipe = recipe.latent(latent);
        }
        if let Some(views) = self.views {
            recipe = recipe.views(views);
        }
        if let Some(noise) = self.noise {
            recipe = recipe.noise(noise);
        }
        if self.divide_by_sqrt_rows {
            recipe = recipe.scale((rows as f64).sqrt().recip());
        }
        if let Some(planting) = self.planting()? {
            recipe = recipe.plant(planting);
        }
        match self.density {
            Some(density) => self.make_sparse(recipe, density),
            None => self.refuse_sparse_keys().map(|()| recipe),
        }
    }

    fn planting(&self) -> Result<Option<Planting>, Failure> {
        if let Some(share) = self.misplaced.filter(|share| !(0.0..=1.0).contains(share)) {
            return Err(format!("`misplaced` is {share}; it must be 0 to 1").into());
        }
        if self.plant.is_some() && (self.latent_density.is_some() || self.mixing_density.is_some())
        {
            return Err("`plant` sets `latent_density` and `mixing_density`; remove those".into());
        }
        match (self.plant, self.run.unwrap_or(10)) {
            (Some(Plant::Groups), length) => Ok(Some(Planting::Groups(length))),
            (Some(Plant::Chains), length) => Ok(Some(Planting::Chains(length))),
            (None, _) if self.run.is_none() && self.misplaced.is_none() => Ok(None),
            (None, _) => {
                Err("`run` and `misplaced` need `plant`, which is \"groups\" or \"chains\"".into())
            }
        }
    }

    fn make_sparse(&self, mut recipe: Recipe, density: f64) -> Result<Recipe, Failure> {
        if !(density > 0.0 && density <= 1.0) {
            return Err(format!("`density` is {density}; it must be above 0 and at most 1").into());
        }
        if density < 1.0 {
            recipe = recipe.density(density);
        }
        if let Some(share) = self.signal_share {
            recipe = recipe.signal_share(share);
        }
        if let Some(given) = &self.latent_density {
            recipe = recipe.latent_density(given.read("latent_density")?);
        }
        if let Some(given) = &self.mixing_density {
            recipe = recipe.mixing_density(given.read("mixing_density")?);
        }
        if let Some(given) = &self.outlying_density {
            recipe = recipe.outlying_density(given.read("outlying_density")?);
        }
        if let Some(given) = self.noise_density.as_ref().filter(|given| !given.is_rest()) {
            recipe = recipe.noise_density(given.read("noise_density")?);
        }
        Ok(recipe.outlying_power(match self.outlying_power {
            None | Some(GivenPower::Entry) => Power::PerEntry,
            Some(GivenPower::Nonzero) => Power::PerNonzero,
        }))
    }

    fn refuse_sparse_keys(&self) -> Result<(), Failure> {
        let keys = [
            ("signal_share", self.signal_share.is_some()),
            ("latent_density", self.latent_density.is_some()),
            ("mixing_density", self.mixing_density.is_some()),
            ("outlying_density", self.outlying_density.is_some()),
            ("noise_density", self.noise_density.is_some()),
            ("outlying_power", self.outlying_power.is_some()),
        ];
        match keys.into_iter().find(|(_, is_given)| *is_given) {
            Some((key, _)) => {
                Err(format!("`{key}` is for sparse views; remove it, or give a `density`").into())
            }
            None => Ok(()),
        }
    }
}

impl Source for Synthetic {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[(Truth::Outlying, true), (Truth::HeldOut, self.held_out > 0)])
    }

    fn load(&self, seed: u64, _: Context<'_>) -> Result<Dataset, Failure> {
        let data = self.recipe()?.generate(seed)?;
        let sheets = self.planting()?.map_or(Vec::new(), |planting| {
            let (runs, misplaced) =
                (planting.runs(self.features, self.outlying), self.misplaced.unwrap_or(0.0));
            Planted { clean: self.features, runs, misplaced }.sheets(seed)
        });
        Ok(Dataset {
            held_out: data.held_out,
            outlying: data.outlying,
            knows_outlying: true,
            latent: Some(data.latent),
            sheets,
            ..Dataset::new(data.views)
        })
    }

    fn check(&self) -> Result<(), Failure> {
        Ok(self.recipe()?.check()?)
    }

    fn miniature(&self) -> Option<Box<dyn Source>> {
        Some(Box::new(Self {
            rows: Some(50),
            rows_per_feature: None,
            features: 40,
            latent: self.latent.map(|_| 30),
            outlying: self.outlying.min(10),
            density: self.density.map(|density| density.max(0.05)),
            held_out: self.held_out.min(10),
            ..self.clone()
        }))
    }

    fn shapes(&self) -> Option<Vec<Shape>> {
        self.recipe().ok()?.shapes().ok()
    }

    fn extra_bytes(&self) -> f64 {
        self.recipe().map_or(0.0, |recipe| recipe.extra_bytes())
    }
}
