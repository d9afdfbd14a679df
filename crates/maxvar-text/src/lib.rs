//! Text and dictionaries to aligned positive-PMI views, parallel text to word counts, and
//! word-similarity scores for embeddings.
//!
//! ```
//! use maxvar_text::{Embeddings, Generator, Task, Views};
//!
//! // A small corpus in three made-up languages. A `Corpus` can name your own text instead.
//! let folder = tempfile::tempdir()?;
//! let generated = Generator { words: 200, tokens: 40_000, seed: 1 }.write(folder.path())?;
//! let built = Views::build(&generated.corpus)?;
//! assert_eq!(built.views.len(), 3);
//!
//! // The rows of the first view are embeddings already, if long ones.
//! let matrix = &built.views[0].matrix;
//! let values = matrix.to_dense().iter().copied().collect();
//! let embeddings = Embeddings::new(built.words.clone(), values, matrix.cols())?;
//! let tasks = Task::read_folder(&generated.tasks)?;
//! let score = tasks[0].score(&embeddings);
//! assert!(score.pairs.spearman().is_some_and(|correlation| correlation > 0.5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The views
//!
//! A word is a run of letters, lower-cased and normalized to Unicode's NFKC. Each language ranks
//! its words by count, and equal counts by spelling. Of those used at least `min_count` times, the
//! first `rows` have a row and the first `columns` a column. `n(w, c)` counts how often `c` stands
//! within `window` words of `w`. Rare words keep their places in a window, and a window crosses
//! lines but not the end of a file or `<doc>` block. With `n(w)` and `n(c)` the row and column
//! sums, and `a` the `smoothing`, an entry is
//!
//! ```text
//! max(0, ln( (n(w, c) / n(w)) / (n(c)^a / sum_d n(d)^a) ))
//! ```
//!
//! Every view has the pivot language's rows. In another language, a word's row is the mean of the
//! rows of its translations that have one, or zero if none has.
//!
//! # Files
//!
//! Formats are detected from content. Any file may be gzipped, and in UTF-8, UTF-16 or a code page
//! such as Windows-1252, with any line ending. Folders are searched at every depth, leaving out
//! hidden files.
//!
//! | File | Formats |
//! | --- | --- |
//! | Text | Plain; Wikipedia `<doc>` blocks; TEI XML, without its `teiHeader` |
//! | Dictionary | DSL; or two columns, the pivot word first. Phrases are left out |
//! | Task | Three columns, `word word score` |
//! | Embeddings | word2vec's text format, with or without the header |
//!
//! Columns are separated by tabs, semicolons, commas or spaces, and may be quoted. Blank lines and
//! lines that start with `#` are skipped. A header allows more columns, in any order: a task's
//! reads like `word1 word2 score`, and a dictionary's is `word translation` or the two languages'
//! names.

mod cache;
mod corpus;
mod embeddings;
mod error;
mod generate;
mod parallel;
mod read;
mod similarity;
mod views;
mod word;
mod word2vec;

pub use cache::CacheUse;
pub use corpus::{Corpus, Language, Pivot, Settings};
pub use embeddings::Embeddings;
pub use error::Error;
pub use generate::{Generated, Generator, translations};
pub use parallel::{Vocabulary, read_parallel};
pub use similarity::{
    Comparison, Difference, PAPER_TASKS, Pairs, Summary, Task, TaskScore, paired_bootstrap,
    quantile, spearman,
};
pub use views::{Matrix, View, Views};
