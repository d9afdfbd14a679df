//! The covariates' effects on a view, by least squares on the fitted rows.

use maxvar::dense::{cross, svd, times};
use maxvar::{Block, TruncatedSvd, View};
use serde::{Deserialize, Serialize};

use super::scaling::ROUND_OFF;
use crate::measure::statistics::{means_over, pick_rows, transposed};

/// A direction of the covariates this far below the first is a repeat of the others.
const COLLINEAR: f64 = 1e-7;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Adjustment {
    /// Of the covariates.
    pub means: Vec<f64>,
    /// For each feature in turn, its change per unit of each covariate.
    pub effects: Vec<f64>,
}

/// What some covariates span on the rows that a view has, once they are centred.
struct Span {
    /// Orthonormal, and zero in the other rows.
    basis: Block,
    /// From effects along the basis to those of the covariates.
    to_covariates: Block,
}

impl Span {
    fn new(covariates: &Block, rows: &[usize]) -> maxvar::Result<Self> {
        let (count, width) = (covariates.rows(), covariates.columns());
        let means = means_over(covariates, rows);
        let mut present = vec![false; count];
        rows.iter().for_each(|&row| present[row] = true);
        let centered = View::dense(covariates.clone())?.masked(&present)?.centered();
        let inverse = |(energy, mean): (f64, &f64)| {
            let varies = energy > rows.len() as f64 * (ROUND_OFF * mean).powi(2);
            if varies { energy.sqrt().recip() } else { 0.0 }
        };
        let each = centered.column_energies().into_iter().zip(&means);
        let units: Vec<f64> = each.map(inverse).collect();
        if units.iter().all(|&unit| unit == 0.0) {
            return Ok(Self {
                basis: Block::zeros(count, 0),
                to_covariates: Block::zeros(0, width),
            });
        }

        let mut standard = centered.to_dense();
        for (value, unit) in standard.as_mut_slice().iter_mut().zip(units.iter().cycle()) {
            *value *= unit;
        }
        let svd = TruncatedSvd::new(&View::dense(standard)?, width)?;
        let (values, kept) = (svd.values(), svd.values().len());
        let rank = values.iter().filter(|&&value| value > COLLINEAR * values[0]).count();
        let basis = Block::from_fn(count, rank, |row, at| {
            if present[row] { svd.left().as_slice()[row * kept + at] } else { 0.0 }
        });
        let to_covariates = Block::from_fn(rank, width, |at, covariate| {
            svd.right().as_slice()[covariate * kept + at] * units[covariate] / values[at]
        });
        Ok(Self { basis, to_covariates })
    }
}

/// An adjusted `view` whose `rows` are shuffled into this `order`, turned back into the space that
/// the real `covariates` leave. So a shuffle only rotates that space, as Huh and Jhun's does, and keeps
/// every length and angle within the view.
pub(crate) fn turned_back(
    view: View,
    covariates: &Block,
    rows: &[usize],
    order: &[usize],
) -> maxvar::Result<View> {
    let real = Span::new(covariates, rows)?.basis;
    if real.columns() == 0 {
        return Ok(view);
    }
    // The reflection between the two spans swaps each pair of their principal vectors.
    let shuffled = pick_rows(&real, order);
    let (left, cosines, right) = svd(&cross(&real, &shuffled))?;
    let mut normals = times(&real, &left);
    normals.add_scaled(1.0, &times(&shuffled, &right));
    let lengths = cosines.iter().map(|cosine| (2.0 + 2.0 * cosine).sqrt());
    for (value, length) in normals.as_mut_slice().iter_mut().zip(lengths.cycle()) {
        *value /= length;
    }
    view.reflected(&normals)
}

impl Adjustment {
    /// Also returns what is left of `view`, which has these `rows`, and was divided by `scales`.
    pub(crate) fn learn(
        view: View,
        rows: &[usize],
        covariates: &Block,
        scales: &[f64],
    ) -> maxvar::Result<(Self, View)> {
        let width = covariates.columns();
        let means = means_over(covariates, rows);
        let Span { basis, to_covariates } = Span::new(covariates, rows)?;
        if basis.columns() == 0 {
            return Ok((Self { means, effects: vec![0.0; scales.len() * width] }, view));
        }
        let mut effects = times(&view.correlate(&basis)?, &to_covariates);
        for (row, scale) in effects.iter_rows_mut().zip(scales) {
            row.iter_mut().for_each(|effect| *effect *= scale);
        }
        Ok((Self { means, effects: effects.as_slice().into() }, view.deflated(&basis)?))
    }

    /// The part of each feature that `covariates` explain.
    pub(crate) fn explained(&self, covariates: &Block) -> Block {
        times(&self.centered(covariates), &transposed(&self.effects()))
    }

    /// The same, times `weights`.
    pub(crate) fn explained_scores(&self, covariates: &Block, weights: &Block) -> Block {
        times(&self.centered(covariates), &cross(&self.effects(), weights))
    }

    fn centered(&self, covariates: &Block) -> Block {
        let mut centered = covariates.clone();
        let cells = centered.as_mut_slice().iter_mut().zip(self.means.iter().cycle());
        cells.for_each(|(value, mean)| *value -= mean);
        centered
    }

    fn effects(&self) -> Block {
        let width = self.means.len();
        Block::from_fn(self.effects.len() / width, width, |row, at| self.effects[row * width + at])
    }
}
