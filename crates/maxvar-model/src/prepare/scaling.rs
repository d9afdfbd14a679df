//! A view's column means and scales: learnt from some rows, and applied to any.

use std::borrow::Cow;
use std::sync::Arc;

use maxvar::{Block, View};
use maxvar_io::Matrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::align::sample::Sample;

/// Cells that differ by this share of their size differ by round-off, as sums of shares do from 1.
pub(super) const ROUND_OFF: f64 = 32.0 * f64::EPSILON;

/// The same for cells that were computed in single precision.
const SINGLE_ROUND_OFF: f64 = 8.0 * f32::EPSILON as f64;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scaling {
    pub centered: bool,
    /// They fill missing cells, so they are kept even without centring.
    pub means: Vec<f64>,
    /// The sample standard deviations, or 1 where a column is not scaled.
    pub scales: Vec<f64>,
    /// The columns, ascending, that are constant but for round-off. A fit sees their means in their
    /// place, so a stored model has no need of them.
    #[serde(skip)]
    pub flat: Vec<usize>,
}

/// What a column's stored cells have shown.
#[derive(Clone, Copy)]
struct Column {
    sum: f64,
    least: f64,
    most: f64,
    /// Whether single precision holds them all exactly.
    is_single: bool,
    known: u32,
    missing: u32,
}

impl Column {
    const EMPTY: Self = Self {
        sum: 0.0,
        least: f64::INFINITY,
        most: f64::NEG_INFINITY,
        is_single: true,
        known: 0,
        missing: 0,
    };

    fn add(&mut self, value: f64) {
        if value.is_nan() {
            self.missing += 1;
            return;
        }
        self.sum += value;
        // Unlike `min` and `max`, these need not look out for NaN.
        self.least = if value < self.least { value } else { self.least };
        self.most = if value > self.most { value } else { self.most };
        self.is_single &= f64::from(value as f32) == value;
        self.known += 1;
    }

    /// Whether its cells in all these `rows` are the same but for round-off.
    fn is_constant(&self, rows: usize) -> bool {
        // Whole numbers are exact in any precision.
        let is_rounded = self.is_single && (self.least.fract() != 0.0 || self.most.fract() != 0.0);
        let round_off = if is_rounded { SINGLE_ROUND_OFF } else { ROUND_OFF };
        self.known > 0
            && (self.known + self.missing) as usize == rows
            && self.most - self.least <= round_off * self.most.abs()
    }
}

impl Scaling {
    pub(crate) fn new(sample: &Sample, center: bool, scale: bool) -> Self {
        let (rows, matrix) = (sample.rows(), &sample.matrix);
        let mut columns = vec![Column::EMPTY; matrix.columns()];
        for &row in &rows {
            matrix.row(row).for_each(|(at, value)| columns[at].add(value));
        }
        let count = |column: &Column| rows.len() as f64 - f64::from(column.missing);
        let zeros = |column: &Column| count(column) - f64::from(column.known);
        let is_constant = |column: &Column| column.is_constant(rows.len());
        let mean = |column: &Column| match is_constant(column) {
            true => column.least.midpoint(column.most),
            false => column.sum / count(column).max(1.0),
        };
        let means: Vec<f64> = columns.iter().map(mean).collect();
        let is_flat = |column: &Column| is_constant(column) && column.least < column.most;
        let flat = Vec::from_iter((0..columns.len()).filter(|&at| is_flat(&columns[at])));
        if !scale {
            return Self { centered: center, scales: vec![1.0; means.len()], means, flat };
        }

        let mut squares: Vec<f64> =
            columns.iter().zip(&means).map(|(column, mean)| zeros(column) * mean * mean).collect();
        for (at, value) in rows.iter().flat_map(|&row| matrix.row(row)) {
            if !value.is_nan() {
                squares[at] += (value - means[at]).powi(2);
            }
        }
        flat.iter().for_each(|&at| squares[at] = 0.0);
        let deviation = |(squares, count): (f64, f64)| {
            if squares > 0.0 && count > 1.0 { (squares / (count - 1.0)).sqrt() } else { 1.0 }
        };
        let scales = squares.into_iter().zip(columns.iter().map(count)).map(deviation).collect();
        Self { centered: center, means, scales, flat }
    }

    /// `sample` as the solvers take it: filled, scaled, masked, and centred on its own mean. An owned
    /// one gives up its memory.
    pub(crate) fn view(&self, mut sample: Cow<'_, Sample>) -> maxvar::Result<View> {
        if !self.flat.is_empty() {
            let is_flat = |column: usize| self.flat.binary_search(&column).is_ok();
            let level = |column, value| if is_flat(column) { self.means[column] } else { value };
            sample.to_mut().matrix.update(level);
        }
        let (matrix, present) = (&sample.matrix, sample.present.clone());
        let (rows, columns) = (matrix.rows(), matrix.columns());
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
            let mut dense = match sample {
                Cow::Borrowed(sample) => Block::from_slice(rows, columns, sample.matrix.values())?,
                Cow::Owned(sample) => Block::from_vec(rows, columns, sample.matrix.into_values())?,
            };
            for row in dense.iter_rows_mut().filter(|_| !is_as_given) {
                (0..).zip(row).for_each(|(column, value)| *value = self.scaled(column, *value));
            }
            View::dense(dense)?
        };
        let view = view.masked(&present)?;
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
