//! The public API, against small cases worked out by other means.

mod bootstrap;
mod cache;
mod formats;
mod generate;
mod parallel;
mod similarity;
mod views;
mod word2vec;

use std::fmt::Debug;
use std::path::PathBuf;

use maxvar_text::{Corpus, Error, Language, Pivot, Settings};

/// A temporary folder to put input files in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    /// A corpus of one language, counted with a window of 1 and no smoothing.
    fn corpus(&self, text: &str) -> Corpus {
        self.file("en/text", text);
        Corpus {
            pivot: Pivot { name: "en".into(), text: self.path("en") },
            others: Vec::new(),
            settings: Settings { min_count: 1, window: 1, smoothing: 1.0, ..Settings::default() },
        }
    }

    fn bilingual(&self, dictionary: &str) -> Corpus {
        let mut corpus = self.corpus("a b a c");
        let (text, dictionary) = (self.file("es.txt", "x y x z"), self.file("en-es", dictionary));
        corpus.others.push(Language { name: "es".into(), text, dictionary });
        corpus
    }
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (index, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!((a - b).abs() < 1e-11, "entry {index} is {a}, not {b}");
    }
}

#[track_caller]
fn assert_fails<T: Debug>(outcome: Result<T, Error>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message:?} lacks {cause:?}");
}
