//! The intercepts of a prediction from views that were not centred.
//!
//! A model's moments and patterns are taken about 0, which is the scores' mean only under centring.
//! Without it, least squares through 0 can predict worse than the columns' means do.

use maxvar::Block;
use maxvar::dense::{cross, times};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::measure::agreement::Scores;
use crate::measure::statistics::{means_over, pseudo_inverse, transposed};

/// A variance this far below the scores' mean square is round-off.
const NEGLIGIBLE: f64 = 1e-12;

/// The scores' means, and their moments about those.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Intercepts {
    /// For each view, over the rows that it has.
    pub means: Vec<Vec<f64>>,
    /// As in the [`Predictor`](super::predict::Predictor).
    pub moments: Vec<Vec<f64>>,
}

impl Intercepts {
    pub(crate) fn new(scores: &Scores<'_>) -> Self {
        let (mut means, mut each) = (Vec::new(), scores.each.to_vec());
        for (view, own) in each.iter_mut().enumerate() {
            let mean = means_over(own, &scores.common(view, view));
            let present = own.iter_rows_mut().zip(&scores.presence[view]).filter(|(_, has)| **has);
            for (row, _) in present {
                row.iter_mut().zip(&mean).for_each(|(score, mean)| *score -= mean);
            }
            means.push(mean);
        }
        Self { means, moments: moments(&Scores { each: &each, ..*scores }) }
    }

    pub(crate) fn has_size(&self, views: usize, components: usize) -> bool {
        let has = |lists: &[Vec<f64>], count: usize, length: usize| {
            lists.len() == count && lists.iter().all(|list| list.len() == length)
        };
        has(&self.means, views, components) && has(&self.moments, views.pow(2), components.pow(2))
    }

    /// Takes the means of `views` off each row of `sums`, which are those of their scores.
    pub(super) fn center(&self, sums: &mut Block, views: &[usize]) {
        for row in sums.iter_rows_mut() {
            for &view in views {
                row.iter_mut().zip(&self.means[view]).for_each(|(sum, mean)| *sum -= mean);
            }
        }
    }

    /// The patterns of `view` for centred scores and features, from its patterns `about_zero` and its
    /// features' `means`.
    pub(super) fn patterns(
        &self,
        view: usize,
        about_zero: &Block,
        means: &[f64],
    ) -> maxvar::Result<Block> {
        let (size, own) = (about_zero.columns(), view * (self.means.len() + 1));
        let variances = Block::from_slice(size, size, &self.moments[own])?;
        let mean = Block::from_slice(1, size, &self.means[view])?;
        let mut squares = cross(&mean, &mean);
        squares.add_scaled(1.0, &variances);
        let trace = |square: &Block| (0..size).map(|at| square.row(at)[at]).sum::<f64>();
        if trace(&variances) <= NEGLIGIBLE * trace(&squares) {
            return Ok(Block::zeros(about_zero.rows(), size));
        }
        let mut covariances = times(about_zero, &squares);
        covariances.add_scaled(-1.0, &times(&Block::from_slice(means.len(), 1, means)?, &mean));
        Ok(times(&covariances, &pseudo_inverse(&variances)?))
    }
}

/// For each ordered pair of views, the mean of `z_i z_j'` over the rows that both have.
pub(super) fn moments(scores: &Scores<'_>) -> Vec<Vec<f64>> {
    let count = scores.each.len();
    let moment = |one: usize, other: usize| {
        let mut mean = cross(&scores.each[one], &scores.each[other]);
        let rows = scores.common(one, other).len().max(1) as f64;
        mean.as_mut_slice().iter_mut().for_each(|sum| *sum /= rows);
        mean
    };
    let up_to = |one: usize| Vec::from_iter((0..=one).map(|other| moment(one, other)));
    let lower: Vec<Vec<Block>> = (0..count).into_par_iter().map(up_to).collect();
    let entries = |pair: usize| match (pair / count, pair % count) {
        (one, other) if other <= one => lower[one][other].as_slice().into(),
        (one, other) => transposed(&lower[other][one]).as_slice().into(),
    };
    (0..count * count).map(entries).collect()
}
