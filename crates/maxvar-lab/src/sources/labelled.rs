//! The public labelled sets of the real-data benchmark.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use maxvar::{Shape, suggest};
use serde::Deserialize;

use super::files::{Files, Place};
use super::generated_classes::GeneratedClasses;
use super::public::Collection;
use super::{Context, Dataset, Source, Truth};
use crate::common::error::Failure;
use crate::common::texts::Texts;

crate::register_source!(
    Labelled,
    "labelled",
    "a public labelled set, from `maxvar data fetch labelled`"
);

/// One of the public labelled sets, which `maxvar data fetch labelled` downloads. SNARE-seq comes
/// with `sparse`.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Labelled {
    /// Its name, as `experiments/ablations/real-data.toml` lists them.
    set: String,
    /// Preparations, as one text or a list with one per view. They are learnt on the fitted rows.
    #[serde(default)]
    prepare: Texts,
    /// The share of the rows that each trial draws and does not fit, from 0 to 0.8.
    #[serde(default)]
    held_out_share: f64,
    /// As for `files`.
    #[serde(default)]
    decoys: bool,
}

/// An entry of `labelled.toml`.
#[derive(Deserialize)]
struct Set {
    /// Where its files are in a mirror.
    folder: PathBuf,
    /// Whether it is fetched with the large, sparse sets.
    #[serde(default)]
    sparse: bool,
    files: Files,
}

impl Labelled {
    fn set(&self) -> Result<Set, Failure> {
        let mut sets: IndexMap<String, Set> = toml::from_str(include_str!("labelled.toml"))?;
        let mut set = sets.shift_remove(&self.set).ok_or_else(|| {
            format!("in `set`, {}", suggest("set", &self.set, sets.keys().map(String::as_str)))
        })?;
        set.files.prepare = self.prepare.clone();
        set.files.decoys = self.decoys;
        Ok(set)
    }

    /// The set's files, and the folder that has them.
    fn find(&self, context: Context<'_>) -> Result<(Files, PathBuf), Failure> {
        let Set { folder, sparse, files } = self.set()?;
        let collection = if sparse { Collection::Sparse } else { Collection::Labelled };
        let paths = Vec::from_iter(files.paths.iter().chain(&files.labels).cloned());
        Ok((files, collection.find(&self.set, &folder, &paths, context.environment)?))
    }
}

impl Source for Labelled {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[
            (Truth::Labels, true),
            (Truth::HeldOut, self.held_out_share > 0.0),
            (Truth::Outlying, self.decoys),
        ])
    }

    fn load(&self, seed: u64, context: Context<'_>) -> Result<Dataset, Failure> {
        let (files, folder) = self.find(context)?;
        files.draw(Place::new(&folder, context), seed, |rows| {
            (self.held_out_share * rows as f64).round() as usize
        })
    }

    fn check(&self) -> Result<(), Failure> {
        if !(0.0..=0.8).contains(&self.held_out_share) {
            return Err(format!(
                "`held_out_share` is {}; it must be 0 to 0.8",
                self.held_out_share
            )
            .into());
        }
        self.set()?.files.check()
    }

    fn fingerprint(&self, context: Context<'_>) -> Result<String, Failure> {
        let (files, folder) = self.find(context)?;
        files.digest(Place::new(&folder, context))
    }

    fn measure(&self, context: Context<'_>) -> Option<Vec<Shape>> {
        let (files, folder) = self.find(context).ok()?;
        files.sizes(Place::new(&folder, context))
    }

    fn miniature(&self) -> Option<Box<dyn Source>> {
        (self.prepare.0.len() == 1)
            .then(|| GeneratedClasses::tiny(self.prepare.clone(), self.decoys))
    }

    fn overlap(&self, _folder: &Path) -> f64 {
        self.held_out_share / (1.0 - self.held_out_share)
    }
}
