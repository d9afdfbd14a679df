//! Word-similarity tasks and their files.

use std::path::{Path, PathBuf};

use super::{Pairs, TaskScore};
use crate::error::excerpt;
use crate::read::table::{self, Row};
use crate::read::{folder, read_all};
use crate::{Embeddings, Error};

/// The paper's 12 tasks, in the order of its Tables 5 and 6.
pub const PAPER_TASKS: [&str; 12] = [
    "EN-WS-353-SIM",
    "EN-MC-30",
    "EN-MTurk-771",
    "EN-MEN-TR-3k",
    "EN-RG-65",
    "EN-MTurk-287",
    "EN-WS-353-REL",
    "EN-VERB-143",
    "EN-YP-130",
    "EN-SIMLEX-999",
    "EN-RW-STANFORD",
    "EN-WS-353-ALL",
];

/// A header names its scores with one of these, so that a mistyped score is not taken for one.
const SCORE_HEADINGS: [&str; 9] =
    ["score", "sim", "rel", "human", "mean", "average", "rating", "gold", "value"];

/// Word pairs, each with a score for how alike the words are.
#[derive(Debug, Clone, PartialEq)]
pub struct Task {
    name: String,
    pairs: Vec<(String, String, f64)>,
}

impl Task {
    /// Reads a file of `word word score` lines. The task is named by the file's stem.
    ///
    /// Under a header such as `word1 word2 score`, there may be more columns, in any order.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let rows = table::parse(path, &read_all(path)?, "word word score", locate)?;
        // Beside decimal points, a comma could mark thousands.
        let decimal_comma = !rows.iter().any(|row| row.fields[2].contains('.'));
        let pair = |Row { line, fields: [first, second, score] }: Row<3>| {
            let value = parse_score(&score, decimal_comma).ok_or_else(|| {
                let fix = "write it like 7.35, or start the line with # to leave it out";
                Error::line(
                    path,
                    line,
                    format!("the score {} is not a finite number; {fix}", excerpt(&score)),
                )
            })?;
            Ok((first, second, value))
        };
        Ok(Self {
            name: name_of(path),
            pairs: rows.into_iter().map(pair).collect::<Result<_, _>>()?,
        })
    }

    /// Reads a list of files, in order. No two may give the same name.
    fn read_files(paths: &[PathBuf]) -> Result<Vec<Self>, Error> {
        let mut tasks: Vec<Self> = Vec::new();
        for path in paths {
            let task = Self::read(path)?;
            if tasks.iter().any(|other| other.name == task.name) {
                let problem = format!("another file also gives the task {}; rename one", task.name);
                return Err(Error::content(path, problem));
            }
            tasks.push(task);
        }
        Ok(tasks)
    }

    /// Reads every file in a folder but a README or licence: [`PAPER_TASKS`] first, in their order,
    /// then the others by name. A single file is accepted too.
    pub fn read_folder(path: &Path) -> Result<Vec<Self>, Error> {
        let mut files = folder::files(path)?;
        files.retain(|file| {
            !matches!(&*name_of(file).to_lowercase(), "readme" | "license" | "licence")
        });
        if files.is_empty() {
            return Err(Error::content(path, "there are no task files here; check the path"));
        }
        let place = |name: String| PAPER_TASKS.iter().position(|known| *known == name);
        files.sort_by_cached_key(|file| place(name_of(file)).unwrap_or(usize::MAX));
        Self::read_files(&files)
    }

    /// Reads the named tasks from a folder, in the order of `names`.
    pub fn read_named(path: &Path, names: &[impl AsRef<str>]) -> Result<Vec<Self>, Error> {
        let (files, mut chosen) = (folder::files(path)?, Vec::new());
        for name in names.iter().map(AsRef::as_ref) {
            let before = chosen.len();
            chosen.extend(files.iter().filter(|file| name_of(file) == name).cloned());
            if chosen.len() == before {
                return Err(Error::content(
                    path,
                    format!("the task {name} is missing; add {name}.txt"),
                ));
            }
        }
        Self::read_files(&chosen)
    }

    /// The stem of the task's file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The two words and the score of each line, as written.
    pub fn pairs(&self) -> &[(String, String, f64)] {
        &self.pairs
    }

    /// Sets each score beside its cosine. Case is folded, and unknown words' pairs are left out.
    pub fn score(&self, embeddings: &Embeddings) -> TaskScore {
        let known = |(first, second, score): &(String, String, f64)| {
            Some((*score, embeddings.cosine(first, second)?))
        };
        let (human, cosine) = self.pairs.iter().filter_map(known).unzip();
        TaskScore {
            name: self.name.clone(),
            total: self.pairs.len(),
            pairs: Pairs { human, cosine },
        }
    }
}

/// The columns of the two words and the score, if `headings` is a header.
fn locate(headings: &[String]) -> Option<[usize; 3]> {
    if headings.iter().any(|heading| parse_score(heading, true).is_some()) {
        return None;
    }
    let places = |marks: &[&str]| -> Vec<usize> {
        let marked = |&place: &usize| marks.iter().any(|mark| headings[place].contains(mark));
        (0..headings.len()).filter(marked).collect()
    };
    match (&places(&["word"])[..], &places(&SCORE_HEADINGS)[..]) {
        (&[first, second], &[score]) => Some([first, second, score]),
        (_, [.., 2]) if headings.len() == 3 => Some([0, 1, 2]),
        _ => None,
    }
}

fn name_of(path: &Path) -> String {
    let unzipped = if path.extension().is_some_and(|end| end == "gz") {
        path.with_extension("")
    } else {
        path.into()
    };
    unzipped.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn parse_score(text: &str, decimal_comma: bool) -> Option<f64> {
    let text = text.replace('−', "-");
    let text = if decimal_comma { text.replace(',', ".") } else { text };
    text.parse().ok().filter(|value: &f64| value.is_finite())
}
