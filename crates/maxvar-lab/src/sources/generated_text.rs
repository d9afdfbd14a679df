//! The text pipeline on a generated corpus in three made-up languages, which needs no download.

use maxvar_text::{Generator, Task, Views};
use serde::Deserialize;

use super::dataset::Untranslated;
use super::{Context, Dataset, Source};
use crate::Failure;

crate::register_source!(
    GeneratedText,
    "generated-text",
    "word views from a made-up corpus with planted similarities"
);

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct GeneratedText {
    words: usize,
    tokens: usize,
    #[serde(default)]
    untranslated: Untranslated,
}

impl GeneratedText {
    fn generator(&self, seed: u64) -> Generator {
        Generator { words: self.words, tokens: self.tokens, seed }
    }
}

impl Source for GeneratedText {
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

    fn check(&self) -> Result<(), Failure> {
        Ok(self.generator(0).validate()?)
    }
}
