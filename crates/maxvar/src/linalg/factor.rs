//! faer's dense decompositions, in descending order and with parallelism chosen by size.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::{evd, svd};
use faer::{Mat, MatMut, MatRef, Par, Spec};

use crate::{Error, Result};

/// Eigenvalues, largest first, and their vectors as columns.
pub(crate) struct Eigenpairs {
    pub values: Vec<f64>,
    pub vectors: Mat<f64>,
}

/// An eigenvalue this far below the first is round-off.
pub(crate) const NEGLIGIBLE: f64 = 1e-13;

/// How many of the descending `values` exceed `fraction` of the first.
pub(crate) fn significant(values: &[f64], fraction: f64) -> usize {
    values.iter().take_while(|&&value| value > fraction * values[0] && value > 0.0).count()
}

/// Threads only slow the decomposition of a small matrix.
pub(crate) fn parallelism(size: usize) -> Par {
    if size < 512 || rayon::current_num_threads() == 1 { Par::Seq } else { Par::rayon(0) }
}

/// The sizes from which faer divides and conquers: first its own, then none. On many nearly equal
/// values its division can end in NaN, where its slower QR iteration does not.
const RECURSION: [Option<usize>; 2] = [None, Some(usize::MAX)];

/// The `count` largest eigenpairs of a symmetric matrix, of which the lower triangle is read.
pub(crate) fn symmetric_eigen(matrix: MatRef<'_, f64>, count: usize) -> Result<Eigenpairs> {
    let (size, par) = (matrix.nrows(), parallelism(matrix.nrows()));
    if size == 0 {
        return Ok(Eigenpairs { values: Vec::new(), vectors: Mat::new() });
    }
    let (mut values, mut vectors) = (Diag::zeros(size), Mat::zeros(size, size));
    for threshold in RECURSION {
        let mut params = Spec::<evd::SelfAdjointEvdParams, f64>::default();
        params.recursion_threshold = threshold.unwrap_or(params.recursion_threshold);
        let scratch =
            evd::self_adjoint_evd_scratch(size, evd::ComputeEigenvectors::Yes, par, params);
        let mut scratch = MemBuffer::new(scratch);
        let stack = MemStack::new(&mut scratch);
        let solved = evd::self_adjoint_evd(
            matrix,
            values.as_mut(),
            Some(vectors.as_mut()),
            par,
            stack,
            params,
        );
        if solved.is_ok() && vectors.is_all_finite() {
            return Ok(Eigenpairs {
                values: values.column_vector().iter().rev().take(count).copied().collect(),
                vectors: vectors.reverse_cols().subcols(0, count.min(size)).to_owned(),
            });
        }
    }
    Err(Error::NoConvergence("the eigen-decomposition"))
}

/// `(U, singular values, V)`, largest first.
pub(crate) fn thin_svd(matrix: MatRef<'_, f64>) -> Result<(Mat<f64>, Vec<f64>, Mat<f64>)> {
    let (rows, columns) = matrix.shape();
    let size = rows.min(columns);
    let (par, thin) = (parallelism(size), svd::ComputeSvdVectors::Thin);
    let (mut left, mut values, mut right) =
        (Mat::zeros(rows, size), Diag::zeros(size), Mat::zeros(columns, size));
    for threshold in RECURSION {
        let mut params = Spec::<svd::SvdParams, f64>::default();
        params.recursion_threshold = threshold.unwrap_or(params.recursion_threshold);
        let mut scratch = MemBuffer::new(svd::svd_scratch(rows, columns, thin, thin, par, params));
        let stack = MemStack::new(&mut scratch);
        let solved = svd::svd(
            matrix,
            values.as_mut(),
            Some(left.as_mut()),
            Some(right.as_mut()),
            par,
            stack,
            params,
        );
        if solved.is_ok() && left.is_all_finite() && right.is_all_finite() {
            return Ok((left, values.column_vector().iter().copied().collect(), right));
        }
    }
    Err(Error::NoConvergence("the singular value decomposition"))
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
