//! A few of the largest eigenpairs of a dense, positive semidefinite matrix.

use faer::dyn_stack::MemStack;
use faer::linalg::cholesky::llt;
use faer::{Mat, MatRef};

use super::{Lanczos, Leading, cholesky, parallelism};
use crate::kernels::Operand;
use crate::{Block, Result};

/// The `count` largest eigenpairs of `matrix`, both of whose triangles are read.
///
/// Lanczos may take about as long as the whole decomposition would, which then takes over.
pub(crate) fn leading(matrix: MatRef<'_, f64>, count: usize, tolerance: f64) -> Result<Leading> {
    let search = Lanczos::new(matrix.nrows(), count);
    if !search.is_dense() {
        // It is symmetric, and rows are read faster when they are contiguous.
        let by_rows = if matrix.col_stride() == 1 { matrix } else { matrix.transpose() };
        let mut product =
            |input: &Block, out: &mut Block| Operand::Dense(by_rows).apply(input, out);
        if let Ok(pairs) = search.within(matrix.nrows()).solve(&mut product, tolerance) {
            return Ok(pairs);
        }
    }
    Leading::directly(matrix, count)
}

/// The same for a matrix whose eigenvalues may crowd just below `ceiling`, from the lower triangle
/// of `gap = ceiling I - matrix`. Those of the inverse of `gap` are far apart. It gives up after
/// about this many `products` with that.
pub(crate) fn leading_below(
    ceiling: f64,
    mut gap: Mat<f64>,
    count: usize,
    tolerance: f64,
    products: usize,
) -> Result<Leading> {
    let size = gap.nrows();
    cholesky(gap.as_mut())?;
    let mut inverse = |input: &Block, out: &mut Block| {
        let mut solution = input.as_faer().to_owned();
        let stack = MemStack::new(&mut []);
        llt::solve::solve_in_place(gap.as_ref(), solution.as_mut(), parallelism(size / 4), stack);
        out.as_faer_mut().copy_from(solution);
    };
    let mut pairs = Lanczos::new(size, count).within(products).solve(&mut inverse, tolerance)?;
    pairs.values.iter_mut().for_each(|value| *value = ceiling - value.recip());
    Ok(pairs)
}
