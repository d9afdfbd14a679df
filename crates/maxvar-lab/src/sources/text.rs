//! Positive-PMI views of real text in several languages.

use std::path::PathBuf;

use maxvar_fetch::Manifest;
use maxvar_text::{Corpus, Language, Pivot, Settings, Task, Views};
use serde::Deserialize;

use super::dataset::Untranslated;
use super::generated_text::GeneratedText;
use super::{Context, Dataset, Source, Truth};
use crate::common::environment::Environment;
use crate::common::error::Failure;
use crate::common::files::digest;

crate::register_source!(Text, "text", "word views from folders of text and dictionaries");

/// Views of words, as in Tables 5 and 6. Each is the positive PMI of a language's commonest words
/// with their contexts. The rows are the pivot language's words. In another language, a row is the
/// mean over the word's translations. A word is a run of letters, in lower case.
///
/// A text is a file or a folder of plain text, Wikipedia `<doc>` blocks or TEI XML. A dictionary is
/// DSL, or two columns with the pivot's word first, and its phrases are left out. A task has three
/// columns: two words and a score. Any of these may be gzipped, and in UTF-8, UTF-16 or a code
/// page.
///
/// A dictionary that translates under 2% of the words gets a warning, and one that translates none
/// or is reversed is an error. The first trial's embeddings go to `results/PROFILE/embeddings/`,
/// where `maxvar evaluate` can score them. The cache keeps the built views and their truncated
/// SVDs.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Text {
    /// Whether paths are inside the folder that `maxvar data fetch` fills.
    #[serde(default)]
    fetched: bool,
    /// The first language, as in `{ name = "English", text = "text/en" }`.
    pivot: Pivot,
    /// The other languages, each as in `{ name = "German", text = "text/de", dictionary =
    /// "en-de.tsv" }`.
    #[serde(default)]
    others: Vec<Language>,
    /// A table with the keys below.
    #[serde(default)]
    settings: Settings,
    /// A word without a translation gets a row of zeros under `"zero"`, which is the default. Under
    /// `"masked"` it is no part of that view's misfit.
    #[serde(default)]
    untranslated: Untranslated,
    /// A folder of word-similarity tasks, for the metrics `spearman` and `coverage`.
    tasks: Option<PathBuf>,
    /// Those to use, in order; all by default.
    task_names: Option<Vec<String>>,
}

fn cache(environment: &Environment) -> Result<PathBuf, Failure> {
    Ok(environment.cache.clone().map_or_else(maxvar_fetch::cache_folder, Ok)?)
}

/// The folder that holds the downloaded corpus.
pub fn corpus_folder(environment: &Environment) -> Result<PathBuf, Failure> {
    Ok(cache(environment)?.join("sources"))
}

impl Text {
    fn corpus(&self) -> Corpus {
        Corpus { pivot: self.pivot.clone(), others: self.others.clone(), settings: self.settings }
    }

    fn root(&self, context: Context<'_>) -> Result<PathBuf, Failure> {
        if !self.fetched {
            return Ok(context.folder.to_owned());
        }
        let root = context
            .environment
            .mirror
            .clone()
            .map_or_else(|| corpus_folder(context.environment), Ok)?;
        let manifest = Manifest::embedded();
        match manifest.missing(&root).as_slice() {
            [] => Ok(root),
            missing => Err(format!(
                "{} files of the text corpus are missing from {}, such as {}. Download them ({} MB) with `just data` \
                 or `maxvar data fetch`, or name an unpacked mirror with --mirror or MAXVAR_MIRROR",
                missing.len(),
                root.display(),
                missing[0],
                manifest.size() / 1_000_000,
            )
            .into()),
        }
    }

    fn inputs(&self, context: Context<'_>) -> Result<(Corpus, Vec<Task>), Failure> {
        let root = self.root(context)?;
        let tasks = match (&self.tasks, &self.task_names) {
            (None, _) => Vec::new(),
            (Some(folder), None) => Task::read_folder(&root.join(folder))?,
            (Some(folder), Some(names)) => Task::read_named(&root.join(folder), names)?,
        };
        Ok((self.corpus().relative_to(&root), tasks))
    }
}

impl Source for Text {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[(Truth::Tasks, self.tasks.is_some())])
    }

    fn load(&self, _seed: u64, context: Context<'_>) -> Result<Dataset, Failure> {
        let ((corpus, tasks), cache) = (self.inputs(context)?, cache(context.environment)?);
        let (views, _) = Views::cached(&corpus, &cache.join("views"))?;
        let factor_cache = cache.join("factors").join(corpus.fingerprint()?);
        Dataset::of_words(views, self.untranslated, tasks, factor_cache)
    }

    fn miniature(&self) -> Option<Box<dyn Source>> {
        Some(GeneratedText::tiny(self.untranslated))
    }

    fn check(&self) -> Result<(), Failure> {
        if self.task_names.is_some() && self.tasks.is_none() {
            return Err("`task_names` needs the folder that holds them; add `tasks`".into());
        }
        Ok(self.corpus().validate()?)
    }

    fn fingerprint(&self, context: Context<'_>) -> Result<String, Failure> {
        let (corpus, tasks) = self.inputs(context)?;
        let tasks: Vec<_> = tasks.iter().map(|task| (task.name(), task.pairs())).collect();
        Ok(digest(&serde_json::to_string(&(corpus.fingerprint()?, tasks))?))
    }
}
