//! Where an experiment's views come from: what `source` names under `[data]`.

// One line registers a source.
mod calibration;
pub(crate) mod files;
mod generated_classes;
mod generated_parallel;
mod generated_text;
mod labelled;
mod parallel;
mod synthetic;
pub(crate) mod text;

pub(crate) mod dataset;
mod factors;
mod outlying;
mod planted;
mod public;
pub(crate) mod split;
pub(crate) mod tables;
mod truth;

use std::fmt::Debug;
use std::path::Path;

pub use dataset::{Dataset, Extra};
use maxvar::Shape;
use toml::de::{Error, ValueDeserializer};
pub use truth::Truth;

use crate::common::environment::Environment;
use crate::common::error::Failure;
use crate::common::registry::Entry;

/// Makes the views of a trial. Its fields are the other keys of `[data]`.
pub trait Source: Debug + Send + Sync {
    /// The views for the trial with this `seed`.
    fn load(&self, seed: u64, context: Context<'_>) -> Result<Dataset, Failure>;

    /// Passes when the settings are in range. It runs as the file is read, and touches no data.
    fn check(&self) -> Result<(), Failure> {
        Ok(())
    }

    /// What its data is known to lack. A metric that needs any of it is refused before the run.
    fn lacks(&self) -> Vec<Truth> {
        Vec::new()
    }

    /// Stands for the content of any input files. An error says how to get those that are missing.
    fn fingerprint(&self, _context: Context<'_>) -> Result<String, Failure> {
        Ok(String::new())
    }

    /// A tiny source with the same code and settings, whose views show when that code has changed.
    /// Without one, each sweep loads this source's own views once more to find out.
    fn miniature(&self) -> Option<Box<dyn Source>> {
        None
    }

    /// If the trials are splits of the same rows: the held-out rows over the fitted ones. Such trials
    /// are not independent, and intervals allow for that. Paths start from `folder`.
    fn overlap(&self, _folder: &Path) -> f64 {
        0.0
    }

    /// The views' sizes, if they are known without loading.
    fn shapes(&self) -> Option<Vec<Shape>> {
        None
    }

    /// The views' sizes from reading any input files, if [`Self::shapes`] does not know them. A
    /// cluster is asked for memory by these.
    fn measure(&self, _context: Context<'_>) -> Option<Vec<Shape>> {
        None
    }

    /// The memory that loading takes beside the views.
    fn extra_bytes(&self) -> f64 {
        0.0
    }
}

/// Where a source may look for files.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Context<'a> {
    /// The cache and the mirror.
    pub environment: &'a Environment,
    /// The experiment file's folder, which relative paths start from.
    pub folder: &'a Path,
    /// The folder of this profile's results.
    pub results: &'a Path,
}

#[doc(hidden)]
pub struct MakeSource(pub fn(ValueDeserializer<'_>) -> Result<Box<dyn Source>, Error>);

inventory::collect!(Entry<MakeSource>);

/// Makes a [`Source`] available to experiment files: its type, which derives `Deserialize`, its
/// name and a line for `maxvar list`.
#[macro_export]
macro_rules! register_source {
    ($type:ty, $name:expr, $about:expr $(,)?) => {
        $crate::maxvar::inventory::submit! {
            $crate::internal::Entry {
                name: $name,
                about: $about,
                make: $crate::sources::MakeSource(|keys| Ok(Box::new($crate::internal::settings::<$type>(keys)?))),
            }
        }
    };
}
