//! `data fetch`.

use maxvar_fetch::{Event, Fetcher, Manifest, Origin};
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
    /// Multi30k and SNARE-seq, which are large and sparse
    Sparse,
}

pub(crate) fn run(collection: Collection, mirror: Mirror) -> Result<(), Stop> {
    let manifest = match collection {
        Collection::Text => Manifest::embedded(),
        Collection::Labelled => Manifest::labelled(),
        Collection::Sparse => Manifest::sparse(),
    };
    let folder = corpus_folder(&Environment::default()).map_err(Stop::bad_input)?;
    if let Some(mirror) = mirror.folder.as_ref().filter(|folder| !folder.is_dir()) {
        return Err(Stop::bad_input(format!(
            "the mirror {} is not a folder; unpack it, and name the folder",
            mirror.display()
        )));
    }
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
    let fetched = Fetcher::new(mirror.folder.map_or_else(Origin::github, Origin::Mirror))
        .fetch(&manifest, &folder, show);
    bar.finish_and_clear();
    let summary = fetched.map_err(Stop::failed)?;
    print(&format!(
        "{} files fetched and {} already there, in {}",
        summary.fetched,
        summary.skipped,
        folder.display()
    ))
}
