//! The text pipeline on a generated corpus in three made-up languages, which needs no download.

use maxvar_text::{Generator, Task, Views};
use serde::Deserialize;

use super::dataset::Untranslated;
use super::{Context, Dataset, Source, Truth};
use crate::common::error::Failure;

crate::register_source!(
    GeneratedText,
    "generated-text",
    "word views from a made-up corpus with planted similarities"
);

/// The source `text` on a corpus in three made-up languages, with planted similarities. It needs no
/// download.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct GeneratedText {
    /// The size of the vocabulary.
    words: usize,
    /// The length of the text.
    tokens: usize,
    /// As for `text`.
    #[serde(default)]
    untranslated: Untranslated,
}

impl GeneratedText {
    /// The [`Source::miniature`] of any text.
    pub(super) fn tiny(untranslated: Untranslated) -> Box<dyn Source> {
        Box::new(Self { words: 200, tokens: 40_000, untranslated })
    }

    fn generator(&self, seed: u64) -> Generator {
        Generator { words: self.words, tokens: self.tokens, seed }
    }
}

impl Source for GeneratedText {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[(Truth::Tasks, true)])
    }

    fn load(&self, seed: u64, context: Context<'_>) -> Result<Dataset, Failure> {
        let folder = tempfile::tempdir()?;
        let generated = self.generator(seed).write(folder.path())?;
        let factor_cache = context.results.join(".factors").join(generated.corpus.fingerprint()?);
        Dataset::of_words(
            Views::build(&generated.corpus)?,
            self.untranslated,
            Task::read_folder(&generated.tasks)?,
            factor_cache,
        )
    }

    fn miniature(&self) -> Option<Box<dyn Source>> {
        Some(Self::tiny(self.untranslated))
    }

    fn check(&self) -> Result<(), Failure> {
        Ok(self.generator(0).validate()?)
    }
}
