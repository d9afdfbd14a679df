//! A small corpus in three made-up languages, with planted similarities.

mod language;
mod meanings;
mod tasks;
mod translations;

use std::path::{Path, PathBuf};

use maxvar_io::write_atomically;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::{Corpus, Error, Language, Pivot, Settings};
use language::{OTHERS, PIVOT, Tongue};
use meanings::Meanings;
pub use translations::translations;

const FILES_PER_LANGUAGE: usize = 4;

/// Generates text, dictionaries and tasks, so that the whole pipeline runs with no download.
///
/// Each word has a hidden meaning, a unit vector near that of its family of about 10 words. Text
/// comes in passages on one topic each, which favour the words whose meanings lie near the topic;
/// word frequencies follow Zipf's law. The three languages share the meanings, but each shifts them
/// a little, and has its own topics, frequencies and spelling. A dictionary covers about 60% of the
/// words, the common ones more often, and gives some a second, loose translation. A task scores a
/// pair by the cosine of the shared meanings, plus noise. No person rated these pairs, and results
/// on them say nothing of real text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Generator {
    /// Distinct words in each language, from 50 to 100,000. Default 2,000.
    pub words: usize,
    /// Words of text in the pivot language, at least 10 times `words`. The others have half as
    /// many. Default 2,000,000.
    pub tokens: usize,
    /// The same seed and sizes give the same files. Default 0.
    pub seed: u64,
}

impl Default for Generator {
    fn default() -> Self {
        Self { words: 2_000, tokens: 2_000_000, seed: 0 }
    }
}

/// What [`Generator::write`] wrote.
#[derive(Debug, Clone, PartialEq)]
pub struct Generated {
    /// The three languages. Its settings allow a row for every word and a column for half of them.
    pub corpus: Corpus,
    /// The folder of the 12 tasks, `GENERATED-01` to `GENERATED-12`.
    pub tasks: PathBuf,
}

impl Generator {
    /// Checks the sizes.
    pub fn validate(&self) -> Result<(), Error> {
        let Self { words, tokens, .. } = *self;
        if !(50..=100_000).contains(&words) {
            return Err(Error::Invalid(format!(
                "`words` is {words}; it must be from 50 to 100000"
            )));
        }
        let (fewest, most) = (10 * words, 1_000_000_000);
        if !(fewest..=most).contains(&tokens) {
            let range = format!("for {words} words it must be from {fewest} to {most}");
            return Err(Error::Invalid(format!("`tokens` is {tokens}; {range}")));
        }
        Ok(())
    }

    /// Writes everything into `folder`, replacing the files of an earlier run.
    pub fn write(&self, folder: &Path) -> Result<Generated, Error> {
        self.validate()?;
        let random = &mut ChaCha8Rng::seed_from_u64(self.seed);
        let meanings = Meanings::new(self.words, random);
        let tasks = folder.join("tasks");
        tasks::write(&tasks, &meanings, random)?;

        let text = write_text(folder, &PIVOT, &meanings, self.tokens, random)?;
        let pivot = Pivot { name: PIVOT.name.into(), text };
        let mut others = Vec::new();
        for tongue in &OTHERS {
            let text = write_text(folder, tongue, &meanings, self.tokens / 2, random)?;
            let dictionary = folder.join(format!("{}.tsv", tongue.name));
            write_atomically(&dictionary, |file| tongue.write_dictionary(file, &meanings, random))
                .map_err(Error::write(&dictionary))?;
            others.push(Language { name: tongue.name.into(), text, dictionary });
        }
        let settings =
            Settings { rows: self.words, columns: self.words / 2, ..Settings::default() };
        Ok(Generated { corpus: Corpus { pivot, others, settings }, tasks })
    }
}

fn write_text(
    folder: &Path,
    tongue: &Tongue,
    meanings: &Meanings,
    tokens: usize,
    random: &mut ChaCha8Rng,
) -> Result<PathBuf, Error> {
    let folder = folder.join(tongue.name);
    let writer = tongue.writer(meanings, random);
    for part in 0..FILES_PER_LANGUAGE {
        let share = (tokens + part) / FILES_PER_LANGUAGE;
        let path = folder.join(format!("part-{}.txt", part + 1));
        write_atomically(&path, |file| writer.write(file, share, random))
            .map_err(Error::write(&path))?;
    }
    Ok(folder)
}
