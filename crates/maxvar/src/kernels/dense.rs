//! Dense products and reductions.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::for_tiles;
use super::narrow::Narrow;
use crate::Block;

/// `out = scale * left * right`, or `out += ...`, on one thread.
pub(crate) fn multiply_serial(
    out: MatMut<'_, f64>,
    accumulate: Accum,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    scale: f64,
) {
    let narrow = Narrow { out, accumulate, left, right, scale };
    if narrow.suits() {
        narrow.run();
    } else {
        matmul(narrow.out, accumulate, left, right, scale, Par::Seq);
    }
}

/// [`multiply_serial`] on pieces of `out` in parallel.
///
/// faer's own parallel product is reported wrong on some row-major layouts, and is slow on small
/// matrices, so the pieces are cut here.
pub(crate) fn multiply(
    out: MatMut<'_, f64>,
    accumulate: Accum,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    scale: f64,
) {
    in_pieces(out, accumulate, left, right, scale, rayon::current_num_threads());
}

fn in_pieces(
    out: MatMut<'_, f64>,
    accumulate: Accum,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
    scale: f64,
    pieces: usize,
) {
    let (rows, columns) = out.shape();
    if pieces <= 1 || rows * columns * left.ncols() < 1 << 20 {
        return multiply_serial(out, accumulate, left, right, scale);
    }
    let some = pieces / 2;
    let ((out_a, out_b), (left_a, left_b), (right_a, right_b)) = if rows >= columns {
        let at = rows * some / pieces;
        (out.split_at_row_mut(at), left.split_at_row(at), (right, right))
    } else {
        let at = columns * some / pieces;
        (out.split_at_col_mut(at), (left, left), right.split_at_col(at))
    };
    rayon::join(
        || in_pieces(out_a, accumulate, left_a, right_a, scale, some),
        || in_pieces(out_b, accumulate, left_b, right_b, scale, pieces - some),
    );
}

/// `left' right` for tall blocks.
pub(crate) fn gram(left: &Block, right: &Block) -> Mat<f64> {
    tall_cross(left.as_faer(), right.as_faer())
}

/// `left' right`, summed over halves of their rows in parallel.
pub(crate) fn tall_cross(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let rows = left.nrows();
    if rows <= 4096 {
        let mut out = Block::zeros(left.ncols(), right.ncols());
        multiply_serial(out.as_faer_mut(), Accum::Replace, left.transpose(), right, 1.0);
        return out.as_faer().to_owned();
    }
    let ((left_top, left_bottom), (right_top, right_bottom)) =
        (left.split_at_row(rows / 2), right.split_at_row(rows / 2));
    let (top, bottom) =
        rayon::join(|| tall_cross(left_top, right_top), || tall_cross(left_bottom, right_bottom));
    top + bottom
}

/// `out` is the sum of `terms`, of which there is at least one.
pub(crate) fn sum_into(out: &mut Block, terms: &[&Block]) {
    for_tiles(out, |first, tile| {
        tile.copy_from_slice(terms[0].beside(first, tile));
        for term in &terms[1..] {
            term.add_to(first, tile);
        }
        []
    });
}

/// The inner product, in independent partial sums so that it vectorizes.
#[inline]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum();
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) + rest
}

/// Whether every entry is zero, of either sign. It has no branch, so that it vectorizes.
#[inline]
pub(crate) fn is_zero(values: &[f64]) -> bool {
    values.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 == 0
}

/// `values -= other`. Returns the squared norm of the difference.
#[inline]
pub(crate) fn subtract(values: &mut [f64], other: &[f64]) -> f64 {
    values.iter_mut().zip(other).for_each(|(value, other)| *value -= other);
    dot(values, values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parallel_products_are_right_in_every_layout() {
        let entry = |row: usize, column: usize| ((row * 7 + column * 13) % 11) as f64 - 5.0;
        for (rows, depth, columns) in [(301, 150, 37), (9, 2001, 130)] {
            let (left, right) =
                (Mat::from_fn(rows, depth, entry), Mat::from_fn(depth, columns, entry));
            let naive = Mat::from_fn(rows, columns, |r, c| {
                (0..depth).map(|d| left[(r, d)] * right[(d, c)]).sum::<f64>()
            });
            let (left_flipped, right_flipped) =
                (left.transpose().to_owned(), right.transpose().to_owned());
            for left in [left.as_ref(), left_flipped.transpose()] {
                for right in [right.as_ref(), right_flipped.transpose()] {
                    let (mut by_columns, mut by_rows) =
                        (Mat::zeros(rows, columns), Mat::zeros(columns, rows));
                    in_pieces(by_columns.as_mut(), Accum::Replace, left, right, 1.0, 3);
                    in_pieces(by_rows.transpose_mut(), Accum::Replace, left, right, 1.0, 3);
                    assert!(by_columns == naive && by_rows.transpose() == naive);
                }
            }
        }
    }
}
