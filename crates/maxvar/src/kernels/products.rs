//! Products of two whole matrices, as Gram matrices need them.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par};
use rayon::prelude::*;

use super::Operand;

/// The entries of a result that one thread takes at once. Smaller pieces spend their time packing.
const PIECE: usize = 160_000;

/// How much of a result is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fill {
    Whole,
    /// The lower triangle, of a symmetric one.
    Lower,
}

/// `out = left * right`. The pieces do not depend on the number of threads.
pub(crate) fn dense_product(
    out: MatMut<'_, f64>,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    fill: Fill,
) {
    let (rows, columns) = out.shape();
    match fill {
        Fill::Whole if rows * columns <= PIECE => {
            matmul(out, Accum::Replace, left, right, 1.0, Par::Seq);
        }
        Fill::Whole if rows < columns => {
            dense_product(out.transpose_mut(), right.transpose(), left.transpose(), fill);
        }
        Fill::Whole => {
            let (top, bottom) = out.split_at_row_mut(rows / 2);
            let (upper, lower) = left.split_at_row(rows / 2);
            rayon::join(
                || dense_product(top, upper, right, fill),
                || dense_product(bottom, lower, right, fill),
            );
        }
        Fill::Lower if rows * columns <= 2 * PIECE => {
            let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
            triangular::matmul(
                out,
                lower,
                Accum::Replace,
                left,
                whole,
                right,
                whole,
                1.0,
                Par::Seq,
            );
        }
        Fill::Lower => {
            let (first, _, below, second) = out.split_at_mut(rows / 2, rows / 2);
            let (upper, lower) = left.split_at_row(rows / 2);
            let (earlier, later) = right.split_at_col(rows / 2);
            rayon::join(
                || dense_product(below, lower, earlier, Fill::Whole),
                || {
                    rayon::join(
                        || dense_product(first, upper, earlier, fill),
                        || dense_product(second, lower, later, fill),
                    )
                },
            );
        }
    }
}

/// Adds the transpose of `left * right` to `out`. Both are sparse, centred or not.
pub(crate) fn sparse_product(out: MatMut<'_, f64>, left: Operand<'_>, right: Operand<'_>) {
    let (Some((left, left_terms)), Some((right, right_terms))) =
        (left.sparse_parts(), right.sparse_parts())
    else {
        unreachable!("both factors are sparse");
    };
    // Adds to `sums` the rows of `right`, centred, that `factors` weigh.
    let combine = |sums: &mut [f64], factors: &mut dyn Iterator<Item = (usize, f64)>| {
        let mut shifts = vec![0.0; right_terms.len()];
        for (row, factor) in factors {
            right.row(row).for_each(|(column, value)| sums[column] += factor * value);
            for (shift, term) in shifts.iter_mut().zip(&right_terms) {
                *shift += factor * term.by_row[row];
            }
        }
        for (shift, term) in shifts.iter().zip(&right_terms) {
            sums.iter_mut().zip(term.by_column).for_each(|(sum, offset)| *sum -= shift * offset);
        }
    };
    let mut commons = vec![vec![0.0; right.columns()]; left_terms.len()];
    for (common, term) in commons.iter_mut().zip(&left_terms) {
        combine(common, &mut term.by_column.iter().copied().enumerate());
    }
    out.par_col_iter_mut().enumerate().for_each(|(row, sums)| {
        let sums = sums.try_as_col_major_mut().expect("a matrix of faer's own").as_slice_mut();
        combine(sums, &mut left.row(row));
        for (common, term) in commons.iter().zip(&left_terms) {
            let factor = term.by_row[row];
            sums.iter_mut().zip(common).for_each(|(sum, common)| *sum -= factor * common);
        }
    });
}

/// Copies the lower triangle to the upper, a few rows at a time for the cache's sake.
pub(crate) fn mirror(mut matrix: MatMut<'_, f64>) {
    const PANEL: usize = 32;
    for first in (0..matrix.nrows()).step_by(PANEL) {
        for column in first..matrix.nrows() {
            for row in first..(first + PANEL).min(column) {
                matrix[(row, column)] = matrix[(column, row)];
            }
        }
    }
}
