//! Similarity tasks whose scores come from the hidden meanings.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use maxvar_io::write_atomically;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::language::PIVOT;
use super::meanings::Meanings;
use crate::Error;

/// Like real tasks, they differ in size, and in noise on their scale of 0 to 10.
const PAIRS: [usize; 4] = [60, 150, 400, 1_000];
const NOISE: [f64; 3] = [0.5, 1.0, 2.0];

pub(super) fn write(
    folder: &Path,
    meanings: &Meanings,
    random: &mut ChaCha8Rng,
) -> Result<(), Error> {
    let designs = NOISE.iter().flat_map(|&noise| PAIRS.map(|pairs| (pairs, noise)));
    for (number, (pairs, noise)) in (1..).zip(designs) {
        let path = folder.join(format!("GENERATED-{number:02}.txt"));
        write_atomically(&path, |file| write_task(file, meanings, pairs, noise, random))
            .map_err(Error::write(&path))?;
    }
    Ok(())
}

/// About half the pairs are relatives, and the rest are drawn at random. None is repeated.
fn write_task(
    file: &mut dyn Write,
    meanings: &Meanings,
    pairs: usize,
    noise: f64,
    random: &mut ChaCha8Rng,
) -> io::Result<()> {
    let words = meanings.of_word.len();
    let mut seen = HashSet::new();
    while seen.len() < pairs.min(2 * words) {
        let first = random.random_range(0..words);
        let second = if random.random_bool(0.5) {
            meanings.relative(first, random)
        } else {
            random.random_range(0..words)
        };
        if first == second || !seen.insert((first.min(second), first.max(second))) {
            continue;
        }
        let cosine = meanings.of_word[first].cosine(&meanings.of_word[second]);
        let score = (5.0 + 5.0 * cosine + random.random_range(-noise..noise)).clamp(0.0, 10.0);
        writeln!(file, "{}\t{}\t{score:.1}", PIVOT.spell(first), PIVOT.spell(second))?;
    }
    Ok(())
}
