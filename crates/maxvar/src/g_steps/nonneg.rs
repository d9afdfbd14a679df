//! `G >= 0`. Orthogonal columns without negative entries cannot share a row, so each entity has at
//! most one component that is not zero, which is its cluster.
//!
//! For given clusters the best column is the target's positive part on its cluster, at unit length.
//! So `trace(G'R)` is the sum of those parts' lengths, and rows move one at a time where it grows.
//!
//! As with k-means, other starts can end lower. A new row's cluster is about the component in which
//! it scores highest.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::Deserialize;

use super::{GStep, alignment};
use crate::kernels::{Operand, dot, gram};
use crate::{Block, Result};

crate::register_g_step!(
    NonNegative,
    "nonneg",
    "0 if G >= 0, else infinity: each row names a cluster"
);

/// The starts that are tried, and the steps that each gets.
const STARTS: u64 = 10;
const START_STEPS: usize = 15;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct NonNegative {}

impl GStep for NonNegative {
    fn value(&self, shared: &Block) -> f64 {
        if shared.as_slice().iter().all(|&entry| entry >= 0.0) { 0.0 } else { f64::INFINITY }
    }

    fn step(&self, target: &Block, shared: &mut Block) -> Result<()> {
        let mut clusters: Vec<usize> = shared.iter_rows().map(largest).collect();
        reassign(target, &mut clusters);
        let next = best_for(target, &clusters);
        // A column that had to be given a row can make it worse.
        if self.value(shared) > 0.0 || alignment(&next, target) >= alignment(shared, target) {
            *shared = next;
        }
        Ok(())
    }

    /// Clusters the rows of `shared` from several seeds, and keeps the result nearest to its span.
    fn start(&self, shared: &Block) -> Result<Block> {
        let mut best = (f64::NEG_INFINITY, shared.clone());
        for seed in 0..STARTS {
            let times = |centres: &Block| Operand::Dense(shared.as_faer()).times(centres);
            let mut start = times(&first_centres(shared, seed));
            start = best_for(&start, &Vec::from_iter(start.iter_rows().map(largest)));
            for _ in 0..START_STEPS {
                self.step(&times(&Block::from_faer(gram(shared, &start).as_ref())), &mut start)?;
            }
            let overlap = gram(shared, &start).norm_l2();
            if overlap > best.0 {
                best = (overlap, start);
            }
        }
        Ok(best.1)
    }
}

fn largest(row: &[f64]) -> usize {
    (0..row.len()).fold(0, |best, at| if row[at] > row[best] { at } else { best })
}

/// Each cluster's squared length.
fn energies(target: &Block, clusters: &[usize]) -> Vec<f64> {
    let mut energies = vec![0.0; target.columns()];
    for (row, &cluster) in target.iter_rows().zip(clusters) {
        energies[cluster] += row[cluster].max(0.0).powi(2);
    }
    energies
}

/// Moves each row in turn to the cluster whose length it adds most to.
fn reassign(target: &Block, clusters: &mut [usize]) {
    let mut energies = energies(target, clusters);
    for (row, cluster) in target.iter_rows().zip(clusters) {
        let share = |at: usize| row[at].max(0.0).powi(2);
        energies[*cluster] = (energies[*cluster] - share(*cluster)).max(0.0);
        let gain = |at: usize| (energies[at] + share(at)).sqrt() - energies[at].sqrt();
        let mut most = gain(*cluster);
        for other in (0..row.len()).filter(|&other| row[other] > 0.0) {
            if gain(other) > most {
                (most, *cluster) = (gain(other), other);
            }
        }
        energies[*cluster] += share(*cluster);
    }
}

/// The best `G` with these clusters. A column with no positive entry takes the row that suits it best.
fn best_for(target: &Block, clusters: &[usize]) -> Block {
    let (rows, width) = (target.rows(), target.columns());
    // From a length that is not lost when it is squared.
    let counts = |row: usize, at: usize| clusters[row] == at && target.row(row)[at] > 1e-150;
    let mut shared =
        Block::from_fn(
            rows,
            width,
            |row, at| if counts(row, at) { target.row(row)[at] } else { 0.0 },
        );
    let mut sizes: Vec<usize> =
        (0..width).map(|at| (0..rows).filter(|&row| counts(row, at)).count()).collect();
    for empty in 0..width {
        if sizes[empty] > 0 {
            continue;
        }
        let holder = |row: usize| shared.row(row).iter().position(|&entry| entry > 0.0);
        let spare = (0..rows).filter(|&row| holder(row).is_none_or(|at| sizes[at] > 1));
        let row = spare
            .max_by(|&a, &b| target.row(a)[empty].total_cmp(&target.row(b)[empty]))
            .unwrap_or(0);
        if let Some(loser) = holder(row) {
            sizes[loser] -= 1;
        }
        let values = shared.row_mut(row);
        values.fill(0.0);
        values[empty] = 1.0;
        sizes[empty] = 1;
    }
    let units: Vec<f64> =
        shared.column_dots(&shared).iter().map(|energy| energy.sqrt().recip()).collect();
    shared.scale_columns(&units);
    shared
}

/// A unit vector for each cluster, as a column. Each is a row, drawn the more likely the less the
/// earlier ones explain of it.
fn first_centres(shared: &Block, seed: u64) -> Block {
    let (mut rng, width) = (ChaCha8Rng::seed_from_u64(seed), shared.columns());
    let lengths: Vec<f64> = shared.iter_rows().map(|row| dot(row, row)).collect();
    let (mut gaps, mut centres) = (lengths.clone(), Vec::new());
    for _ in 0..width {
        let mut left = rng.random::<f64>() * gaps.iter().sum::<f64>();
        let is_reached = |gap: &f64| {
            left -= gap;
            left < 0.0
        };
        let drawn = gaps.iter().position(is_reached).unwrap_or(0);
        let unit = lengths[drawn].max(1e-300).sqrt().recip();
        let centre: Vec<f64> = shared.row(drawn).iter().map(|entry| unit * entry).collect();
        for ((gap, length), row) in gaps.iter_mut().zip(&lengths).zip(shared.iter_rows()) {
            *gap = gap.min(length - dot(row, &centre).max(0.0).powi(2)).max(0.0);
        }
        centres.push(centre);
    }
    Block::from_fn(width, width, |row, column| centres[column][row])
}
