//! Products of views with themselves and with each other. A sparse view stays sparse.

use faer::{Mat, MatMut};

use super::{Storage, View};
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
}
