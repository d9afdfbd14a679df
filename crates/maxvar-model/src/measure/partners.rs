//! Finding a row's *partner*, which is the same entity in another view, by the cosine between scores.
//!
//! The cosines are formed a tile at a time, so memory is linear in the rows. Rows that tie with the
//! partner stand in random order, and a result is its mean over those orders.

use maxvar::Block;
use maxvar::dense::times;
use maxvar::regularizers::norm;
use rayon::prelude::*;

/// The rows and the columns of a tile of cosines.
const TILE: usize = 256;

/// Cosines this close are equal but for round-off.
const TIE: f64 = 1e-12;

/// How well an entity is found, as sums over the ordered pairs of views that both have it.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Matches {
    /// The number of those pairs.
    pub searches: f64,
    /// Those in which its partner is the nearest row.
    pub first: f64,
    /// The sum of one over its partner's rank.
    pub reciprocal_rank: f64,
}

/// The rows that compete with a partner.
#[derive(Clone, Copy, Default)]
struct Rivals {
    nearer: u32,
    /// The partner is among them.
    as_near: u32,
}

impl Matches {
    /// Each entity's, from each view's `scores`. `presence` has the rows that each view has.
    pub fn of(scores: &[Block], presence: &[Vec<bool>]) -> Vec<Self> {
        let rows = scores.first().map_or(0, Block::rows);
        let mut harmonic = vec![0.0; rows + 1];
        for rank in 1..=rows {
            harmonic[rank] = harmonic[rank - 1] + 1.0 / rank as f64;
        }
        let mut matches = vec![Self::default(); rows];
        for one in 0..scores.len() {
            for other in 0..one {
                let has_both = |&row: &usize| presence[one][row] && presence[other][row];
                let common = Vec::from_iter((0..rows).filter(has_both));
                for found in rivals(&scores[one], &scores[other], &common) {
                    for (&row, rivals) in common.iter().zip(found) {
                        matches[row].add(rivals, &harmonic);
                    }
                }
            }
        }
        matches
    }

    /// `harmonic[n]` is the sum of the first `n` reciprocals.
    fn add(&mut self, rivals: Rivals, harmonic: &[f64]) {
        let (best, worst) = (rivals.nearer as usize, rivals.as_near as usize);
        let tied = (worst - best).max(1) as f64;
        self.searches += 1.0;
        self.first += f64::from(best == 0) / tied;
        self.reciprocal_rank += (harmonic[worst] - harmonic[best]) / tied;
    }
}

impl Rivals {
    fn count(&mut self, cosine: f64, partner: f64) {
        self.nearer += u32::from(cosine > partner + TIE);
        self.as_near += u32::from(cosine >= partner - TIE);
    }
}

/// Those of each of these `rows` of `left` among the same rows of `right`, and the reverse.
fn rivals(left: &Block, right: &Block, rows: &[usize]) -> [Vec<Rivals>; 2] {
    let queries = Vec::from_iter(rows.chunks(TILE).map(|rows| unit_rows(left, rows)));
    let transposed = |rows| Block::from_faer(unit_rows(right, rows).as_faer().transpose());
    let targets = Vec::from_iter(rows.chunks(TILE).map(transposed));
    let mut partners = Vec::new();
    for (queries, targets) in queries.iter().zip(&targets) {
        let cosines = times(queries, targets);
        partners.extend((0..cosines.rows()).map(|at| cosines.row(at)[at]));
    }

    let mut forward = vec![Rivals::default(); rows.len()];
    let nobody = || vec![Rivals::default(); rows.len()];
    let strips = forward.par_chunks_mut(TILE).zip(&queries).zip(partners.par_chunks(TILE));
    let backward = strips.fold(nobody, |mut backward, ((forward, queries), own)| {
        let tiles = backward.chunks_mut(TILE).zip(&targets).zip(partners.chunks(TILE));
        for ((backward, targets), theirs) in tiles {
            let cosines = times(queries, targets);
            for ((row, forward), &own) in cosines.iter_rows().zip(&mut *forward).zip(own) {
                for ((&cosine, backward), &theirs) in row.iter().zip(&mut *backward).zip(theirs) {
                    forward.count(cosine, own);
                    backward.count(cosine, theirs);
                }
            }
        }
        backward
    });
    let backward = backward.reduce(nobody, |mut sum, part| {
        for (sum, part) in sum.iter_mut().zip(part) {
            sum.nearer += part.nearer;
            sum.as_near += part.as_near;
        }
        sum
    });
    [forward, backward]
}

/// These `rows` of `scores` at unit length. One of zeros stays so.
fn unit_rows(scores: &Block, rows: &[usize]) -> Block {
    let lengths = Vec::from_iter(rows.iter().map(|&row| norm(scores.row(row))));
    Block::from_fn(rows.len(), scores.columns(), |at, column| {
        if lengths[at] > 0.0 { scores.row(rows[at])[column] / lengths[at] } else { 0.0 }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::statistics::dot;

    /// Over several tiles, with rows that repeat, rows of zeros, and rows that a view lacks.
    #[test]
    fn matches_are_those_of_sorting_all_cosines() {
        let rows = 2 * TILE + 7;
        let view = |noise: f64| {
            Block::from_fn(rows, 3, |row, column| {
                let at = (row % 400 * (column + 2)) as f64;
                f64::from(row % 50 > 0) * ((at * at).sin() + 0.05 * (noise * at).cos())
            })
        };
        let scores = [view(1.0), view(2.0), view(3.0)];
        let presence = [7, 11, 1000].map(|gap| Vec::from_iter((1..=rows).map(|row| row % gap > 0)));
        let cosine = |a: &[f64], b: &[f64]| dot(a, b) / (norm(a) * norm(b)).max(1e-300);

        for (row, found) in Matches::of(&scores, &presence).into_iter().enumerate() {
            let mut expected = Matches::default();
            for (one, other) in [(0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1)] {
                let has_both = |&row: &usize| presence[one][row] && presence[other][row];
                if !has_both(&row) {
                    continue;
                }
                let to = |target| cosine(scores[one].row(row), scores[other].row(target));
                let mut sorted = Vec::from_iter((0..rows).filter(has_both).map(to));
                sorted.sort_by(|a, b| b.total_cmp(a));
                let places = (1..=sorted.len()).filter(|&rank| sorted[rank - 1] == to(row));
                let ranks = Vec::from_iter(places.map(|rank| rank as f64));
                let share = 1.0 / ranks.len() as f64;
                expected.searches += 1.0;
                expected.first += share * f64::from(ranks[0] == 1.0);
                expected.reciprocal_rank += ranks.iter().map(|rank| share / rank).sum::<f64>();
            }
            assert_eq!(found.searches, expected.searches);
            assert!((found.first - expected.first).abs() < 1e-12, "{row}");
            assert!((found.reciprocal_rank - expected.reciprocal_rank).abs() < 1e-12, "{row}");
        }
    }
}
