//! Word counts of the same sentences in several languages.

use std::path::{Path, PathBuf};

use maxvar::Shape;
use maxvar_io::Table;
use maxvar_model::{Missing, Views};
use maxvar_text::{Vocabulary, read_parallel};
use serde::Deserialize;

use super::generated_parallel::GeneratedParallel;
use super::public::Collection;
use super::split::{in_keys, preparation, prepared};
use super::{Context, Dataset, Source, Truth};
use crate::common::error::Failure;
use crate::common::files::digest;
use crate::common::texts::Texts;

crate::register_source!(
    Parallel,
    "parallel",
    "word counts from a file for each language, with a sentence to a line"
);

/// Where Multi30k's files are in a mirror.
const MULTI30K: &str = "multi30k/dataset/data/task1/raw";

/// Word counts of the same sentences in several languages. Each language has a file with a sentence
/// to a line, which may be gzipped, and in UTF-8, UTF-16 or a code page.
///
/// A word is a run of letters, in lower case, so text without spaces between its words must be
/// split beforehand. Blank lines at the end of a file do not count, and any other is a sentence
/// without words. Files of unequal length are an error, and so are test files in another order of
/// languages.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Parallel {
    /// The sentences to fit.
    paths: Vec<PathBuf>,
    /// Those to hold out, in the same order of languages.
    #[serde(default)]
    test_paths: Vec<PathBuf>,
    /// Whether the paths are among Multi30k's files, which `maxvar data fetch` gets.
    #[serde(default)]
    fetched: bool,
    /// How many of the languages to take, from the first on.
    languages: Option<usize>,
    /// A word gets a column if the fitted sentences use it this often; 1 by default. A word that
    /// only the test sentences have is left out.
    min_count: Option<usize>,
    /// Preparations, as one text or a list with one per view. They are learnt on the fitted rows.
    /// The views are then centred.
    #[serde(default)]
    prepare: Texts,
}

/// One language's sentences.
pub(super) struct Language {
    pub name: String,
    pub fitted: Vec<String>,
    pub held_out: Vec<String>,
}

/// The data of these `languages`, in the words that the fitted sentences use `min_count` times.
pub(super) fn counted(
    languages: &[Language],
    min_count: usize,
    prepare: &Texts,
    seed: u64,
) -> Result<Dataset, Failure> {
    let (mut fitted, mut held_out) = (Vec::new(), Vec::new());
    let learn = |language: &Language| Vocabulary::learn(&language.fitted, min_count);
    let vocabularies = Vec::from_iter(languages.iter().map(learn));
    for (language, vocabulary) in languages.iter().zip(&vocabularies) {
        let name = &language.name;
        if vocabulary.words().is_empty() {
            return Err(format!(
                "{name}: no word is used {min_count} times; a word is a run of letters, so add text or lower `min_count`"
            )
            .into());
        }
        let table = |sentences: &[String]| {
            let mut table = Table::new(name, vocabulary.count(sentences).into());
            table.column_names = Some(vocabulary.words().into());
            table
        };
        fitted.push(table(&language.fitted));
        held_out.extend((!language.held_out.is_empty()).then(|| table(&language.held_out)));
    }
    require_same_order(languages, &vocabularies)?;
    let align = |tables| Views::align(tables, Missing::Error).map_err(in_keys);
    let held_out = (!held_out.is_empty()).then(|| align(held_out)).transpose()?;
    Ok(prepared(align(fitted)?, held_out, preparation(prepare)?, false, seed).map_err(in_keys)?)
}

/// Passes unless another language knows over twice as many of the words in some held-out sentences
/// as their own does.
fn require_same_order(languages: &[Language], vocabularies: &[Vocabulary]) -> Result<(), Failure> {
    for (language, own) in languages.iter().zip(vocabularies) {
        let known = |vocabulary: &Vocabulary| vocabulary.count(&language.held_out).nnz();
        let twice_own = 2 * known(own);
        if let Some(other) = vocabularies.iter().position(|other| known(other) > twice_own) {
            return Err(format!(
                "the test sentences of {} are in the language of {}; list `test_paths` in the order of `paths`",
                language.name, languages[other].name
            )
            .into());
        }
    }
    Ok(())
}

impl Parallel {
    fn read(&self, context: Context<'_>) -> Result<Vec<Language>, Failure> {
        let mut folder = context.folder.to_owned();
        if self.fetched {
            let (all, usual) = ([&self.paths[..], &self.test_paths].concat(), Path::new(MULTI30K));
            folder = Collection::Parallel.find("Multi30k", usual, &all, context.environment)?;
        }
        let read = |paths: &[PathBuf]| {
            let taken = paths.iter().take(self.languages.unwrap_or(usize::MAX));
            read_parallel(&Vec::from_iter(taken.map(|path| folder.join(path))))
        };
        let (fitted, mut held_out) = (read(&self.paths)?, read(&self.test_paths)?);
        held_out.resize(fitted.len(), Vec::new());
        let each = self.paths.iter().zip(fitted.into_iter().zip(held_out));
        let language = |(path, (fitted, held_out)): (&PathBuf, _)| Language {
            name: path.display().to_string(),
            fitted,
            held_out,
        };
        Ok(each.map(language).collect())
    }

    fn min_count(&self) -> usize {
        self.min_count.unwrap_or(1)
    }
}

impl Source for Parallel {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[(Truth::HeldOut, !self.test_paths.is_empty())])
    }

    fn load(&self, seed: u64, context: Context<'_>) -> Result<Dataset, Failure> {
        counted(&self.read(context)?, self.min_count(), &self.prepare, seed)
    }

    fn check(&self) -> Result<(), Failure> {
        let (count, tests) = (self.paths.len(), self.test_paths.len());
        if count < 2 {
            return Err("`paths` needs a file for each of two or more languages".into());
        }
        if tests > 0 && tests != count {
            return Err(format!(
                "there are {count} `paths` and {tests} `test_paths`; give each language one of both"
            )
            .into());
        }
        if let Some(languages) = self.languages.filter(|own| !(2..=count).contains(own)) {
            return Err(format!("`languages` is {languages}; it must be 2 to {count}").into());
        }
        preparation(&self.prepare).map(drop)
    }

    fn fingerprint(&self, context: Context<'_>) -> Result<String, Failure> {
        let of_language =
            |own: &Language| digest(&own.fitted.join("\n")) + &digest(&own.held_out.join("\n"));
        Ok(digest(&String::from_iter(self.read(context)?.iter().map(of_language))))
    }

    fn measure(&self, context: Context<'_>) -> Option<Vec<Shape>> {
        let data =
            counted(&self.read(context).ok()?, self.min_count(), &Texts::default(), 1).ok()?;
        Some(data.views.iter().map(maxvar::View::shape).collect())
    }

    fn miniature(&self) -> Option<Box<dyn Source>> {
        (self.prepare.0.len() <= 1).then(|| GeneratedParallel::tiny(self.prepare.clone()))
    }
}
