//! Writing files so that a kill at any moment leaves the old content or the new.

use std::io::{ErrorKind, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::common::error::{Error, Result};

/// Creates or replaces `path`, and its folders, with what `write` writes.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    maxvar_io::write_atomically(path, write).map_err(Error::io("write", path))
}

/// The content of `path`; empty if there is no such file.
pub(crate) fn read_if_present(path: &Path) -> Result<Vec<u8>> {
    match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        read => read.map_err(Error::io("read", path)),
    }
}

/// A file name that stands for `text`.
pub(crate) fn digest(text: &str) -> String {
    Sha256::digest(text)[..16].iter().map(|byte| format!("{byte:02x}")).collect()
}
