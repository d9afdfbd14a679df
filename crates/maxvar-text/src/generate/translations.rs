//! Made-up sentences with their translations.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::language::PIVOT;

/// The words of each language that mean nothing.
const FILLERS: usize = 20;

/// The chance that a translation leaves out a concept.
const LOSS: f64 = 0.1;

/// The same number of `sentences` in each of some made-up `languages`.
///
/// A sentence has 4 to 9 of the `concepts`, drawn by Zipf's law. A translation drops a tenth of those,
/// says each of the others by one of two words, and adds three fillers of its own.
pub fn translations(
    sentences: usize,
    concepts: usize,
    languages: usize,
    seed: u64,
) -> Vec<Vec<String>> {
    let stream = |number: usize| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(number as u64);
        random
    };
    let random = &mut stream(0);
    let mean = |_| Vec::from_iter((0..random.random_range(4..10)).map(|_| zipf(concepts, random)));
    let meanings = Vec::from_iter((0..sentences).map(mean));

    let in_language = |language: usize| {
        let random = &mut stream(language);
        let say = |meaning: &Vec<usize>| {
            let mut words = Vec::from_iter((0..3).map(|_| zipf(FILLERS, random)));
            for concept in meaning {
                if !random.random_bool(LOSS) {
                    words.push(FILLERS + 2 * concept + random.random_range(0..2));
                }
            }
            let spell = |word: usize| PIVOT.spell(word + language * (FILLERS + 2 * concepts));
            Vec::from_iter(words.into_iter().map(spell)).join(" ")
        };
        meanings.iter().map(say).collect()
    };
    (1..=languages).map(in_language).collect()
}

/// A number below `count`, with a chance of about one over its rank.
fn zipf(count: usize, random: &mut ChaCha8Rng) -> usize {
    (((count + 1) as f64).powf(random.random()) as usize).clamp(1, count) - 1
}
