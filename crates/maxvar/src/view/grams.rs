//! Products of views with themselves and with each other. A sparse view stays sparse.

use faer::{Mat, MatMut};

use super::centering::{Offset, rewritten};
use super::{Storage, View};
use crate::Block;
use crate::kernels::{Fill, dense_product, mirror, sparse_product};

impl View {
    /// Writes `X' other` to `out`, which is zero. With itself, the lower triangle may be all.
    pub(crate) fn cross(&self, other: &Self, mut out: MatMut<'_, f64>) {
        match (&self.storage, &other.storage) {
            (Storage::Dense(left), Storage::Dense(right)) => {
                let fill = if std::ptr::eq(self, other) { Fill::Lower } else { Fill::Whole };
                dense_product(out, left.as_faer().transpose(), right.as_faer(), fill);
            }
            (_, Storage::Dense(right)) => out.copy_from(self.adjoint().times(right).as_faer()),
            (Storage::Dense(left), _) => {
                out.copy_from(other.adjoint().times(left).as_faer().transpose());
            }
            _ => sparse_product(out, other.adjoint(), self.forward()),
        }
    }

    /// Whether `X X'` is smaller than `X'X`.
    pub(crate) fn is_wide(&self) -> bool {
        self.columns() > self.rows()
    }

    /// The smaller of `X'X` and `X X'`.
    pub(crate) fn small_gram(&self) -> Mat<f64> {
        let size = self.rows().min(self.columns());
        let mut gram = Mat::zeros(size, size);
        match &self.storage {
            _ if !self.is_wide() => self.cross(self, gram.as_mut()),
            Storage::Dense(matrix) => {
                let matrix = matrix.as_faer();
                dense_product(gram.as_mut(), matrix, matrix.transpose(), Fill::Lower);
            }
            Storage::Sparse { .. } => sparse_product(gram.as_mut(), self.forward(), self.adjoint()),
        }
        mirror(gram.as_mut());
        gram
    }

    /// A copy of these rows. The mask is not kept.
    pub(crate) fn pick_rows(&self, rows: &[usize]) -> Self {
        let storage = match &self.storage {
            Storage::Dense(matrix) => {
                let mut picked = Block::zeros(rows.len(), matrix.columns());
                for (values, &row) in picked.iter_rows_mut().zip(rows) {
                    values.copy_from_slice(matrix.row(row));
                }
                Storage::Dense(picked)
            }
            Storage::Sparse { by_rows, offset, .. } => {
                let by_rows = by_rows.select(rows, None);
                let offset = offset.as_ref().map(|offset| Offset {
                    rows: rows.iter().map(|&row| offset.rows[row]).collect(),
                    means: offset.means.clone(),
                });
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
                let offset = offset.as_ref().map(|offset| Offset {
                    rows: offset
                        .rows
                        .iter()
                        .zip(factors)
                        .map(|(row, factor)| row * factor)
                        .collect(),
                    means: offset.means.clone(),
                });
                Storage::Sparse { by_columns: by_rows.transpose(), by_rows, offset }
            }
        };
        Self::new(storage, None)
    }
}
