//! The covariates' effects on a view, by least squares on the fitted rows.

use maxvar::{Block, TruncatedSvd, View};
use serde::{Deserialize, Serialize};

use crate::measure::statistics::{cross, times, transposed};

/// A direction of the covariates this far below the first is a repeat of the others.
const COLLINEAR: f64 = 1e-7;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Adjustment {
    /// Of the covariates.
    pub means: Vec<f64>,
    /// For each feature in turn, its change per unit of each covariate.
    pub effects: Vec<f64>,
}

impl Adjustment {
    /// Also returns what is left of `view`, which has these `rows`, and was divided by `scales`.
    pub(crate) fn learn(
        view: View,
        rows: &[usize],
        covariates: &Block,
        scales: &[f64],
    ) -> maxvar::Result<(Self, View)> {
        let (count, width) = (covariates.rows(), covariates.columns());
        let mean =
            |at: usize| rows.iter().map(|row| covariates.as_slice()[row * width + at]).sum::<f64>();
        let means = (0..width).map(|at| mean(at) / rows.len().max(1) as f64).collect();
        let mut present = vec![false; count];
        rows.iter().for_each(|&row| present[row] = true);
        let centered = View::dense(covariates.clone())?.masked(&present)?.centered();
        let inverse = |energy: f64| if energy > 0.0 { energy.sqrt().recip() } else { 0.0 };
        let units: Vec<f64> = centered.column_energies().into_iter().map(inverse).collect();
        if units.iter().all(|&unit| unit == 0.0) {
            return Ok((Self { means, effects: vec![0.0; scales.len() * width] }, view));
        }

        let mut standard = centered.to_dense();
        standard
            .as_mut_slice()
            .iter_mut()
            .zip(units.iter().cycle())
            .for_each(|(x, unit)| *x *= unit);
        let svd = TruncatedSvd::new(&View::dense(standard)?, width)?;
        let (values, kept) = (svd.values(), svd.values().len());
        let rank = values.iter().filter(|&&value| value > COLLINEAR * values[0]).count();
        let basis = Block::from_fn(count, rank, |row, at| {
            if present[row] { svd.left().as_slice()[row * kept + at] } else { 0.0 }
        });
        let to_covariates = Block::from_fn(rank, width, |at, covariate| {
            svd.right().as_slice()[covariate * kept + at] * units[covariate] / values[at]
        });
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
