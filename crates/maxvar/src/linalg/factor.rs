//! faer's dense decompositions, in descending order and with parallelism chosen by size.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::{evd, svd};
use faer::{Mat, MatMut, MatRef, Par};

use crate::{Error, Result};

/// Eigenvalues, largest first, and their vectors as columns.
pub(crate) struct Eigenpairs {
    pub values: Vec<f64>,
    pub vectors: Mat<f64>,
}

/// Threads only slow the decomposition of a small matrix.
pub(crate) fn parallelism(size: usize) -> Par {
    if size < 512 || rayon::current_num_threads() == 1 { Par::Seq } else { Par::rayon(0) }
}

/// The `count` largest eigenpairs of a symmetric matrix, of which the lower triangle is read.
pub(crate) fn symmetric_eigen(matrix: MatRef<'_, f64>, count: usize) -> Result<Eigenpairs> {
    let (size, par) = (matrix.nrows(), parallelism(matrix.nrows()));
    let (mut values, mut vectors) = (Diag::zeros(size), Mat::zeros(size, size));
    if size > 0 {
        let scratch = evd::self_adjoint_evd_scratch::<f64>(
            size,
            evd::ComputeEigenvectors::Yes,
            par,
            Default::default(),
        );
        let mut scratch = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut scratch);
        let solved = evd::self_adjoint_evd(
            matrix,
            values.as_mut(),
            Some(vectors.as_mut()),
            par,
            stack,
            Default::default(),
        );
        if solved.is_err() {
            return by_svd(matrix, count);
        }
    }
    Ok(Eigenpairs {
        values: values.column_vector().iter().rev().take(count).copied().collect(),
        vectors: vectors.reverse_cols().subcols(0, count.min(size)).to_owned(),
    })
}

/// [`symmetric_eigen`] where faer's own gives up, as it can on many nearly equal eigenvalues. Once
/// it is shifted to be positive definite, a matrix has its eigenvectors for singular vectors.
fn by_svd(matrix: MatRef<'_, f64>, count: usize) -> Result<Eigenpairs> {
    let size = matrix.nrows();
    let mut whole =
        Mat::from_fn(size, size, |row, column| matrix[(row.max(column), row.min(column))]);
    if !whole.is_all_finite() {
        return Err(Error::NoConvergence("the eigen-decomposition"));
    }
    let shift = 2.0 * whole.norm_l2();
    (0..size).for_each(|at| whole[(at, at)] += shift);
    let (vectors, values, _) = thin_svd(whole.as_ref())?;
    Ok(Eigenpairs {
        values: values.iter().take(count).map(|value| value - shift).collect(),
        vectors: vectors.subcols(0, count.min(size)).to_owned(),
    })
}

/// `(U, singular values, V)`, largest first.
pub(crate) fn thin_svd(matrix: MatRef<'_, f64>) -> Result<(Mat<f64>, Vec<f64>, Mat<f64>)> {
    let (rows, columns) = matrix.shape();
    let size = rows.min(columns);
    let (par, thin) = (parallelism(size), svd::ComputeSvdVectors::Thin);
    let (mut left, mut values, mut right) =
        (Mat::zeros(rows, size), Diag::zeros(size), Mat::zeros(columns, size));
    let mut scratch =
        MemBuffer::new(svd::svd_scratch::<f64>(rows, columns, thin, thin, par, Default::default()));
    let stack = MemStack::new(&mut scratch);
    svd::svd(
        matrix,
        values.as_mut(),
        Some(left.as_mut()),
        Some(right.as_mut()),
        par,
        stack,
        Default::default(),
    )
    .map_err(|_| Error::NoConvergence("the singular value decomposition"))?;
    Ok((left, values.column_vector().iter().copied().collect(), right))
}

/// Overwrites the lower triangle with its Cholesky factor.
pub(crate) fn cholesky(matrix: MatMut<'_, f64>) -> Result<()> {
    let (size, par) = (matrix.nrows(), parallelism(matrix.nrows()));
    let mut scratch = MemBuffer::new(llt::factor::cholesky_in_place_scratch::<f64>(
        size,
        par,
        Default::default(),
    ));
    llt::factor::cholesky_in_place(
        matrix,
        Default::default(),
        par,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .map(drop)
    .map_err(|_| Error::NoConvergence("the Cholesky factorization"))
}
