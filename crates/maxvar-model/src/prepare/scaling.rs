//! A view's column means and scales: learnt from some rows, and applied to any.

use std::sync::Arc;

use maxvar::{Block, View};
use maxvar_io::Matrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::align::sample::Sample;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scaling {
    pub centered: bool,
    /// They fill missing cells, so they are kept even without centring.
    pub means: Vec<f64>,
    /// The sample standard deviations, or 1 where a column is not scaled.
    pub scales: Vec<f64>,
}

/// What a column's stored cells have shown.
#[derive(Clone, Copy)]
struct Column {
    sum: f64,
    /// The last of them, and whether they are all the same.
    value: f64,
    is_constant: bool,
    known: u32,
    missing: u32,
}

impl Scaling {
    pub(crate) fn new(sample: &Sample, center: bool, scale: bool) -> Self {
        let (rows, matrix) = (sample.rows(), &sample.matrix);
        let empty = Column { sum: 0.0, value: 0.0, is_constant: true, known: 0, missing: 0 };
        let mut columns = vec![empty; matrix.columns()];
        for (at, value) in rows.iter().flat_map(|&row| matrix.row(row)) {
            let column = &mut columns[at];
            if value.is_nan() {
                column.missing += 1;
            } else {
                column.sum += value;
                column.is_constant &= column.known == 0 || column.value == value;
                column.value = value;
                column.known += 1;
            }
        }
        let count = |column: &Column| rows.len() as f64 - f64::from(column.missing);
        let zeros = |column: &Column| count(column) - f64::from(column.known);
        // A constant column's mean must be exact, or scaling would blow up its round-off.
        let mean = |column: &Column| match column.is_constant && zeros(column) == 0.0 {
            true => column.value,
            false => column.sum / count(column),
        };
        let means: Vec<f64> = columns.iter().map(mean).collect();
        if !scale {
            return Self { centered: center, scales: vec![1.0; means.len()], means };
        }

        let mut squares: Vec<f64> =
            columns.iter().zip(&means).map(|(column, mean)| zeros(column) * mean * mean).collect();
        for (at, value) in rows.iter().flat_map(|&row| matrix.row(row)) {
            if !value.is_nan() {
                squares[at] += (value - means[at]).powi(2);
            }
        }
        let deviation = |(squares, count): (f64, f64)| {
            if squares > 0.0 && count > 1.0 { (squares / (count - 1.0)).sqrt() } else { 1.0 }
        };
        let scales = squares.into_iter().zip(columns.iter().map(count)).map(deviation).collect();
        Self { centered: center, means, scales }
    }

    /// `sample` as the solvers take it: filled, scaled, masked, and centred on its own mean.
    pub(crate) fn view(&self, sample: &Sample) -> maxvar::Result<View> {
        let matrix = &sample.matrix;
        let is_as_given = self.scales.iter().all(|&scale| scale == 1.0)
            && !matrix.values().iter().any(|value| value.is_nan());
        let view = if let Some(sparse) = matrix.as_shared() {
            let mut sparse = Arc::clone(sparse);
            if !is_as_given {
                for mut row in Arc::make_mut(&mut sparse).outer_iterator_mut() {
                    row.iter_mut().for_each(|(column, value)| *value = self.scaled(column, *value));
                }
            }
            View::sharing(sparse)?
        } else {
            let mut dense = Block::from_slice(matrix.rows(), matrix.columns(), matrix.values())?;
            for row in dense.iter_rows_mut().filter(|_| !is_as_given) {
                (0..).zip(row).for_each(|(column, value)| *value = self.scaled(column, *value));
            }
            View::dense(dense)?
        };
        let view = view.masked(&sample.present)?;
        Ok(if self.centered { view.centered() } else { view })
    }

    /// Weights for the scaled columns, as weights for the columns in their own units.
    pub(crate) fn unscaled(&self, weights: &Block) -> Matrix {
        let width = weights.columns();
        let entry = |row, column| weights.as_slice()[row * width + column] / self.scales[row] + 0.0;
        Matrix::from_fn(weights.rows(), width, entry)
    }

    /// `(matrix - means) * weights`, for [`Self::unscaled`] weights.
    pub(crate) fn project(&self, matrix: &Matrix, weights: &Matrix) -> Block {
        let width = weights.columns();
        let add = |scores: &mut [f64], feature: usize, value: f64| {
            let weights = &weights.values()[feature * width..][..width];
            scores.iter_mut().zip(weights).for_each(|(score, weight)| *score += value * weight);
        };
        // A column's mean comes off each cell if all are stored, and otherwise off the result.
        let mut stored = vec![matrix.rows(); matrix.columns()];
        if let Some(sparse) = matrix.as_sparse() {
            stored.fill(0);
            sparse.indices().iter().for_each(|&column| stored[column as usize] += 1);
        }
        let (mut shifts, mut offset) = (vec![0.0; stored.len()], vec![0.0; width]);
        for (feature, &mean) in self.means.iter().enumerate().filter(|_| self.centered) {
            if stored[feature] == matrix.rows() {
                shifts[feature] = mean;
            } else {
                add(&mut offset, feature, -mean);
            }
        }
        let mut out = Block::zeros(matrix.rows(), width);
        let rows = out.as_mut_slice().par_chunks_mut(width.max(1)).with_min_len(256);
        rows.enumerate().for_each(|(row, scores)| {
            scores.copy_from_slice(&offset);
            for (feature, value) in matrix.row(row) {
                add(scores, feature, self.filled(feature, value) - shifts[feature]);
            }
        });
        out
    }

    /// A cell, filled and scaled.
    pub(crate) fn scaled(&self, column: usize, value: f64) -> f64 {
        self.filled(column, value) / self.scales[column]
    }

    /// A cell, or its column's mean if it is missing.
    pub(crate) fn filled(&self, column: usize, value: f64) -> f64 {
        if value.is_nan() { self.means[column] } else { value }
    }
}
