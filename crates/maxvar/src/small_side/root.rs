//! The inverse square root of a kernel matrix.

use faer::Mat;

use crate::kernels::{Fill, dense_product, mirror};
use crate::linalg::{NEGLIGIBLE, significant, symmetric_eigen};
use crate::{Block, Result};

/// `matrix^-½` for a symmetric `matrix`, on the directions where it is clearly positive.
pub fn inverse_root(matrix: &Block) -> Result<Block> {
    let size = matrix.rows();
    let pairs = symmetric_eigen(matrix.as_faer(), size)?;
    let kept = pairs.values[..significant(&pairs.values, NEGLIGIBLE)].iter();
    let factors: Vec<f64> = kept.map(|value| value.powf(-0.25)).collect();
    let half = Mat::from_fn(size, factors.len(), |row, at| pairs.vectors[(row, at)] * factors[at]);
    let mut root = Mat::zeros(size, size);
    dense_product(root.as_mut(), half.as_ref(), half.transpose(), Fill::Lower);
    mirror(root.as_mut());
    Ok(Block::from_faer(root.transpose()))
}
