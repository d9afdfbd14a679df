use std::fs;
use std::path::Path;

use maxvar_fetch::{Error, Event, Fetcher, Origin, Summary};
use tempfile::tempdir;

use crate::{CONTENT, FILE, PART, folder_with, manifest};

fn copy(mirror: &Path, folder: &Path) -> Result<Summary, Error> {
    Fetcher::new(Origin::Mirror(mirror.into())).fetch(&manifest(), folder, |_| {})
}

#[test]
fn replaces_a_damaged_file_and_then_skips_it() {
    let (mirror, folder) = (folder_with(FILE, CONTENT), folder_with(FILE, &"x".repeat(56)));
    assert_eq!(copy(mirror.path(), folder.path()).unwrap().fetched, 1);
    assert_eq!(fs::read_to_string(folder.path().join(FILE)).unwrap(), CONTENT);
    assert_eq!(copy(mirror.path(), folder.path()).unwrap().skipped, 1);
}

#[test]
fn finds_a_file_that_is_loose_or_in_the_folder_of_its_set() {
    for place in ["Martínez #1.xml", "novels/Martínez #1.xml"] {
        let (mirror, folder) = (folder_with(place, CONTENT), tempdir().unwrap());
        copy(mirror.path(), folder.path()).unwrap();
        assert_eq!(fs::read_to_string(folder.path().join(FILE)).unwrap(), CONTENT);
    }
}

#[test]
fn a_bad_mirror_leaves_nothing() {
    let folder = tempdir().unwrap();
    let outcome = copy(tempdir().unwrap().path(), folder.path());
    assert!(matches!(outcome, Err(Error::NotInMirror { .. })));
    let outcome = copy(folder_with(FILE, "other").path(), folder.path());
    assert!(matches!(outcome, Err(Error::Checksum { .. })));
    assert!(!folder.path().join(FILE).exists() && !folder.path().join(PART).exists());
}

#[test]
fn waits_for_another_fetch_into_the_same_folder() {
    let (mirror, folder) = (folder_with(FILE, CONTENT), tempdir().unwrap());
    let other = fs::File::create(folder.path().join(".lock")).unwrap();
    other.lock().unwrap();
    let mut other = Some(other);
    let release = |event: Event<'_>| drop(other.take_if(|_| event == Event::Waiting));
    let fetcher = Fetcher::new(Origin::Mirror(mirror.path().into()));
    fetcher.fetch(&manifest(), folder.path(), release).unwrap();
    assert!(other.is_none());
}
