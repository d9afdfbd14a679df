//! Truncated SVDs kept on disk, so that experiments on the same views compute them once.
//!
//! A file is [`MAGIC`], then little-endian `f64`s (the seconds that computing took, then `V` row by
//! row), then the SHA-256 of those. Anything else is computed again.

use std::path::Path;
use std::time::Instant;

use maxvar::{Block, TruncatedSvd, View};
use sha2::{Digest, Sha256};

use super::Dataset;
use crate::common::error::{Error, Failure};
use crate::common::files::write_atomically;

const MAGIC: &[u8] = b"maxvar factors 1";

impl Dataset {
    /// Each view's SVD at `rank`, and the seconds that computing them took, now or earlier.
    pub(crate) fn factors(&self, rank: usize) -> Result<(Vec<TruncatedSvd>, f64), Failure> {
        let one = |(at, view): (usize, &View)| {
            let path = self
                .factor_cache
                .as_ref()
                .map(|folder| folder.join(format!("view{}-rank{rank}.bin", at + 1)));
            if let Some(stored) = path.as_ref().and_then(|path| load(path, view)) {
                return Ok(stored);
            }
            let began = Instant::now();
            let svd = TruncatedSvd::new(view, rank)?;
            let seconds = began.elapsed().as_secs_f64();
            let Some(path) = path else { return Ok((svd, seconds)) };
            save(&path, &svd, seconds)?;
            // The very numbers that a later run will load.
            Ok((TruncatedSvd::from_right(view, svd.right().clone())?, seconds))
        };
        let (factors, seconds): (_, Vec<f64>) =
            self.views.iter().enumerate().map(one).collect::<Result<_, Failure>>()?;
        Ok((factors, seconds.iter().sum()))
    }
}

fn save(path: &Path, svd: &TruncatedSvd, seconds: f64) -> Result<(), Error> {
    let body: Vec<u8> = [seconds]
        .iter()
        .chain(svd.right().as_slice())
        .flat_map(|value| value.to_le_bytes())
        .collect();
    write_atomically(path, |out| {
        [MAGIC, &body, &Sha256::digest(&body)].iter().try_for_each(|part| out.write_all(part))
    })
}

fn load(path: &Path, view: &View) -> Option<(TruncatedSvd, f64)> {
    let bytes = std::fs::read(path).ok()?;
    let (body, checksum) = bytes.strip_prefix(MAGIC)?.split_last_chunk::<32>()?;
    if Sha256::digest(body)[..] != checksum[..] {
        return None;
    }
    let numbers: Vec<f64> = body.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let (seconds, entries) = numbers.split_first()?;
    let right = Block::from_slice(view.columns(), entries.len() / view.columns(), entries).ok()?;
    Some((TruncatedSvd::from_right(view, right).ok()?, *seconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_are_computed_once_and_again_if_damaged() {
        let folder = tempfile::tempdir().unwrap();
        let view =
            View::dense(Block::from_fn(9, 6, |row, column| ((row * column) as f64).sin())).unwrap();
        let data = Dataset { factor_cache: Some(folder.path().into()), ..Dataset::new(vec![view]) };
        let (first, second) = (data.factors(3).unwrap(), data.factors(3).unwrap());
        assert_eq!((first.0[0].left(), first.1), (second.0[0].left(), second.1));

        let path = folder.path().join("view1-rank3.bin");
        let mut bytes = std::fs::read(&path).unwrap();
        bytes[38] ^= 1;
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(data.factors(3).unwrap().0[0].left(), first.0[0].left());
    }
}
