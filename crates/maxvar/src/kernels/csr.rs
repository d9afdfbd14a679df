//! Compressed sparse rows, with the invariant that the gather kernel relies on.

use std::sync::Arc;

use sprs::CsMatI;

use super::is_zero;
use crate::Block;

/// A sparse matrix by rows. A row's column indices ascend, and are below its number of columns.
#[derive(Debug, Clone)]
pub(crate) struct Csr(Arc<CsMatI<f64, u32, usize>>);

impl Csr {
    /// Takes arrays that hold the invariant. Both sizes must fit in 32 bits.
    pub(crate) fn new(
        columns: usize,
        starts: Vec<usize>,
        indices: Vec<u32>,
        values: Vec<f64>,
    ) -> Self {
        Self(Arc::new(CsMatI::new((starts.len() - 1, columns), starts, indices, values)))
    }

    /// The arrays of `matrix`, without a copy. Compressed columns are the rows of its transpose.
    pub(crate) fn sharing(matrix: Arc<CsMatI<f64, u32, usize>>) -> Self {
        let largest = matrix.indices().iter().copied().max();
        assert!(largest.is_none_or(|index| (index as usize) < matrix.inner_dims()));
        if matrix.indptr().is_proper() {
            return Self(matrix);
        }
        let starts = matrix.proper_indptr().into_owned();
        Self::new(matrix.inner_dims(), starts, matrix.indices().into(), matrix.data().into())
    }

    pub(crate) fn rows(&self) -> usize {
        self.0.outer_dims()
    }

    pub(crate) fn columns(&self) -> usize {
        self.0.inner_dims()
    }

    /// Where each row begins in [`Self::indices`] and [`Self::values`], and where the last ends.
    pub(crate) fn starts(&self) -> &[usize] {
        self.0.indptr().into_raw_storage()
    }

    pub(crate) fn indices(&self) -> &[u32] {
        self.0.indices()
    }

    pub(crate) fn values(&self) -> &[f64] {
        self.0.data()
    }

    /// The `(column, value)` pairs of one row.
    pub(crate) fn row(&self, row: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + '_ {
        let entries = self.starts()[row]..self.starts()[row + 1];
        let pairs = self.indices()[entries.clone()].iter().zip(&self.values()[entries]);
        pairs.map(|(&column, &value)| (column as usize, value))
    }

    /// `out = self' * input`, on one thread, skipping the rows of `input` that are zero.
    pub(crate) fn scatter(&self, input: &Block, out: &mut Block) {
        let (width, out) = (input.columns(), out.as_mut_slice());
        out.fill(0.0);
        for (row, factors) in input.iter_rows().enumerate().filter(|(_, row)| !is_zero(row)) {
            for (column, value) in self.row(row) {
                let sums = out[column * width..][..width].iter_mut().zip(factors);
                sums.for_each(|(sum, factor)| *sum += value * factor);
            }
        }
    }

    /// These rows, with their entries renumbered to `columns`, which must hold them all.
    pub(crate) fn select(&self, rows: &[usize], columns: Option<&[usize]>) -> Self {
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for &row in rows {
            let entries = self.starts()[row]..self.starts()[row + 1];
            indices.extend_from_slice(&self.indices()[entries.clone()]);
            values.extend_from_slice(&self.values()[entries]);
            starts.push(indices.len());
        }
        if let Some(columns) = columns {
            let mut numbers = vec![0; self.columns()];
            (0..).zip(columns).for_each(|(number, &column)| numbers[column] = number);
            indices.iter_mut().for_each(|index| *index = numbers[*index as usize]);
        }
        Self::new(columns.map_or(self.columns(), <[usize]>::len), starts, indices, values)
    }
}
