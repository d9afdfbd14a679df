//! What can go wrong, and what to do about it.

use std::io;
use std::path::{Path, PathBuf};

/// The result of reading or writing.
pub type Result<T> = std::result::Result<T, Error>;

/// A parser's result. The error is the place, the cause and the fix, without the file's name.
pub(crate) type Parsed<T> = std::result::Result<T, String>;

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("cannot read {}: {cause}; check the path", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("{name}: {problem}")]
    Content { name: String, problem: String },
    #[error("cannot write {}: {cause}; check its permissions and the free space", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("{} exists; choose another --out, or pass --force to replace it", path.display())]
    Exists { path: PathBuf },
    /// A file that is not ours to replace.
    #[error("{} is in the way, and {reason}; move it, or write to another folder", path.display())]
    InTheWay { path: PathBuf, reason: &'static str },
}

impl Error {
    pub(crate) fn write(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.into(), cause }
    }
}

/// The start of a piece of input, quoted for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The first few of `names`, quoted for a message.
pub fn some_of<T: AsRef<str>>(names: &[T]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| excerpt(name.as_ref())).collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The problem with a binary file that breaks its format.
pub(crate) fn damaged(detail: impl std::fmt::Display) -> String {
    format!("the file is damaged or cut short ({detail}); save or copy it again")
}
