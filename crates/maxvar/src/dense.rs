//! Products and decompositions of [`Block`]s. The number of threads changes no digit of a product.

use crate::kernels::{Operand, gram};
use crate::{Block, Result, linalg};

/// `left * right`.
///
/// # Panics
///
/// If `left` has other than a column for each row of `right`.
pub fn times(left: &Block, right: &Block) -> Block {
    assert_eq!(left.columns(), right.rows());
    Operand::Dense(left.as_faer()).times(right)
}

/// `left' right`.
///
/// # Panics
///
/// If their rows differ in number.
pub fn cross(left: &Block, right: &Block) -> Block {
    assert_eq!(left.rows(), right.rows());
    Block::from_faer(gram(left, right).as_ref())
}

/// The eigenvalues of the symmetric part of `square`, descending, and its eigenvectors as columns.
pub fn symmetric_eigen(square: &Block) -> Result<(Vec<f64>, Block)> {
    square.require_shape("a square matrix", square.rows(), square.rows())?;
    let matrix = square.as_faer();
    let scale = matrix.norm_max().max(f64::MIN_POSITIVE);
    let symmetric = (matrix / scale + matrix.transpose() / scale) / 2.0;
    let pairs = linalg::symmetric_eigen(symmetric.as_ref(), square.rows())?;
    let values = pairs.values.iter().map(|value| value * scale).collect();
    Ok((values, Block::from_faer(pairs.vectors.as_ref())))
}

/// `U`, the singular values, descending, and `V` of the thin decomposition `matrix = U S V'`.
pub fn svd(matrix: &Block) -> Result<(Block, Vec<f64>, Block)> {
    let (left, values, right) = linalg::thin_svd(matrix.as_faer())?;
    Ok((Block::from_faer(left.as_ref()), values, Block::from_faer(right.as_ref())))
}
