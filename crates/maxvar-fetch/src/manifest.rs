//! The list of files to fetch.

use std::collections::HashSet;
use std::path::Path;

use serde::Deserialize;

use crate::{Error, checksum};

/// Files to fetch, by source. Every path in it stays inside the folder fetched into.
#[derive(Debug, Clone)]
pub struct Manifest {
    sources: Vec<Source>,
}

/// A GitHub repository at one commit.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Source {
    /// `OWNER/REPO`.
    pub repository: String,
    /// The pinned commit, as 40 hexadecimal digits.
    pub commit: String,
    /// What the files hold, in a few words.
    pub content: String,
    /// Their licence and credit.
    pub terms: String,
    /// The files needed.
    pub files: Vec<Entry>,
}

/// One file of a [`Source`].
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    /// Its path in the repository, with `/` between folders.
    pub path: String,
    /// Its size in bytes.
    pub size: u64,
    /// Its SHA-256, in lower-case hexadecimal.
    pub sha256: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    source: Vec<Source>,
}

impl Manifest {
    /// The text, dictionaries and tasks of Tables 5 and 6.
    pub fn embedded() -> Self {
        Self::parse(include_str!("../manifest.toml")).expect("a test parses the embedded manifest")
    }

    /// The labelled multi-view sets of the real-data benchmark.
    pub fn labelled() -> Self {
        Self::parse(include_str!("../labelled.toml")).expect("a test parses the embedded manifest")
    }

    /// The large, sparse sets: Multi30k and SNARE-seq.
    pub fn sparse() -> Self {
        let both = concat!(include_str!("../parallel.toml"), include_str!("../sparse.toml"));
        Self::parse(both).expect("a test parses the embedded manifest")
    }

    /// Multi30k alone.
    pub fn parallel() -> Self {
        Self::parse(include_str!("../parallel.toml")).expect("a test parses the embedded manifest")
    }

    /// Reads a manifest from TOML: one `[[source]]` table for each [`Source`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        let document: Document =
            toml::from_str(text).map_err(|error| Error::Manifest(error.to_string()))?;
        let manifest = Self { sources: document.source };
        manifest.check().map_err(Error::Manifest)?;
        Ok(manifest)
    }

    /// The sources, in the manifest's order.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The size of all files together, in bytes.
    pub fn size(&self) -> u64 {
        self.files().fold(0, |sum, (_, entry)| sum.saturating_add(entry.size))
    }

    /// The files, as `OWNER/REPO/PATH`, that are absent from `folder` or have the wrong size.
    ///
    /// No file is read, so this is quick. Fetching checks the content too.
    pub fn missing(&self, folder: &Path) -> Vec<String> {
        self.files()
            .map(|(source, entry)| (source.name_of(entry), entry))
            .filter(|(name, entry)| !checksum::has_size(&folder.join(name), entry))
            .map(|(name, _)| name)
            .collect()
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = (&Source, &Entry)> {
        self.sources.iter().flat_map(|source| source.files.iter().map(move |file| (source, file)))
    }

    fn check(&self) -> Result<(), String> {
        let mut seen = HashSet::new();
        for (source, entry) in self.files() {
            let name = source.name_of(entry);
            let problem = if source.repository.split('/').count() != 2 {
                "the repository must be OWNER/REPO"
            } else if !name.split('/').all(is_plain_name) {
                "the path must be relative, with single `/` and no `.`, `..`, `\\` or `:`"
            } else if !is_hex(&source.commit, 40) {
                "the commit must be 40 lower-case hexadecimal digits"
            } else if !is_hex(&entry.sha256, 64) {
                "sha256 must be 64 lower-case hexadecimal digits"
            } else if !seen.insert(name.clone()) {
                "the file is listed twice"
            } else {
                continue;
            };
            return Err(format!("{name}: {problem}"));
        }
        Ok(())
    }
}

impl Source {
    /// `OWNER/REPO/PATH`, the file's place in a mirror.
    pub(crate) fn name_of(&self, entry: &Entry) -> String {
        format!("{}/{}", self.repository, entry.path)
    }
}

fn is_plain_name(name: &str) -> bool {
    !matches!(name, "" | "." | "..") && !name.contains(['\\', ':', '\0'])
}

fn is_hex(text: &str, digits: usize) -> bool {
    text.len() == digits && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}
