//! Parallel text in made-up languages, which needs no download.

use maxvar_text::translations;
use serde::Deserialize;

use super::parallel::{Language, counted};
use super::split::preparation;
use super::{Context, Dataset, Source, Truth};
use crate::common::error::Failure;
use crate::common::texts::Texts;

crate::register_source!(
    GeneratedParallel,
    "generated-parallel",
    "word counts of made-up sentences and their translations"
);

/// Parallel text in made-up languages. It needs no download.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GeneratedParallel {
    /// The sentences to fit.
    rows: usize,
    /// Further sentences, which are not fitted.
    #[serde(default)]
    held_out: usize,
    /// The meanings that the sentences are made of.
    concepts: usize,
    /// The number of views.
    languages: usize,
    /// As for `parallel`.
    min_count: Option<usize>,
    /// Preparations, as one text or a list with one per view. They are learnt on the fitted rows.
    #[serde(default)]
    prepare: Texts,
}

impl GeneratedParallel {
    /// The [`Source::miniature`] of any parallel text.
    pub(super) fn tiny(prepare: Texts) -> Box<dyn Source> {
        Box::new(Self {
            rows: 40,
            held_out: 10,
            concepts: 20,
            languages: 2,
            min_count: None,
            prepare,
        })
    }
}

impl Source for GeneratedParallel {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[(Truth::HeldOut, self.held_out > 0)])
    }

    fn load(&self, seed: u64, _context: Context<'_>) -> Result<Dataset, Failure> {
        let texts = translations(self.rows + self.held_out, self.concepts, self.languages, seed);
        let language = |(number, mut fitted): (usize, Vec<String>)| {
            let held_out = fitted.split_off(self.rows);
            Language { name: format!("language {number}"), fitted, held_out }
        };
        let languages = Vec::from_iter((1..).zip(texts).map(language));
        counted(&languages, self.min_count.unwrap_or(1), &self.prepare, seed)
    }

    fn check(&self) -> Result<(), Failure> {
        for (key, value, range) in [
            ("rows", self.rows, 2..=1_000_000),
            ("held_out", self.held_out, 0..=1_000_000),
            ("concepts", self.concepts, 1..=1_000_000),
            ("languages", self.languages, 2..=20),
        ] {
            if !range.contains(&value) {
                let (least, most) = range.into_inner();
                return Err(format!("`{key}` is {value}; it must be {least} to {most}").into());
            }
        }
        preparation(&self.prepare).map(drop)
    }

    fn miniature(&self) -> Option<Box<dyn Source>> {
        (self.prepare.0.len() <= 1).then(|| Self::tiny(self.prepare.clone()))
    }
}
