//! `maxvar data fetch` downloads the public sets into the cache folder, which `MAXVAR_CACHE` moves.
//! It checks each file against the SHA-256 in a manifest of `crates/maxvar-fetch`, which also has
//! the sources, credits and terms. It retries and resumes, and waits as long as a server's
//! `Retry-After` asks, up to 10 minutes.
//!
//! `--mirror DIR` or `MAXVAR_MIRROR` takes the files from a folder instead. The text of Tables 5
//! and 6 must be laid out as `OWNER/REPO/PATH`. The other sets may also be in a folder named for
//! each, or loose, and such a folder may lie one level down. HTTPS trusts only the bundled public
//! roots, so behind an intercepting proxy use a mirror.

use std::path::{Path, PathBuf};

use maxvar_fetch::Manifest;

use super::text::corpus_folder;
use crate::common::environment::Environment;
use crate::common::error::Failure;

/// What `maxvar data fetch` calls some sets.
#[derive(Clone, Copy)]
pub(super) enum Collection {
    Labelled,
    Parallel,
    Sparse,
}

impl Collection {
    /// The folder that has all the `paths` of this `set`. In a mirror that is its `usual` one, any
    /// that is named for the set at the top or one level down, or the mirror itself. Then comes the cache.
    pub(super) fn find(
        self,
        set: &str,
        usual: &Path,
        paths: &[PathBuf],
        environment: &Environment,
    ) -> Result<PathBuf, Failure> {
        let mut places = Vec::new();
        if let Some(mirror) = &environment.mirror {
            places.push(mirror.join(usual));
            let mut inner = Vec::from_iter(
                std::fs::read_dir(mirror).into_iter().flatten().flatten().map(|entry| entry.path()),
            );
            inner.sort();
            for folder in [mirror].into_iter().chain(&inner) {
                places.extend([folder.join(set), folder.join(set.to_lowercase()), folder.clone()]);
            }
        }
        places.extend(corpus_folder(environment).map(|cache| cache.join(usual)));
        let has_all = |place: &PathBuf| {
            paths.iter().all(|path| maxvar_io::file_of(&place.join(path)).is_file())
        };
        places.into_iter().find(has_all).ok_or_else(|| {
            let (name, manifest) = match self {
                Self::Labelled => ("labelled", Manifest::labelled()),
                Self::Parallel => ("parallel", Manifest::parallel()),
                Self::Sparse => ("sparse", Manifest::sparse()),
            };
            let megabytes = manifest.size() / 1_000_000;
            format!(
                "the {name} set {set} is missing. Download the sets ({megabytes} MB) with `just data {name}` or \
                 `maxvar data fetch {name}`, or name a folder that has them with --mirror or MAXVAR_MIRROR"
            )
            .into()
        })
    }
}
