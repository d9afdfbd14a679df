//! What can go wrong in the lab.

use std::path::{Path, PathBuf};

/// The result of reading or running an experiment.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a solver, a metric or a data source gave up. It fails one trial, and the sweep goes on.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Why an experiment could not be read or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields' names say what they are")]
pub enum Error {
    /// The experiment file is wrong, or a file of trials is damaged.
    #[error("{}, line {line}: {message}", file.display())]
    Invalid { file: PathBuf, line: usize, message: String },
    /// The experiment's data is not there, or cannot be read.
    #[error("{experiment} cannot run: {reason}")]
    NoData { experiment: String, reason: String },
    /// A file could not be read or written.
    #[error("cannot {action} {}: {source}", path.display())]
    Io { action: &'static str, path: PathBuf, source: std::io::Error },
    /// A stored trial comes from a later version of this program.
    #[error("{} has format version {version}, which is newer than this program; upgrade it, or use another --out", path.display())]
    NewerRecord { path: PathBuf, version: u64 },
    /// A change to one of the experiment's settings is wrong.
    #[error("in the change {change}: {message}")]
    Change { change: String, message: String },
}

impl Error {
    pub(crate) fn io(action: &'static str, path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |source| Self::Io { action, path: path.to_owned(), source }
    }
}
