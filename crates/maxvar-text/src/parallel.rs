//! Parallel text: a file for each language with a sentence to a line, and its word counts.

use std::cmp::Reverse;
use std::path::PathBuf;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::read::read_all;
use crate::{Error, Matrix, word};

/// The lines of each file, of which all have equally many. Blank lines at the end of a file
/// do not count. Any other blank line is a sentence without words.
pub fn read_parallel(paths: &[PathBuf]) -> Result<Vec<Vec<String>>, Error> {
    let read = |path: &PathBuf| Ok(Vec::from_iter(read_all(path)?.lines().map(String::from)));
    let mut texts: Vec<Vec<String>> = paths.iter().map(read).collect::<Result<_, Error>>()?;
    let mut lengths = Vec::new();
    for (path, lines) in paths.iter().zip(&texts) {
        let last = lines.iter().rposition(|line| !line.trim().is_empty());
        let empty = || Error::content(path, "it has no text; give it a sentence to a line");
        lengths.push(last.ok_or_else(empty)? + 1);
    }
    let Some(longest) = (0..paths.len()).max_by_key(|&at| lengths[at]) else { return Ok(texts) };
    if let Some(short) = (0..paths.len()).find(|&at| lengths[at] < lengths[longest]) {
        return Err(Error::Invalid(format!(
            "{} has {} lines and {} has {}; each line must be the translation of the same line in \
             the other files, so look for a sentence that is missing or split in two",
            paths[short].display(),
            lengths[short],
            paths[longest].display(),
            lengths[longest],
        )));
    }
    texts.iter_mut().for_each(|lines| lines.truncate(lengths[longest]));
    Ok(texts)
}

/// The words of one language that have a column.
#[derive(Debug, Clone)]
pub struct Vocabulary {
    words: Vec<String>,
    columns: HashMap<String, u32>,
}

impl Vocabulary {
    /// The words that `sentences` use at least `min_count` times, from the commonest, and equally
    /// common ones by spelling.
    pub fn learn(sentences: &[String], min_count: usize) -> Self {
        let mut counts = HashMap::<String, usize>::default();
        for spelling in sentences.iter().flat_map(|sentence| word::split(sentence)) {
            *counts.entry(word::fold(spelling)).or_default() += 1;
        }
        counts.retain(|_, count| *count >= min_count);
        let mut ranked = Vec::from_iter(counts.into_iter().map(|(word, n)| (Reverse(n), word)));
        ranked.sort_unstable();
        let words = Vec::from_iter(ranked.into_iter().map(|(_, word)| word));
        Self { columns: words.iter().cloned().zip(0..).collect(), words }
    }

    /// The word of each column.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// How often each sentence uses each of its words. Other words are left out.
    pub fn count(&self, sentences: &[String]) -> Matrix {
        let columns_of = |sentence: &String| {
            let column = |spelling| self.columns.get(&word::fold(spelling)).copied();
            let mut columns = Vec::from_iter(word::split(sentence).filter_map(column));
            columns.sort_unstable();
            columns
        };
        let rows: Vec<Vec<u32>> = sentences.par_iter().map(columns_of).collect();
        let (mut starts, mut columns, mut counts) = (vec![0], Vec::new(), Vec::new());
        for row in &rows {
            for uses in row.chunk_by(PartialEq::eq) {
                columns.push(uses[0]);
                counts.push(uses.len() as f64);
            }
            starts.push(columns.len());
        }
        Matrix::new((sentences.len(), self.words.len()), starts, columns, counts)
    }
}
