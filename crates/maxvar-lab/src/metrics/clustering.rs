//! How well k-means on the rows of `G`, each scaled to unit length, finds the classes.
//!
//! It asks for as many clusters as there are classes, and keeps the best of several k-means++
//! starts. The mutual information is divided by the mean of the two entropies.

use std::collections::{BTreeMap, BTreeSet};

use maxvar::Block;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::{Outcome, unit_rows};
use crate::common::error::Failure;
use crate::register_metric;

needs!(Labels: "nmi");
register_metric!("nmi" => "NMI", "the normalized mutual information of the labels and k-means on G", nmi);

const STARTS: u64 = 10;
const MOST_ITERATIONS: usize = 100;

fn nmi(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let (classes, points) =
        (&outcome.data.labels()?.fitted, unit_rows(outcome.fit.point.shared.clone()));
    let count = classes.iter().collect::<BTreeSet<_>>().len();
    let runs: Vec<_> =
        (0..STARTS).into_par_iter().map(|seed| k_means(&points, count, seed)).collect();
    let best = runs.into_iter().min_by(|a, b| a.scatter.total_cmp(&b.scatter));
    Ok(best.and_then(|best| normalized_information(classes, &best.clusters)))
}

struct Clustering {
    clusters: Vec<usize>,
    /// The sum of squared distances from the centres.
    scatter: f64,
}

fn distance(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| (a - b).powi(2)).sum()
}

/// Each further centre is a point, drawn in proportion to its squared distance from the others.
fn first_centres(points: &[&[f64]], count: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (mut centres, mut gaps) = (Vec::new(), vec![f64::INFINITY; points.len()]);
    let mut next = rng.random_range(0..points.len());
    while centres.len() < count {
        centres.push(points[next].to_vec());
        gaps.iter_mut()
            .zip(points)
            .for_each(|(gap, point)| *gap = gap.min(distance(point, points[next])));
        let mut left = rng.random::<f64>() * gaps.iter().sum::<f64>();
        let is_reached = |gap: &f64| {
            left -= gap;
            left < 0.0
        };
        next = gaps.iter().position(is_reached).unwrap_or(0);
    }
    centres
}

/// Lloyd's algorithm.
fn k_means(points: &Block, count: usize, seed: u64) -> Clustering {
    let points: Vec<&[f64]> = points.iter_rows().collect();
    let mut centres = first_centres(&points, count, seed);
    let mut result = Clustering { clusters: Vec::new(), scatter: 0.0 };
    for _ in 0..MOST_ITERATIONS {
        let nearest = |point: &&[f64]| {
            let distances = centres.iter().map(|centre| distance(point, centre)).enumerate();
            distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
        };
        let (clusters, distances): (Vec<usize>, Vec<f64>) = points.iter().map(nearest).unzip();
        let is_settled = clusters == result.clusters;
        result = Clustering { clusters, scatter: distances.iter().sum() };
        if is_settled {
            break;
        }
        // A running mean, whose first term replaces the old centre.
        let mut sizes = vec![0.0; count];
        for (point, &cluster) in points.iter().zip(&result.clusters) {
            sizes[cluster] += 1.0;
            centres[cluster]
                .iter_mut()
                .zip(*point)
                .for_each(|(mean, x)| *mean += (x - *mean) / sizes[cluster]);
        }
    }
    result
}

fn entropy<T: Ord>(items: impl Iterator<Item = T>) -> f64 {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_insert(0.0) += 1.0);
    let all: f64 = counts.values().sum();
    counts.values().map(|count| count / all * (all / count).ln()).sum()
}

/// `None` if both have one value only.
fn normalized_information(classes: &[usize], clusters: &[usize]) -> Option<f64> {
    let apart = entropy(classes.iter()) + entropy(clusters.iter());
    (apart > 0.0).then(|| 2.0 * (apart - entropy(classes.iter().zip(clusters))) / apart)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_information_is_that_worked_out_by_hand() {
        // The entropies are log 2 and log 3, and the mutual information is (2/3) log 2.
        let found = normalized_information(&[0, 0, 0, 1, 1, 1], &[0, 0, 1, 1, 2, 2]).unwrap();
        assert!((found - 4.0 / 3.0 * 2_f64.ln() / 6_f64.ln()).abs() < 1e-12);
    }

    #[test]
    fn k_means_finds_clumps_and_their_scatter() {
        let points = Block::from_fn(12, 1, |row, _| 100.0 * (row % 3) as f64 + (row / 3) as f64);
        let found = k_means(&points, 3, 0);
        let classes: Vec<usize> = (0..12).map(|row| row % 3).collect();
        assert!((normalized_information(&classes, &found.clusters).unwrap() - 1.0).abs() < 1e-12);
        assert!((found.scatter - 15.0).abs() < 1e-9);
    }
}
