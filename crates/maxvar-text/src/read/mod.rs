//! Readers of input files. All of them take their text from [`Decoded`].

pub(crate) mod dictionary;
mod dsl;
pub(crate) mod folder;
mod sink;
pub(crate) mod table;
mod tei;
pub(crate) mod text;

use std::path::Path;

use maxvar_io::Decoded;
pub(crate) use sink::Sink;

use crate::Error;

pub(crate) fn open(path: &Path) -> Result<Decoded, Error> {
    Decoded::open(path).map_err(Error::read(path))
}

/// The whole of a small file.
pub(crate) fn read_all(path: &Path) -> Result<String, Error> {
    std::io::read_to_string(open(path)?).map_err(Error::read(path))
}
