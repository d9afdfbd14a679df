//! Labelled views that need no download: word counts and measurements of entities in classes.

use maxvar_io::{Matrix, Table};
use maxvar_model::{Missing, Views};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;

use super::split::{Split, preparation};
use super::{Context, Dataset, Source, Truth};
use crate::common::error::Failure;
use crate::common::texts::Texts;

crate::register_source!(
    GeneratedClasses,
    "generated-classes",
    "counts and measurements of entities in classes"
);

const WORDS: usize = 60;
const MEASUREMENTS: usize = 12;

/// Entities in classes, with a view of word counts and one of measurements. It needs no download.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GeneratedClasses {
    /// The rows to fit.
    rows: usize,
    /// The number of classes.
    classes: usize,
    /// Further rows, which are not fitted.
    #[serde(default)]
    held_out: usize,
    /// Preparations, as one text or a list with one per view. They are learnt on the fitted rows.
    #[serde(default)]
    prepare: Texts,
    /// As for `files`.
    #[serde(default)]
    decoys: bool,
}

impl GeneratedClasses {
    pub(super) fn tiny(prepare: Texts, decoys: bool) -> Box<dyn Source> {
        Box::new(Self { rows: 40, classes: 3, held_out: 10, prepare, decoys })
    }

    /// Documents of very different lengths. Half of their words are among their class's own.
    fn counts(&self, classes: &[usize], rng: &mut ChaCha8Rng) -> Matrix {
        let mut counts = vec![0.0; classes.len() * WORDS];
        for (row, class) in counts.chunks_mut(WORDS).zip(classes) {
            for _ in 0..2_f64.powf(rng.random_range(2.0..6.0)) as usize {
                let word = rng.random_range(0..WORDS);
                let own = (word / self.classes * self.classes + class) % WORDS;
                row[if rng.random_bool(0.5) { own } else { word }] += 1.0;
            }
        }
        Matrix::from_fn(classes.len(), WORDS, |row, word| counts[row * WORDS + word])
    }

    /// The first half of the columns depend on the class. The others are noise in larger units.
    fn measurements(&self, classes: &[usize], rng: &mut ChaCha8Rng) -> Matrix {
        let centres: Vec<f64> =
            (0..self.classes * MEASUREMENTS).map(|_| rng.random_range(-1.5..1.5)).collect();
        Matrix::from_fn(classes.len(), MEASUREMENTS, |row, column| {
            let noise = rng.random_range(-1.0..1.0);
            if 2 * column < MEASUREMENTS {
                centres[classes[row] * MEASUREMENTS + column] + noise
            } else {
                10.0 * noise
            }
        })
    }
}

impl Source for GeneratedClasses {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[
            (Truth::Labels, true),
            (Truth::HeldOut, self.held_out > 0),
            (Truth::Outlying, self.decoys),
        ])
    }

    fn load(&self, seed: u64, _context: Context<'_>) -> Result<Dataset, Failure> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(1);
        let classes: Vec<usize> =
            (0..self.rows + self.held_out).map(|row| row % self.classes).collect();
        let counts = Table::new("counts", self.counts(&classes, &mut rng));
        let measurements = Table::new("measurements", self.measurements(&classes, &mut rng));
        let views = Views::align(vec![counts, measurements], Missing::Error)?;
        let (held_out, preparation) = (self.held_out, preparation(&self.prepare)?);
        Split { classes: Some(&classes), held_out, preparation, decoys: self.decoys }
            .draw(&views, seed)
    }

    fn check(&self) -> Result<(), Failure> {
        if !(2..=WORDS).contains(&self.classes) {
            return Err(format!("`classes` is {}; it must be 2 to {WORDS}", self.classes).into());
        }
        if self.rows < self.classes || self.rows.saturating_add(self.held_out) > 1_000_000 {
            return Err(
                "`rows` must be at least `classes`, and with `held_out` at most a million".into()
            );
        }
        preparation(&self.prepare).map(drop)
    }

    fn miniature(&self) -> Option<Box<dyn Source>> {
        Some(Self::tiny(self.prepare.clone(), self.decoys))
    }
}
