//! The exact ridge solution for large sparse views.
//!
//! The eigenvalues of `M = sum_i X_i (X_i'X_i + μ_i I)^-1 X_i'` crowd just below the number of
//! views `I`. Those of `(I - M)^-1` are far apart, so one Cholesky factor and a few Lanczos steps
//! give the top `K` to round-off, at a fraction of the cost of a full decomposition.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::{Mat, MatMut};
use rayon::prelude::*;

use crate::kernels::{Csr, Operand, mirror};
use crate::linalg::{cholesky, leading_below, nearest_orthonormal, parallelism, refine_ridge};
use crate::svd::largest_gram_eigenvalue;
use crate::{Block, Error, Fit, Iterate, Problem, Result, Shape, Status};

/// The largest condition number of `X'X + μ I` that is safe to invert.
const MAX_CONDITION: f64 = 1e8;

/// Rows of `X` handled at once.
const PANEL: usize = 32;

/// Whether `L × L` and `M_i × M_i` matrices are the smaller way to hold these views' problem.
pub(super) fn suits(shapes: &[Shape]) -> bool {
    let features: f64 = shapes.iter().map(|shape| shape.columns as f64).sum();
    let suits = |shape: &Shape| {
        let rows = shape.rows as f64;
        shape.nonzeros.is_some()
            && rows >= 200.0
            && rows <= 2.0 * features
            && shape.columns as f64 <= 2.0 * rows
    };
    shapes.iter().all(suits)
}

pub(super) fn bytes(shapes: &[Shape]) -> f64 {
    let each =
        |shape: &Shape| 8.0 * ((shape.rows as f64).powi(2) + 3.0 * (shape.columns as f64).powi(2));
    shapes.iter().map(each).fold(0.0, f64::max)
}

/// The optimum, or `None` if a view is dense or centred, or its ridge too small for this method.
pub(super) fn solve(problem: &Problem<'_>, ridges: &[f64]) -> Result<Option<Fit>> {
    let mut sparse = Vec::new();
    for (view, &ridge) in problem.views().iter().zip(ridges) {
        match (view.forward(), view.adjoint()) {
            (Operand::Sparse(by_rows), Operand::Sparse(by_columns))
                if ridge * MAX_CONDITION > largest_gram_eigenvalue(view)? =>
            {
                sparse.push((by_rows, by_columns, ridge));
            }
            _ => return Ok(None),
        }
    }
    let rows = problem.rows();
    // The margin keeps the matrix positive definite whatever the round-off in the inverses.
    let shift = ridges.len() as f64 * (1.0 + 1e-6);
    let mut gap = Mat::from_fn(rows, rows, |row, column| if row == column { shift } else { 0.0 });
    for (by_rows, by_columns, ridge) in sparse {
        subtract_projection(gap.as_mut(), by_rows, &inverse_gram(by_rows, by_columns, ridge)?);
    }
    let leading = leading_below(shift, gap, problem.components(), 1e-10, usize::MAX)?;

    let mut point = Iterate::from_shared(problem, nearest_orthonormal(&leading.vectors)?);
    for ((view, &ridge), weights) in problem.views().iter().zip(ridges).zip(&mut point.weights) {
        if !refine_ridge(view, ridge, &point.shared, weights, 1e-12, 200_000) {
            return Err(Error::NoConvergence("the ridge regression on G"));
        }
    }
    Fit::new(problem, point, 0, Status::Converged).map(Some)
}

/// `(X'X + ridge I)^-1`, both triangles.
fn inverse_gram(by_rows: &Csr, by_columns: &Csr, ridge: f64) -> Result<Block> {
    let size = by_columns.rows();
    let mut gram = Mat::zeros(size, size);
    gram.par_col_iter_mut().enumerate().for_each(|(feature, mut column)| {
        column[feature] = ridge;
        for (row, value) in by_columns.row(feature) {
            by_rows.row(row).for_each(|(other, entry)| column[other] += value * entry);
        }
    });
    cholesky(gram.as_mut())?;

    let (mut inverse, par) = (Block::zeros(size, size), parallelism(size));
    let mut out = inverse.as_faer_mut().transpose_mut();
    let mut scratch = MemBuffer::new(llt::inverse::inverse_scratch::<f64>(size, par));
    llt::inverse::inverse(out.as_mut(), gram.as_ref(), par, MemStack::new(&mut scratch));
    mirror(out);
    Ok(inverse)
}

/// Subtracts `X inverse X'` from the lower triangle of `gap`.
fn subtract_projection(gap: MatMut<'_, f64>, view: &Csr, inverse: &Block) {
    gap.par_col_chunks_mut(PANEL).enumerate().for_each(|(panel, gap)| {
        let (first, width) = (panel * PANEL, gap.ncols());
        let mut half = Block::zeros(width, inverse.columns());
        view.gather(first, inverse, half.as_mut_slice());
        let mut whole = Block::zeros(view.rows() - first, width);
        view.gather(first, &Block::from_faer(half.as_faer().transpose()), whole.as_mut_slice());
        let mut below = gap.get_mut(first.., ..);
        below -= whole.as_faer();
    });
}
