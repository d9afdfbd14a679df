//! The record of what was written to a folder. Only a file that still matches it is ever replaced.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub(super) const RECORD: &str = ".maxvar.json";

/// Raise it when an older program would misread the record. That one then replaces nothing.
const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Record {
    format_version: u32,
    pub files: BTreeMap<String, Mark>,
    /// The files of the set before that have no successor, for a swap that was cut short.
    pub obsolete: BTreeMap<String, Mark>,
}

/// Stands for a file's content.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Mark {
    bytes: u64,
    crc32: u32,
}

impl Mark {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut reader = flate2::CrcReader::new(File::open(path)?);
        let bytes = io::copy(&mut reader, &mut io::sink())?;
        Ok(Self { bytes, crc32: reader.crc().sum() })
    }

    pub(super) fn matches(self, path: &Path) -> bool {
        Self::of(path).is_ok_and(|found| found == self)
    }
}

impl Record {
    /// That of `folder`. It is empty if there is none that can be read.
    pub(super) fn read(folder: &Path) -> Self {
        let stored = fs::read(folder.join(RECORD)).ok();
        let stored: Option<Self> = stored.and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let is_sound = |record: &Self| {
            let mut names = record.files.keys().chain(record.obsolete.keys());
            let is_plain = |name: &String| Path::new(name).file_name() == Some(name.as_ref());
            record.format_version <= FORMAT_VERSION && names.all(is_plain)
        };
        stored.filter(is_sound).unwrap_or(Self {
            format_version: FORMAT_VERSION,
            files: BTreeMap::new(),
            obsolete: BTreeMap::new(),
        })
    }
}
