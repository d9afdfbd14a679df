//! A view's column means and scales: learnt from some rows, and applied to any.

use maxvar::{Block, View};
use maxvar_io::Matrix;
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

impl Scaling {
    pub(crate) fn new(sample: &Sample, center: bool, scale: bool) -> Self {
        let (rows, columns) = (sample.rows(), sample.matrix.columns());
        let cells = || rows.iter().flat_map(|&row| sample.matrix.row(row));
        let (mut counts, mut zeros) =
            (vec![rows.len() as f64; columns], vec![rows.len() as f64; columns]);
        let (mut sums, mut ranges) =
            (vec![0.0; columns], vec![(f64::INFINITY, f64::NEG_INFINITY); columns]);
        for (column, value) in cells() {
            zeros[column] -= 1.0;
            if value.is_nan() {
                counts[column] -= 1.0;
            } else {
                sums[column] += value;
                ranges[column] = (ranges[column].0.min(value), ranges[column].1.max(value));
            }
        }
        // A constant column's mean must be exact, or scaling would blow up its round-off.
        let mean = |at: usize| match ranges[at] {
            (least, most) if least == most && zeros[at] == 0.0 => least,
            _ => sums[at] / counts[at].max(1.0),
        };
        let means: Vec<f64> = (0..columns).map(mean).collect();

        let mut squares: Vec<f64> =
            zeros.iter().zip(&means).map(|(zeros, mean)| zeros * mean * mean).collect();
        for (column, value) in cells().filter(|(_, value)| scale && !value.is_nan()) {
            squares[column] += (value - means[column]).powi(2);
        }
        let deviation = |(squares, count): (f64, f64)| {
            if scale && squares > 0.0 && count > 1.0 {
                (squares / (count - 1.0)).sqrt()
            } else {
                1.0
            }
        };
        Self {
            centered: center,
            means,
            scales: squares.into_iter().zip(counts).map(deviation).collect(),
        }
    }

    /// `sample` as the solvers take it: filled, scaled, masked, and centred on its own mean.
    pub(crate) fn view(&self, sample: &Sample) -> maxvar::Result<View> {
        let scaled = |column: usize, value: f64| self.filled(column, value) / self.scales[column];
        let (matrix, columns) = (&sample.matrix, sample.matrix.columns());
        let view = if let Some(sparse) = matrix.as_sparse() {
            let mut sparse = sparse.clone();
            for mut row in sparse.outer_iterator_mut() {
                row.iter_mut().for_each(|(column, value)| *value = scaled(column, *value));
            }
            View::sparse(sparse)?
        } else {
            let entry = |row, column| scaled(column, matrix.values()[row * columns + column]);
            View::dense(Block::from_fn(matrix.rows(), columns, entry))?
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
        let mut stored = vec![0; matrix.columns()];
        (0..matrix.rows())
            .flat_map(|row| matrix.row(row))
            .for_each(|(column, _)| stored[column] += 1);
        let (mut shifts, mut offset) = (vec![0.0; stored.len()], vec![0.0; width]);
        for (feature, &mean) in self.means.iter().enumerate().filter(|_| self.centered) {
            if stored[feature] == matrix.rows() {
                shifts[feature] = mean;
            } else {
                add(&mut offset, feature, -mean);
            }
        }
        let mut out = Block::zeros(matrix.rows(), width);
        for (row, scores) in out.iter_rows_mut().enumerate() {
            scores.copy_from_slice(&offset);
            for (feature, value) in matrix.row(row) {
                add(scores, feature, self.filled(feature, value) - shifts[feature]);
            }
        }
        out
    }

    fn filled(&self, column: usize, value: f64) -> f64 {
        if value.is_nan() { self.means[column] } else { value }
    }
}
