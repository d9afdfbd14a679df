//! Squared distances from a view's rows to its landmarks, after the columns are scaled.

use std::ops::Range;

use maxvar::Block;
use maxvar::faer::linalg::matmul::matmul;
use maxvar::faer::{Accum, Par};
use maxvar_io::Matrix;

use crate::prepare::scaling::Scaling;

/// A squared distance this far below the two squared lengths is round-off.
const CANCELLED: f64 = 1e-14;

pub(super) struct Landmarks<'a> {
    scaling: &'a Scaling,
    /// Their squared lengths.
    lengths: Vec<f64>,
    entries: Entries,
}

enum Entries {
    /// Centred, so that large means cost no digits. A row per landmark.
    Dense(Block),
    /// A row per feature.
    Sparse(Matrix),
}

impl<'a> Landmarks<'a> {
    pub(super) fn new(rows: &Matrix, scaling: &'a Scaling) -> Self {
        if rows.as_sparse().is_none() {
            let entries = centered(rows, 0..rows.rows(), scaling);
            return Self {
                scaling,
                lengths: squared_lengths(&entries),
                entries: Entries::Dense(entries),
            };
        }
        let mut scaled = rows.clone();
        scaled.update(|column, value| scaling.scaled(column, value));
        let length = |row| scaled.row(row).map(|(_, value)| value * value).sum();
        let lengths = (0..rows.rows()).map(length).collect();
        Self { scaling, lengths, entries: Entries::Sparse(scaled.transposed()) }
    }

    /// A row for each of these `rows` of `matrix`, and a column per landmark.
    pub(super) fn squared_distances(&self, matrix: &Matrix, rows: Range<usize>) -> Block {
        let mut products = Block::zeros(rows.len(), self.lengths.len());
        let lengths = match &self.entries {
            Entries::Dense(landmarks) => {
                let own = centered(matrix, rows, self.scaling);
                let (out, landmarks) = (products.as_faer_mut(), landmarks.as_faer().transpose());
                matmul(out, Accum::Replace, own.as_faer(), landmarks, 1.0, Par::Seq);
                squared_lengths(&own)
            }
            Entries::Sparse(by_feature) => {
                let each = rows.zip(products.iter_rows_mut());
                each.map(|(row, products)| self.add_products(matrix, row, by_feature, products))
                    .collect()
            }
        };
        for (row, own) in products.iter_rows_mut().zip(lengths) {
            for (entry, other) in row.iter_mut().zip(&self.lengths) {
                let square = own + other - 2.0 * *entry;
                *entry = if square > CANCELLED * (own + other) { square } else { 0.0 };
            }
        }
        products
    }

    /// Adds one row's inner products with sparse landmarks to `out`. Returns its squared length.
    fn add_products(
        &self,
        matrix: &Matrix,
        row: usize,
        by_feature: &Matrix,
        out: &mut [f64],
    ) -> f64 {
        let mut length = 0.0;
        for (feature, value) in matrix.row(row).filter(|&(_, value)| value != 0.0) {
            let value = self.scaling.scaled(feature, value);
            length += value * value;
            by_feature.row(feature).for_each(|(landmark, entry)| out[landmark] += value * entry);
        }
        length
    }
}

fn centered(matrix: &Matrix, rows: Range<usize>, scaling: &Scaling) -> Block {
    let Scaling { means, scales, .. } = scaling;
    let of_zeros: Vec<f64> = means.iter().zip(scales).map(|(mean, scale)| -mean / scale).collect();
    let mut block = Block::zeros(rows.len(), matrix.columns());
    for (row, out) in rows.zip(block.iter_rows_mut()) {
        out.copy_from_slice(&of_zeros);
        for (at, value) in matrix.row(row) {
            out[at] = if value.is_nan() { 0.0 } else { (value - means[at]) / scales[at] };
        }
    }
    block
}

fn squared_lengths(block: &Block) -> Vec<f64> {
    block.iter_rows().map(|row| maxvar::regularizers::norm(row).powi(2)).collect()
}
