//! `data fetch`.

use std::path::Path;

use maxvar_fetch::{Error, Event, Fetcher, Manifest, Origin, Summary};
use maxvar_lab::Environment;
use maxvar_lab::internal::corpus_folder;

use crate::common::Mirror;
use crate::progress::bar;
use crate::stop::{Stop, log, print};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Collection {
    /// The corpus, dictionaries and tasks of Tables 5 and 6
    Text,
    /// The labelled sets of the real-data benchmark
    Labelled,
    /// Multi30k, for `ablate languages`
    Parallel,
    /// Multi30k and SNARE-seq, which are large and sparse
    Sparse,
}

/// Without a `collection` it takes the text and Multi30k, or whichever of them a mirror has.
pub(crate) fn run(collection: Option<Collection>, mirror: Mirror) -> Result<(), Stop> {
    let manifests = match collection {
        None => vec![Manifest::embedded(), Manifest::parallel()],
        Some(Collection::Text) => vec![Manifest::embedded()],
        Some(Collection::Labelled) => vec![Manifest::labelled()],
        Some(Collection::Parallel) => vec![Manifest::parallel()],
        Some(Collection::Sparse) => vec![Manifest::sparse()],
    };
    let folder = corpus_folder(&Environment::default()).map_err(Stop::bad_input)?;
    if let Some(mirror) = mirror.folder.as_ref().filter(|folder| !folder.is_dir()) {
        return Err(Stop::bad_input(format!(
            "the mirror {} is not a folder; unpack it, and name the folder",
            mirror.display()
        )));
    }
    let fetcher = Fetcher::new(mirror.folder.map_or_else(Origin::github, Origin::Mirror));
    let (mut all, mut absent) = (Summary::default(), Vec::new());
    for manifest in &manifests {
        let count: usize = manifest.sources().iter().map(|source| source.files.len()).sum();
        match fetch(&fetcher, manifest, &folder) {
            Ok(summary) => {
                all.fetched += summary.fetched;
                all.skipped += summary.skipped;
            }
            Err(error @ Error::NotInMirror { .. }) if manifest.missing(&folder).len() == count => {
                absent.push(error);
            }
            Err(error) => return Err(Stop::failed(error)),
        }
    }
    if absent.len() == manifests.len() {
        return Err(Stop::failed(&absent[0]));
    }
    absent.iter().for_each(|error| log(&format!("warning: one collection is left out: {error}")));
    print(&format!(
        "{} files fetched and {} already there, in {}",
        all.fetched,
        all.skipped,
        folder.display()
    ))
}

/// With its credits first, and a progress bar.
fn fetch(fetcher: &Fetcher, manifest: &Manifest, folder: &Path) -> Result<Summary, Error> {
    for source in manifest.sources() {
        log(&format!("{}: {} ({})", source.repository, source.content, source.terms));
    }

    let bar = bar("[{bar:24}] {bytes}/{total_bytes}, about {eta} left {wide_msg}", manifest.size());
    let mut tenths = 0;
    let show = |event: Event<'_>| match event {
        Event::Progress { file, done, total } => {
            bar.set_position(done);
            bar.set_message(file.to_owned());
            if bar.is_hidden() && 10 * done / total > tenths {
                tenths = 10 * done / total;
                log(&format!("{} of {} MB", done / 1_000_000, total / 1_000_000));
            }
        }
        Event::Retry { file, cause } => {
            bar.suspend(|| log(&format!("trying {file} again: {cause}")))
        }
        Event::Waiting => bar.suspend(|| log("waiting for another fetch into this folder")),
        _ => {}
    };
    let fetched = fetcher.fetch(manifest, folder, show);
    bar.finish_and_clear();
    fetched
}
