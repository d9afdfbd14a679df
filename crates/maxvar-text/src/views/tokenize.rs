//! From files to a stream of word numbers, a few batches of text at a time.

use std::path::Path;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::read::{folder, text};
use crate::{Error, word};

/// Ends a document in a stream.
pub(super) const BOUNDARY: u32 = u32::MAX;
/// Ends a document in a batch. Decoded text never holds it.
const BOUNDARY_MARK: char = '\0';
const BATCH_BYTES: usize = 1 << 21;

/// A text as numbers, given to its folded words in order of first use.
#[derive(Default)]
pub(super) struct Tokens {
    pub(super) numbers: HashMap<String, u32>,
    pub(super) stream: Vec<u32>,
}

impl Tokens {
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let mut tokenizer = Tokenizer::new(BATCH_BYTES);
        for file in folder::files(path)? {
            text::stream(&file, &mut tokenizer)?;
            if tokenizer.tokens.stream.len() + tokenizer.pending_bytes() >= u32::MAX as usize {
                return Err(Error::content(
                    path,
                    "there are over 4 billion words; use part of the text",
                ));
            }
        }
        Ok(tokenizer.finish())
    }

    fn append(&mut self, batch: Batch) {
        let mut number = |word| {
            let next = self.numbers.len() as u32;
            *self.numbers.entry(word).or_insert(next)
        };
        let numbers: Vec<u32> = batch.words.into_iter().map(&mut number).collect();
        let renumber = |&local: &u32| numbers.get(local as usize).copied().unwrap_or(BOUNDARY);
        self.stream.extend(batch.stream.iter().map(renumber));
    }
}

/// A stretch of text with its own numbering, so that each spelling is folded once.
struct Batch {
    words: Vec<String>,
    stream: Vec<u32>,
}

impl Batch {
    fn new(text: &str) -> Self {
        let mut numbers = HashMap::<&str, u32>::default();
        let (mut words, mut stream) = (Vec::new(), Vec::new());
        for (index, document) in text.split(BOUNDARY_MARK).enumerate() {
            if index > 0 {
                stream.push(BOUNDARY);
            }
            stream.extend(word::split(document).map(|spelling| {
                *numbers.entry(spelling).or_insert_with(|| {
                    words.push(word::fold(spelling));
                    words.len() as u32 - 1
                })
            }));
        }
        Self { words, stream }
    }
}

struct Tokenizer {
    batch_bytes: usize,
    current: String,
    full: Vec<String>,
    tokens: Tokens,
}

impl Tokenizer {
    fn new(batch_bytes: usize) -> Self {
        Self { batch_bytes, current: String::new(), full: Vec::new(), tokens: Tokens::default() }
    }

    fn pending_bytes(&self) -> usize {
        self.current.len() + self.full.iter().map(String::len).sum::<usize>()
    }

    fn drain(&mut self) {
        let batches: Vec<Batch> = self.full.par_drain(..).map(|text| Batch::new(&text)).collect();
        batches.into_iter().for_each(|batch| self.tokens.append(batch));
    }

    fn finish(mut self) -> Tokens {
        self.full.push(std::mem::take(&mut self.current));
        self.drain();
        self.tokens
    }
}

impl crate::read::Sink for Tokenizer {
    fn text(&mut self, mut piece: &str) {
        if self.current.len() >= self.batch_bytes
            && let Some(gap) = piece.find(|next| !word::continues(next))
        {
            self.current.push_str(&piece[..gap]);
            piece = &piece[gap..];
            self.full.push(std::mem::take(&mut self.current));
            if self.full.len() >= 4 * rayon::current_num_threads() {
                self.drain();
            }
        }
        self.current.push_str(piece);
    }

    fn end_document(&mut self) {
        self.current.push(BOUNDARY_MARK);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Sink;

    #[test]
    fn batches_never_split_a_word() {
        for batch_bytes in [1, 2, 5, 1_000] {
            let mut tokenizer = Tokenizer::new(batch_bytes);
            for _ in 0..50 {
                ["The c", "a", "t, th", "e dog", " CAT"]
                    .iter()
                    .for_each(|piece| tokenizer.text(piece));
                tokenizer.end_document();
            }
            assert_eq!(tokenizer.finish().stream, [0, 1, 0, 2, 1, BOUNDARY].repeat(50));
        }
    }
}
