//! Pairs of views that share nothing, in the ways that real data has, or that share one factor.

use std::sync::Arc;

use maxvar_io::{Matrix, Sheet, Table};
use maxvar_model::{Method, Missing, Views};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, Poisson, StandardNormal, StudentT};
use serde::Deserialize;

use super::split::{Split, in_keys, preparation};
use super::{Context, Dataset, Source, Truth};
use crate::common::error::Failure;

crate::register_source!(
    Calibration,
    "calibration",
    "many pairs of views that share nothing, or one factor"
);

/// The rows of a group.
const GROUP: usize = 3;

/// Many pairs of views, to test the verdict on chance. The metrics `found`, `significant`,
/// `undecided`, `found_one` and `contradicted` are shares of them.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
struct Calibration {
    /// The kind of views, from the table below.
    noise: Noise,
    /// The rows of each view.
    rows: usize,
    /// The columns of each view.
    features: usize,
    /// The correlation between the best score of a view and the factor that both have; 0 for none.
    #[serde(default)]
    signal: f64,
    /// The data sets of a trial. Metrics of the verdict are shares of them, and others see the first.
    sets: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Noise {
    /// Independent normal cells.
    Normal,
    /// Student's t with 2 degrees of freedom.
    HeavyTailed,
    /// Poisson counts. A row has the same log-normal depth in both views.
    Depth,
    /// Each row comes twice.
    Repeated,
    /// The same 40% of the rows are empty in both views, and are filled with the means.
    Gaps,
    /// Both views depend on the same covariates, which are given: one for every 6 rows, and 10 at most.
    Confounded,
    /// The rows of a group are alike in each view, and the groups are given.
    Grouped,
}

fn normal(rng: &mut ChaCha8Rng) -> f64 {
    rng.sample(StandardNormal)
}

impl Calibration {
    /// The noise of one view. Each row has some numbers in `common` with the other view.
    fn noise(&self, common: &Matrix, rng: &mut ChaCha8Rng) -> Result<Matrix, Failure> {
        let Self { rows, features, .. } = *self;
        let heavy = StudentT::new(2.0)?;
        // One row of it serves a pair, a group or a covariate.
        let own = Matrix::from_fn(rows, features, |_, _| normal(rng));
        let own = |row: usize, column: usize| own.values()[row * features + column];
        Ok(Matrix::from_fn(rows, features, |row, column| match self.noise {
            Noise::Normal => own(row, column),
            Noise::HeavyTailed => heavy.sample(rng),
            Noise::Depth => {
                let rate =
                    (1.0 + 0.8 * common.values()[row * common.columns()] + own(0, column)).exp();
                Poisson::new(rate).map_or(0.0, |counts| counts.sample(rng))
            }
            Noise::Repeated => own(row / 2, column),
            Noise::Gaps if row % 5 < 2 => f64::NAN,
            Noise::Gaps => own(row, column),
            Noise::Confounded => {
                normal(rng)
                    + common.row(row).map(|(at, value)| value * own(at, column)).sum::<f64>()
            }
            Noise::Grouped => own(row / GROUP, column) + 0.5 * normal(rng),
        }))
    }

    fn draw(&self, rng: &mut ChaCha8Rng) -> Result<Views, Failure> {
        let Self { rows, features, signal, .. } = *self;
        let common = Matrix::from_fn(rows, (rows / 6).min(10), |_, _| normal(rng));
        let factor = Vec::from_iter((0..rows).map(|_| normal(rng)));
        let size = signal / ((1.0 - signal * signal) * features as f64).sqrt();
        let mut tables = Vec::new();
        for name in ["a", "b"] {
            let noise = self.noise(&common, rng)?;
            let signs = Vec::from_iter((0..features).map(|_| normal(rng).signum()));
            let cell = |row: usize, at: usize| {
                noise.values()[row * features + at] + size * factor[row] * signs[at]
            };
            tables.push(Table::new(name, Matrix::from_fn(rows, features, cell)));
        }

        let (mut method, mut context) = (Method::default(), maxvar_model::Context::default());
        method.missing = Some(Missing::Mean);
        let cells = |row: usize| match self.noise {
            Noise::Grouped => vec![(row / GROUP).to_string()],
            _ => common.row(row).map(|(_, value)| value.to_string()).collect(),
        };
        let about = match self.noise {
            Noise::Grouped => Some(&mut method.groups),
            Noise::Confounded => Some(&mut method.covariates),
            _ => None,
        };
        if let Some(key) = about {
            *key = Some("about".into());
            context.annotations.push(Sheet::new("about", (0..rows).map(cells).collect()));
        }
        Ok(method.check(context).and_then(|plan| plan.align(tables)).map_err(in_keys)?)
    }
}

impl Source for Calibration {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[])
    }

    fn load(&self, seed: u64, _context: Context<'_>) -> Result<Dataset, Failure> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(1);
        let preparation = preparation(&Default::default())?;
        let split = Split { classes: None, held_out: 0, preparation, decoys: false };
        let mut data = split.draw(&self.draw(&mut rng)?, seed)?;
        if let Some(origin) = data.origin.as_mut().and_then(Arc::get_mut) {
            origin.replicates =
                (1..self.sets).map(|_| self.draw(&mut rng)).collect::<Result<_, _>>()?;
        }
        Ok(data)
    }

    fn check(&self) -> Result<(), Failure> {
        let cells = self.rows.saturating_mul(self.features).saturating_mul(self.sets);
        if self.rows < 12 || !(1..=100_000_000).contains(&cells) {
            return Err(
                "`rows` must be 12 or more, and times `features` and `sets` 1 to 100,000,000"
                    .into(),
            );
        } else if !(0.0..1.0).contains(&self.signal) {
            return Err(format!("`signal` is {}; it must be from 0 to below 1", self.signal).into());
        }
        Ok(())
    }

    fn miniature(&self) -> Option<Box<dyn Source>> {
        Some(Box::new(Self { rows: 12, features: 3, sets: 1, ..*self }))
    }
}
