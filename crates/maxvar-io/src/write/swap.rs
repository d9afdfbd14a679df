//! Puts a staged set of files in place of the set before, so that a kill leaves one of the two.
//!
//! A folder that holds nothing else is exchanged with the staged one, in one step. Any other gets the
//! staged folder as [`NEXT`] in one step, and then its files one by one. Whoever finds that folder
//! [finishes](finish) the work before reading or writing.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::atomic::parent;
use super::record::{RECORD, Record};

const NEXT: &str = ".maxvar-next";
const PARTIAL: &str = ".partial";

/// An empty file that tells a staging folder from any other. It is made once the folder is locked.
const MARKER: &str = "staged-by-maxvar";

/// Called before each step. A test stops the swap by it.
pub(super) type Step<'a> = &'a mut dyn FnMut() -> io::Result<()>;

/// A hidden folder that goes when this does. It is locked, so that nobody takes it for a leftover.
#[derive(Debug)]
pub(super) struct Staging {
    pub folder: TempDir,
    _lock: Option<File>,
}

impl Staging {
    pub(super) fn new(home: &Path) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix(PARTIAL).tempdir_in(home)?;
        let staging = Self { _lock: lock(folder.path()), folder };
        File::create(staging.folder.path().join(MARKER))?;
        fs::create_dir(staging.files())?;
        Ok(staging)
    }

    /// Inside the temporary folder, so that it has the usual permissions.
    pub(super) fn files(&self) -> PathBuf {
        self.folder.path().join("files")
    }
}

fn lock(folder: &Path) -> Option<File> {
    File::open(folder).ok().filter(|handle| handle.try_lock().is_ok())
}

/// Removes the staging folders in `home` whose writers have died.
pub(super) fn clear_leftovers(home: &Path) {
    for entry in fs::read_dir(home).into_iter().flatten().flatten() {
        let is_staging = entry.file_name().to_string_lossy().starts_with(PARTIAL)
            && entry.path().join(MARKER).exists();
        if is_staging && lock(&entry.path()).is_some() {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

/// Moves the files of `staging` to `folder`, in which they replace `all` that there is, or not.
pub(super) fn swap(staging: &Staging, folder: &Path, all: bool, step: Step<'_>) -> io::Result<()> {
    let mut staged = staging.files();
    step()?;
    if !folder.exists() {
        fs::create_dir_all(parent(folder))?;
        return fs::rename(staged, folder);
    }
    let folder = &folder.canonicalize()?;
    // A shell that stands in the folder would be left in the old one.
    let may_exchange = all && std::env::current_dir().is_ok_and(|here| here != *folder);
    let beside = may_exchange.then(|| Staging::new(parent(folder)).ok()).flatten();
    if let Some(beside) = &beside
        && fs::rename(&staged, beside.files()).is_ok()
    {
        staged = beside.files();
        fs::set_permissions(&staged, folder.metadata()?.permissions())?;
        step()?;
        if exchange(&staged, folder) {
            return step();
        }
    }
    fs::rename(staged, folder.join(NEXT))?;
    finish(folder, step)
}

/// Tells whether the system and the file system can.
#[allow(unused_variables, reason = "only some systems have the call")]
fn exchange(one: &Path, other: &Path) -> bool {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE).is_ok()
    }
    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    false
}

/// Completes the swap in `folder`, if one has begun. Another process may be doing the same.
pub(super) fn finish(folder: &Path, step: Step<'_>) -> io::Result<()> {
    let next = folder.join(NEXT);
    if !next.is_dir() {
        return Ok(());
    }
    let unless_done = |result: io::Result<()>| match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other,
    };
    let record = Record::read(&next);
    for (name, mark) in &record.obsolete {
        step()?;
        if mark.matches(&folder.join(name)) {
            unless_done(fs::remove_file(folder.join(name)))?;
        }
    }
    for name in record.files.keys().map(String::as_str).chain([RECORD]) {
        step()?;
        unless_done(fs::rename(next.join(name), folder.join(name)))?;
    }
    step()?;
    unless_done(fs::remove_dir(next))
}
