//! From a corpus to its aligned views.

mod align;
mod pmi;
mod tokenize;
mod vocabulary;

use rayon::prelude::*;

use crate::read::dictionary;
use crate::{Corpus, Error};
use pmi::Pmi;
use vocabulary::RankedText;

/// A sparse matrix in CSR form, with sorted indices.
pub type Matrix = sprs::CsMatI<f64, u32, usize>;

/// One language's positive-PMI matrix, with a row for each pivot word.
#[derive(Debug, Clone, PartialEq)]
pub struct View {
    /// The language's name.
    pub name: String,
    /// Pivot words by this language's context words, both commonest first.
    pub matrix: Matrix,
    /// How many words of text it was counted from.
    pub tokens: usize,
    /// How many pivot words have a translation with a row. In the pivot's view, all do.
    pub translated: usize,
}

/// The views of a [`Corpus`].
#[derive(Debug, Clone, PartialEq)]
pub struct Views {
    /// The word of each row, commonest first.
    pub words: Vec<String>,
    /// The pivot's view, then the others in the corpus's order.
    pub views: Vec<View>,
}

impl Views {
    /// Reads and counts the corpus on rayon's threads. Their number changes no result.
    ///
    /// The text is streamed. Beside the views, counting takes 8 bytes for each word of it.
    pub fn build(corpus: &Corpus) -> Result<Self, Error> {
        corpus.validate()?;
        let settings = &corpus.settings;
        let dictionaries = corpus
            .others
            .iter()
            .map(|other| dictionary::read(&other.dictionary, [&corpus.pivot.name, &other.name]));
        let dictionaries = dictionaries.collect::<Result<Vec<_>, _>>()?;
        // Reading one language is partly serial, so they overlap.
        let (pivot, others) = rayon::join(
            || RankedText::read(&corpus.pivot.text, settings),
            || -> Vec<_> {
                corpus
                    .others
                    .par_iter()
                    .map(|other| RankedText::read(&other.text, settings))
                    .collect()
            },
        );
        let pivot = pivot?;
        let words = pivot.row_words().to_vec();

        let linked = |sources: &[Vec<u32>]| sources.iter().filter(|rows| !rows.is_empty()).count();
        let mut plans = Vec::new();
        let own_rows = (0..words.len() as u32).map(|row| vec![row]).collect();
        plans.push((&corpus.pivot.name, &corpus.pivot.text, pivot, own_rows));
        for ((language, text), dictionary) in corpus.others.iter().zip(others).zip(dictionaries) {
            let text = text?;
            let sources = align::translations(&words, &dictionary, text.row_words());
            if linked(&sources) == 0 {
                let (from, to) = (&corpus.pivot.name, &language.name);
                let problem = format!(
                    "no entry links a common word of the {from} text to one of the {to} text; \
                     put the {from} word first, or lower `min_count`"
                );
                return Err(Error::content(&language.dictionary, problem));
            }
            // Words that both languages spell alike would let a reversed dictionary pass.
            let (forward, backward) = (
                linked(&sources),
                linked(&align::translations(text.row_words(), &dictionary, &words)),
            );
            if backward > 2 * forward {
                let problem = format!(
                    "its entries link {forward} words as they stand and {backward} if reversed; put the {} word first",
                    corpus.pivot.name
                );
                return Err(Error::content(&language.dictionary, problem));
            }
            plans.push((&language.name, &language.text, text, sources));
        }

        let mut views = Vec::new();
        for (name, path, text, sources) in plans {
            let matrix = align::mean_rows(&Pmi::new(&text, settings), &sources);
            if matrix.nnz() == 0 {
                let problem = "no words meet more often than by chance, so the view is all zero; \
                               add text or lower `min_count`";
                return Err(Error::content(path, problem));
            }
            let translated = linked(&sources);
            views.push(View { name: name.clone(), matrix, tokens: text.tokens, translated });
        }
        Ok(Self { words, views })
    }
}
