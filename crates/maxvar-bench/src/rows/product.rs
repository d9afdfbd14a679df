//! Sparse × dense on Table 2's largest view.

use anyhow::{Context, Result};
use maxvar::faer::sparse::linalg::matmul::sparse_dense_matmul;
use maxvar::faer::sparse::{SparseRowMatRef, SymbolicSparseRowMatRef};
use maxvar::faer::{Accum, MatMut, Par};
use maxvar::sprs::{CsMatI, prod};
use maxvar::{Block, View};
use ndarray::{ArrayView2, ArrayViewMut2};

use crate::agreement::same;
use crate::data::{filler, largest_view};
use crate::exchange::Exchange;
use crate::timing::{Race, judge, mean_of, timed};
use crate::worker::Worker;

const ROUND_OFF: f64 = 1e-13;

/// A turn repeats a narrow product, as a solver does. Alone, it would mostly time the waking of
/// the threads and the filling of the caches.
const COLUMNS_PER_TURN: usize = 100;

/// Without Python.
pub fn kernel() -> Result<()> {
    let view = largest_view()?;
    judge("against the fastest peer", &race(&view, &filler(view.columns(), 10), &[])?, 4.0);
    Ok(())
}

pub fn run() -> Result<()> {
    let view = largest_view()?;
    let exchange = Exchange::new(std::slice::from_ref(&view))?;
    for (width, target) in [(10, 4.0), (100, 3.0)] {
        let weights = [filler(view.columns(), width)];
        exchange.put("weights", &weights)?;
        let mut peers = vec![("SciPy", Worker::python("product.py", &exchange)?)];
        if cfg!(all(target_arch = "x86_64", target_os = "linux")) {
            peers.push(("MKL", Worker::native("mkl_product.py", &exchange)?));
        }
        let times = race(&view, &weights[0], &peers)?;
        judge(&format!("K = {width}, against the fastest peer"), &times, target);
    }
    Ok(())
}

fn race(view: &View, weights: &Block, peers: &[(&'static str, Worker<'_>)]) -> Result<Vec<f64>> {
    let by_rows = view.to_sparse().context("the view is dense")?;
    let (by_columns, expected) = (by_rows.to_csc(), &view.project(weights)?);

    let mut race = Race::default();
    let repeats = COLUMNS_PER_TURN.div_ceil(weights.columns());
    race.enter("maxvar", mean_of(repeats, ours(view, weights)));
    for (matrix, layout) in [(&by_rows, "CSR"), (&by_columns, "CSC")] {
        race.enter(format!("sprs, {layout}"), mean_of(repeats, sprs(matrix, weights, expected)));
        for (row_major, order) in [(true, "row-major"), (false, "column-major")] {
            race.enter(
                format!("faer, {layout}, {order}"),
                mean_of(repeats, faer(matrix, weights, expected, row_major)),
            );
        }
        for (name, peer) in peers {
            race.enter(format!("{name}, {layout}"), move || {
                let reply = peer.ask(&format!("{} {repeats}", layout.to_lowercase()))?;
                same(name, reply.answer.as_faer(), expected.as_faer(), ROUND_OFF)?;
                Ok(reply.seconds / repeats as f64)
            });
        }
    }
    race.run(5)
}

pub fn ours<'a>(view: &'a View, weights: &'a Block) -> impl FnMut() -> Result<f64> {
    let mut out = Block::zeros(view.rows(), weights.columns());
    move || Ok(timed(|| view.project_into(weights, &mut out))?.1)
}

/// sprs with row-major operands, which it reads several times faster than column-major ones.
fn sprs<'a>(
    matrix: &'a CsMatI<f64, u32, usize>,
    weights: &'a Block,
    expected: &'a Block,
) -> impl FnMut() -> Result<f64> {
    let mut out = expected.clone();
    move || {
        let input = ArrayView2::from_shape((matrix.cols(), out.columns()), weights.as_slice())?;
        let mut sums = ArrayViewMut2::from_shape((out.rows(), out.columns()), out.as_mut_slice())?;
        let ((), seconds) = timed(|| {
            sums.fill(0.0);
            if matrix.is_csr() {
                prod::csr_mulacc_dense_rowmaj(matrix.view(), input, sums);
            } else {
                prod::csc_mulacc_dense_rowmaj(matrix.view(), input, sums);
            }
            Ok(())
        })?;
        same("sprs", out.as_faer(), expected.as_faer(), ROUND_OFF).map(|()| seconds)
    }
}

fn faer<'a>(
    matrix: &'a CsMatI<f64, u32, usize>,
    weights: &'a Block,
    expected: &'a Block,
    row_major: bool,
) -> impl FnMut() -> Result<f64> {
    let starts: Vec<u32> = matrix.proper_indptr().iter().map(|&start| start as u32).collect();
    let (by_columns, mut out) = (weights.as_faer().to_owned(), expected.clone());
    let (rows, columns) = (expected.rows(), expected.columns());
    move || {
        let (outer, inner, indices) = (matrix.outer_dims(), matrix.inner_dims(), matrix.indices());
        let pattern = SymbolicSparseRowMatRef::new_checked(outer, inner, &starts, None, indices);
        let stored = SparseRowMatRef::new(pattern, matrix.data());
        let (input, mut out) = if row_major {
            (weights.as_faer(), out.as_faer_mut())
        } else {
            let out = MatMut::from_column_major_slice_mut(out.as_mut_slice(), rows, columns);
            (by_columns.as_ref(), out)
        };
        let (replace, par) = (Accum::Replace, Par::rayon(0));
        let ((), seconds) = timed(|| {
            if matrix.is_csr() {
                sparse_dense_matmul(out.as_mut(), replace, stored, input, 1.0, par);
            } else {
                sparse_dense_matmul(out.as_mut(), replace, stored.transpose(), input, 1.0, par);
            }
            Ok(())
        })?;
        same("faer", out.as_ref(), expected.as_faer(), ROUND_OFF).map(|()| seconds)
    }
}
