//! Copies of a view with some of its rows, or at other scales.

use super::centering::rewritten;
use super::{Storage, View};
use crate::Block;

impl View {
    /// A copy of these rows. The mask is not kept.
    pub(crate) fn pick_rows(&self, rows: &[usize]) -> Self {
        let storage = match &self.storage {
            Storage::Dense(matrix) => Storage::Dense(matrix.pick_rows(rows)),
            Storage::Sparse { by_rows, offset, .. } => {
                let by_rows = by_rows.select(rows, None);
                let offset = offset.as_ref().map(|offset| offset.pick_rows(rows));
                Storage::Sparse { by_columns: by_rows.transpose(), by_rows, offset }
            }
        };
        Self::new(storage, None)
    }

    /// A copy with each row times its factor, which serves for products alone.
    pub(crate) fn scale_rows(&self, factors: &[f64]) -> Self {
        let storage = match &self.storage {
            Storage::Dense(matrix) => {
                let entry = |row: usize, column: usize| factors[row] * matrix.row(row)[column];
                Storage::Dense(Block::from_fn(matrix.rows(), matrix.columns(), entry))
            }
            Storage::Sparse { by_rows, offset, .. } => {
                let by_rows = rewritten(by_rows, |row, entries| {
                    entries.iter_mut().for_each(|(_, value)| *value *= factors[row]);
                });
                let offset = offset.as_ref().map(|offset| offset.scale_rows(factors));
                Storage::Sparse { by_columns: by_rows.transpose(), by_rows, offset }
            }
        };
        Self::new(storage, None)
    }

    /// A copy of the same size, in which all but these `columns` are zero.
    #[must_use]
    pub fn keeping(&self, columns: &[usize]) -> Self {
        let mut factors = vec![0.0; self.columns()];
        columns.iter().for_each(|&column| factors[column] = 1.0);
        self.scale_columns(&factors)
    }

    /// A copy with each column times its factor.
    pub(crate) fn scale_columns(&self, factors: &[f64]) -> Self {
        let mut storage = self.storage.clone();
        match &mut storage {
            Storage::Dense(matrix) => matrix.scale_columns(factors),
            Storage::Sparse { by_rows, by_columns, offset } => {
                *by_columns = rewritten(by_columns, |column, entries| {
                    entries.retain(|_| factors[column] != 0.0);
                    entries.iter_mut().for_each(|(_, value)| *value *= factors[column]);
                });
                *by_rows = by_columns.transpose();
                *offset = offset.as_ref().map(|offset| offset.scale_columns(factors));
            }
        }
        Self::new(storage, self.present.clone())
    }
}
