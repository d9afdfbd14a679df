//! A source: a path, and perhaps a part of what is there.

use std::path::{Path, PathBuf};

use crate::Reader;
use crate::budget::Room;
use crate::formats::{hdf5, tenx};
use crate::input::Input;

/// The endings of files with parts, by which one is known even if it is missing.
const CONTAINERS: [&str; 6] = ["mat", "npz", "xlsx", "h5", "h5ad", "h5mu"];

/// The file or folder that [`crate::read`] opens for `source`.
pub fn file_of(source: &Path) -> &Path {
    split(source).0
}

/// The files whose content [`crate::read`] reads for `source`.
pub fn files_of(source: &Path) -> Vec<PathBuf> {
    let path = file_of(source);
    match tenx::files(path) {
        Ok(files) if path.is_dir() => files.into(),
        _ => vec![path.into()],
    }
}

/// The modalities of `source`, if it is a whole MuData file. Any fault shows when it is read.
pub fn modalities_of(source: &Path) -> Vec<String> {
    let reader = Reader::default();
    let room = Room::new(&reader.budget);
    // A pipe can be read only once.
    let input = source.is_file().then(|| Input::open(source, None, &reader, &room));
    match input {
        Some(Ok(mut input)) if hdf5::is_marked(&input.head) => {
            hdf5::with_root(&mut input, |root, _| hdf5::anndata::modalities(root))
                .unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

/// The part follows the last colon before which there is a file.
pub(crate) fn split(source: &Path) -> (&Path, Option<&str>) {
    let is_container = |path: &Path| {
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        path.is_file() || CONTAINERS.iter().any(|known| ending == *known)
    };
    let Some(text) = source.to_str().filter(|_| !source.exists()) else { return (source, None) };
    // A single letter before a colon is a drive, and no folder of counts.
    let mut colons = text.rmatch_indices(':').map(|(at, _)| (Path::new(&text[..at]), at));
    let found = colons.find(|&(path, at)| is_container(path) || (at > 1 && path.is_dir()));
    found.map_or((source, None), |(path, at)| (path, Some(&text[at + 1..])))
}
