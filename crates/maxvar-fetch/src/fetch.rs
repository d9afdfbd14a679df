//! Brings a folder in line with a manifest.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::download::{Client, is_loopback};
use crate::progress::Reporter;
use crate::{Entry, Error, Event, Manifest, checksum};

/// Where files come from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A base address, under which a file is `OWNER/REPO/COMMIT/PATH`.
    Web(String),
    /// A folder, in which a file is `OWNER/REPO/PATH`. Failing that, it is looked for by its name
    /// and size, in the folder itself and two levels down.
    Mirror(PathBuf),
}

impl Origin {
    /// GitHub's server of raw files.
    pub fn github() -> Self {
        Self::Web("https://raw.githubusercontent.com".into())
    }
}

/// What a fetch did.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Summary {
    /// Files downloaded or copied.
    pub fetched: usize,
    /// Files that were already right.
    pub skipped: usize,
}

/// Fetches the files of a [`Manifest`].
#[derive(Debug, Clone)]
pub struct Fetcher {
    /// Where files come from.
    pub origin: Origin,
    /// Requests for one file before giving up. Those that bring it further are not counted.
    pub attempts: u32,
    /// The pause before the first retry, which doubles with each further one.
    pub pause: Duration,
    /// The longest wait for a connection, or for the next bytes on it.
    pub timeout: Duration,
}

impl Fetcher {
    /// A fetcher with 5 attempts, a first pause of 1 s and a timeout of 30 s.
    pub fn new(origin: Origin) -> Self {
        Self {
            origin,
            attempts: 5,
            pause: Duration::from_secs(1),
            timeout: Duration::from_secs(30),
        }
    }

    /// Puts every file at `OWNER/REPO/PATH` in `folder`, skipping those already right.
    ///
    /// Stops at the first file that fails. A later call resumes where this one stopped.
    pub fn fetch(
        &self,
        manifest: &Manifest,
        folder: &Path,
        mut report: impl FnMut(Event<'_>),
    ) -> Result<Summary, Error> {
        let _lock = lock(folder, &mut report)?;
        let is_local = matches!(&self.origin, Origin::Web(base) if is_loopback(base));
        let client = Client::new(self.attempts, self.pause, self.timeout, is_local);
        let (mut summary, mut done, total) = (Summary::default(), 0, manifest.size());
        for (source, entry) in manifest.files() {
            let file = &source.name_of(entry);
            let target = folder.join(file);
            if checksum::is_right(&target, entry) {
                summary.skipped += 1;
            } else {
                let part = prepare_part(&target)?;
                match &self.origin {
                    Origin::Mirror(mirror) => copy(mirror, file, entry, &part)?,
                    Origin::Web(base) => {
                        let mut report = Reporter { file, before: done, total, sink: &mut report };
                        client.download(base, source, entry, &part, &mut report)?;
                    }
                }
                fs::rename(&part, &target).map_err(Error::io(&target))?;
                summary.fetched += 1;
            }
            done += entry.size;
            report(Event::Progress { file, done, total });
        }
        Ok(summary)
    }
}

/// Keeps two processes from appending to the same partial file.
fn lock(folder: &Path, report: &mut impl FnMut(Event<'_>)) -> Result<File, Error> {
    fs::create_dir_all(folder).map_err(Error::io(folder))?;
    let path = folder.join(".lock");
    let file = File::create(&path).map_err(Error::io(&path))?;
    // On a file system without locks, the checksums still keep a garbled file out.
    if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
        report(Event::Waiting);
        file.lock().map_err(Error::io(&path))?;
    }
    Ok(file)
}

/// Makes the target's folder, and names the partial file: hidden, so that no corpus includes it.
fn prepare_part(target: &Path) -> Result<PathBuf, Error> {
    if let Some(parent) = target.parent() {
        fs::create_dir_all(parent).map_err(Error::io(parent))?;
    }
    let name = target.file_name().unwrap_or_default().display();
    Ok(target.with_file_name(format!(".{name}.part")))
}

/// Where `file` is in `mirror`, as [`Origin::Mirror`] describes.
fn find(mirror: &Path, file: &str, size: u64) -> Option<PathBuf> {
    let usual = mirror.join(file);
    if usual.is_file() {
        return Some(usual);
    }
    let name = usual.file_name()?;
    let mut folders = vec![mirror.to_path_buf()];
    let inside = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    for entry in inside(mirror) {
        folders.push(entry.path());
        folders.extend(inside(&entry.path()).map(|inner| inner.path()));
    }
    let has_size = |path: &PathBuf| fs::metadata(path).is_ok_and(|found| found.len() == size);
    folders.iter().map(|folder| folder.join(name)).find(has_size)
}

fn copy(mirror: &Path, file: &str, entry: &Entry, part: &Path) -> Result<(), Error> {
    let Some(from) = find(mirror, file, entry.size) else {
        return Err(Error::NotInMirror { mirror: mirror.into(), file: file.into() });
    };
    // `fs::copy` would carry over the permissions of a read-only mirror.
    let mut reader = File::open(&from).map_err(Error::io(&from))?;
    File::create(part)
        .and_then(|mut writer| io::copy(&mut reader, &mut writer))
        .map_err(Error::io(part))?;
    checksum::check_or_discard(part, entry, &from.display().to_string())
}
