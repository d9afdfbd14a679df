//! Earlier results are replaced only with `--force`. That replaces only the files that the folder's
//! `.maxvar.json` records with their checksums, and never one that the command reads. Any other
//! file in the way, or one that you have edited, is an error that names it. A model or scores from
//! a release without that record are known by their content; remove its predictions and generated
//! views yourself.
//!
//! A kill leaves the old results or the new ones. A folder that holds nothing else is exchanged in
//! one step. In any other, the new files wait in `.maxvar-next`, and the next command to load the
//! model or write there moves the rest of them.
//!
//! Ctrl-C exits with 1, and writes the current iterate with the status `interrupted`, unless the
//! folder has a finished model. A second Ctrl-C stops at once. During `--auto` and `--cv` there is
//! no iterate yet, and `eigen` and `mvlsa` finish first.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use maxvar_io::Folder;
use serde_json::Value;

use super::{Format, MANIFEST, METHOD, REPORT, SUMMARY, read_json};
use crate::common::Result;

/// The place for [`crate::Fitted::save`]. Make it before fitting, to learn early that it is taken.
pub fn model_folder(path: &Path, force: bool) -> Result<Folder> {
    let is_ours = |name: &str| {
        let each = ["q", "loadings", "patterns", "bootstrap", "landmarks", "kept"];
        [MANIFEST, SUMMARY, METHOD, REPORT].contains(&name)
            || stem(name) == Some("g")
            || each.iter().any(|prefix| is_numbered(name, prefix))
    };
    Ok(Folder::create(path, is_ours, force)?.adopt(unrecorded_model(path).unwrap_or_default())?)
}

/// The place for [`crate::write_scores`].
pub fn scores_folder(path: &Path, force: bool) -> Result<Folder> {
    let folder = Folder::create(path, |name| is_numbered(name, "z"), force)?;
    Ok(folder.adopt(unrecorded_matrices(path, "z"))?)
}

/// The place for [`crate::write_prediction`].
pub fn prediction_folder(path: &Path, force: bool) -> Result<Folder> {
    let folder = Folder::create(path, |name| is_numbered(name, "x"), force)?;
    Ok(folder.adopt(unrecorded_matrices(path, "x"))?)
}

impl Format {
    /// The files that every model of this many `views` has, but for `method.toml`.
    pub fn model_files(self, views: usize) -> Vec<String> {
        let numbered = |view| ["q", "loadings", "patterns"].map(|stem| format!("{stem}{view}"));
        let stems = (1..=views).flat_map(numbered).chain(["g".into()]);
        let matrices = stems.flat_map(|stem| match self {
            Self::Csv => vec![format!("{stem}.csv")],
            Self::Npy => vec![format!("{stem}.npy"), format!("{stem}.names.csv")],
        });
        matrices.chain([MANIFEST, SUMMARY, REPORT].map(String::from)).collect()
    }
}

/// The files of the model in `folder`, as its manifest and its summary tell them.
fn unrecorded_model(folder: &Path) -> Option<Vec<String>> {
    let (manifest, summary) = (read_json(&folder.join(MANIFEST)), read_json(&folder.join(SUMMARY)));
    let format: Format = serde_json::from_value(manifest["format"].clone()).ok()?;
    let views = manifest["views"].as_array().filter(|_| manifest["format_version"].is_u64())?;
    let mut names = format.model_files(views.len());
    // The first release wrote neither, and its manifest has no moments.
    if manifest["moments"].is_null() {
        names.retain(|name| !name.starts_with("loadings") && !name.starts_with("patterns"));
    }
    for (number, view) in (1..).zip(views) {
        if view["kernel"] != Value::Null {
            names.extend(["npy", "mtx"].map(|ending| format!("landmarks{number}.{ending}")));
        }
        if summary["bootstrap"].as_u64() > Some(0) {
            names.push(format!("bootstrap{number}.csv"));
        }
    }
    Some(names)
}

/// The numbered matrices in `folder` that bear our mark: a header of components, or a file of names.
/// A prediction in CSV has neither, so it cannot be told from a user's table.
fn unrecorded_matrices(folder: &Path, prefix: &str) -> Vec<String> {
    const HEADER: &[u8; 16] = b"name,component_1";
    let has_mark = |name: &String| {
        let has = |ending| folder.join(format!("{}{ending}", stem(name).unwrap_or(name))).exists();
        let mut start = [0; HEADER.len()];
        let read = File::open(folder.join(name)).and_then(|mut file| file.read_exact(&mut start));
        let is_of_pair = name.ends_with(".npy") || name.ends_with(".names.csv");
        (is_of_pair && has(".npy") && has(".names.csv"))
            || (prefix == "z" && read.is_ok() && start == *HEADER)
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    names.filter(|name| is_numbered(name, prefix) && has_mark(name)).collect()
}

/// The `NAME` of a matrix's file.
fn stem(file: &str) -> Option<&str> {
    [".names.csv", ".csv", ".npy", ".mtx"].iter().find_map(|ending| file.strip_suffix(ending))
}

fn is_numbered(file: &str, prefix: &str) -> bool {
    let number = stem(file).and_then(|stem| stem.strip_prefix(prefix));
    number.is_some_and(|number| number.parse::<u32>().is_ok())
}
