//! An experiment's keys come in layers: the file that it extends, its own file, its profile, and
//! `--set`.
//!
//! `[profiles.NAME]` overrides any keys. Tables merge key by key, and lists are replaced, as is a
//! table that names another `source` or `solver`. In a profile that changes what a method runs,
//! `rename.mvlsa-p640 = "mvlsa-p100"` gives it a name to match, while the rest of the file keeps
//! the old name.
//!
//! `extends = "table1"` names a built-in experiment or a file beside this one, whose keys it then
//! overrides as a profile does. `--set KEY=VALUE` changes any key last. Dots lead into tables, as
//! in `methods.eigen.reg=ridge:mu=1`, and `axes.mu=[0.1,1]` gives an axis other values.
//!
//! A changed run has a name of its own, and so its own files. It reuses the trials that still
//! apply, from the original and from its other changed runs in the same folder. It has neither the
//! published values nor the paper's claims, so it gives no verdict on the paper.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::document::Fault;
use crate::common::error::{Error, Result};
use crate::common::files::digest;

/// The most files in a chain of `extends`.
const DEEPEST: usize = 16;

/// The most bytes of a name that spells its changes out.
const LONGEST: usize = 80;

/// The path and the content of the experiment that has a name, such as `table1`.
pub type Shelf = fn(&str) -> Option<(PathBuf, Vec<u8>)>;

static SHELF: OnceLock<Shelf> = OnceLock::new();

/// Lets this process's experiments extend those that have a name.
pub fn set_shelf(shelf: Shelf) {
    SHELF.get_or_init(|| shelf);
}

/// One setting of an experiment with another value, as in `data.noise=2`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Change {
    key: String,
    value: String,
}

impl FromStr for Change {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let change = text
            .split_once('=')
            .map(|(key, value)| Self { key: key.trim().into(), value: value.trim().into() });
        let is_sound = |own: &Self| {
            !own.value.is_empty()
                && own.line().parse::<toml::Table>().is_ok_and(|table| table.len() == 1)
        };
        change
            .filter(is_sound)
            .ok_or_else(|| "write it as KEY=VALUE, such as data.noise=2 or axes.mu=[0.1,1]".into())
    }
}

impl std::fmt::Display for Change {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}={}", self.key, self.value)
    }
}

impl Change {
    /// As TOML. A value that is nothing else is text, so that a shell needs no second quotes.
    fn line(&self) -> String {
        let is_toml =
            toml::de::DeValue::parse(&self.value).is_ok() || self.value.starts_with(['[', '"']);
        let text = || toml::Value::from(self.value.as_str()).to_string();
        format!("{} = {}", self.key, if is_toml { self.value.clone() } else { text() })
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Layers {
    /// Each path with its text, from the first that is extended to the experiment's own.
    files: Vec<(std::ffi::OsString, String)>,
    pub changes: Vec<Change>,
}

impl Layers {
    pub(super) fn new(path: &Path, bytes: &[u8]) -> Result<Self> {
        let mut files =
            vec![(path.as_os_str().to_owned(), maxvar_io::unicode_text(bytes).to_string())];
        loop {
            let (path, text) = (Path::new(&files[0].0), &files[0].1);
            // Any other mistake is told later, with its advice.
            let Ok(Extends { extends: Some(parent) }) = toml::from_str(text) else { break };
            let refuse = |message: String| Error::Invalid {
                file: path.into(),
                line: line_of(text, parent.span().start),
                message,
            };
            let name = parent.get_ref();
            let beside = [name.clone(), format!("{name}.toml")]
                .map(|file| path.with_file_name("").join(file));
            let read = |file: PathBuf| {
                Some((file.clone(), std::fs::read(&file).ok().filter(|_| file != path)?))
            };
            let found = beside.into_iter().find_map(read).or_else(|| SHELF.get()?(name));
            let (path, bytes) = found.ok_or_else(|| {
                refuse(format!("`{name}` is no file beside this one, and no experiment of `maxvar list`; correct it"))
            })?;
            if files.len() == DEEPEST || stem(&path) == stem(Path::new(&files[files.len() - 1].0)) {
                return Err(refuse("a file cannot extend one of its own name, whose results it would replace; rename it".into()));
            }
            files.insert(0, (path.into(), maxvar_io::unicode_text(&bytes).to_string()));
        }
        Ok(Self { files, changes: Vec::new() })
    }

    /// With these further `changes`. Of two for one key the later counts, and their order does not matter.
    pub(super) fn changed(&self, changes: &[Change]) -> Self {
        let mut all = Vec::from_iter(self.changes.iter().chain(changes).rev().cloned());
        all.sort_by(|a, b| a.key.cmp(&b.key));
        all.dedup_by(|later, first| later.key == first.key);
        Self { files: self.files.clone(), changes: all }
    }

    /// The experiment's own file.
    pub(crate) fn file(&self) -> &Path {
        self.files.last().map_or(Path::new(""), |(path, _)| path.as_ref())
    }

    /// The names of its files, from the first that is extended.
    pub(crate) fn stems(&self) -> Vec<String> {
        self.files.iter().map(|(path, _)| stem(path.as_ref())).collect()
    }

    /// Its file's stem and its changes, as in `table1+trials=5`. A digest stands for what no file name can hold.
    pub(super) fn name(&self) -> String {
        let changes: String = self.changes.iter().map(|change| format!("+{change}")).collect();
        let mut plain = changes
            .replace(|one: char| !one.is_ascii_alphanumeric() && !"+=-_.".contains(one), "_");
        if plain != changes || plain.len() > LONGEST {
            plain.truncate(LONGEST);
            plain += &format!("-{}", &digest(&changes)[..6]);
        }
        stem(self.file()) + &plain
    }

    /// The text of each file and then of each change, after as many spaces as those before it are
    /// long. So a place in any of them tells which it is in.
    pub(super) fn texts(&self) -> Vec<String> {
        let all = self
            .files
            .iter()
            .map(|(_, text)| text.clone())
            .chain(self.changes.iter().map(Change::line));
        let mut start = 0;
        let padded = |text: String| {
            let padded = " ".repeat(start) + &text;
            start = padded.len() + 1;
            padded
        };
        all.map(padded).collect()
    }

    /// The layer that has this `place`, and the place's line there.
    fn find(&self, place: usize) -> (usize, usize) {
        let texts = self.texts();
        let at = texts.iter().position(|text| place <= text.len()).unwrap_or(texts.len() - 1);
        (at, line_of(&texts[at], place))
    }

    /// What a relative path at this `place` starts from.
    pub(super) fn folder(&self, place: Option<usize>) -> PathBuf {
        let file = place.and_then(|place| self.files.get(self.find(place).0));
        file.map_or(self.file(), |(path, _)| path.as_ref())
            .parent()
            .map(Path::to_owned)
            .unwrap_or_default()
    }

    pub(super) fn error(&self, Fault { at, message }: Fault) -> Error {
        let (layer, line) = self.find(at);
        match self.files.get(layer) {
            Some((file, _)) => Error::Invalid { file: file.into(), line, message },
            None => Error::Change {
                change: self.changes[layer - self.files.len()].to_string(),
                message,
            },
        }
    }
}

#[derive(Deserialize)]
struct Extends {
    extends: Option<toml::Spanned<String>>,
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn line_of(text: &str, place: usize) -> usize {
    text.as_bytes()[..place.min(text.len())].split(|&byte| byte == b'\n').count()
}
