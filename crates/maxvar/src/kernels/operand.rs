//! A dense or sparse matrix times a block.

use faer::{Accum, MatMut, MatRef};

use super::gather::{Pass, SLICE};
use super::tiles::Total;
use super::{Csr, for_tiles, for_uneven_tiles, multiply_serial, tall_cross, vectorized};
use crate::Block;

/// The left factor of a product.
#[derive(Clone, Copy)]
pub(crate) enum Operand<'a> {
    Dense(MatRef<'a, f64>),
    Sparse(&'a Csr),
    /// `matrix - left * right'`. `left` and `right` hold their columns one after another: one for
    /// centring, and one more for each covariate.
    Centered(&'a Csr, &'a [f64], &'a [f64]),
}

/// An outer product that is taken off a sparse matrix.
#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    pub by_row: &'a [f64],
    pub by_column: &'a [f64],
}

impl<'a> Operand<'a> {
    /// The stored entries of a sparse matrix, and what is taken off them.
    pub(super) fn sparse_parts(self) -> Option<(&'a Csr, Vec<Term<'a>>)> {
        match self {
            Self::Dense(_) => None,
            Self::Sparse(matrix) | Self::Centered(matrix, ..) => Some((matrix, self.terms())),
        }
    }

    fn terms(self) -> Vec<Term<'a>> {
        let Self::Centered(matrix, left, right) = self else { return Vec::new() };
        let pairs = left.chunks(matrix.rows().max(1)).zip(right.chunks(matrix.columns().max(1)));
        pairs.map(|(by_row, by_column)| Term { by_row, by_column }).collect()
    }

    pub(crate) fn rows(self) -> usize {
        match self {
            Self::Dense(matrix) => matrix.nrows(),
            Self::Sparse(matrix) | Self::Centered(matrix, ..) => matrix.rows(),
        }
    }

    pub(crate) fn times(self, input: &Block) -> Block {
        let mut out = Block::zeros(self.rows(), input.columns());
        self.apply(input, &mut out);
        out
    }

    pub(crate) fn apply(self, input: &Block, out: &mut Block) {
        self.apply_then(input, out, |_, _| []);
    }

    /// `out = self * input`, with `finish(first_row, tile)` run on each tile while it is in cache.
    /// Returns the sum of what `finish` returns.
    pub(crate) fn apply_then<T: Total>(
        self,
        input: &Block,
        out: &mut Block,
        finish: impl Fn(usize, &mut [f64]) -> T + Sync,
    ) -> T {
        match self {
            Self::Dense(matrix) => {
                let work_before = |row: usize| row * matrix.ncols().div_ceil(4);
                for_uneven_tiles(out, work_before, |first, tile| {
                    let rows = tile.len() / input.columns();
                    let out = MatMut::from_row_major_slice_mut(tile, rows, input.columns());
                    multiply_serial(
                        out,
                        Accum::Replace,
                        matrix.subrows(first, rows),
                        input.as_faer(),
                        1.0,
                    );
                    finish(first, tile)
                })
            }
            Self::Sparse(matrix) | Self::Centered(matrix, ..) => {
                let offset = |term: Term<'a>| {
                    let factors = MatRef::from_column_major_slice(term.by_column, input.rows(), 1);
                    let sums = tall_cross(factors, input.as_faer());
                    (term.by_row, Vec::from_iter(sums.row(0).iter().copied()))
                };
                let offsets: Vec<_> = self.terms().into_iter().map(offset).collect();
                let finish = |first: usize, tile: &mut [f64]| {
                    for (left, sums) in &offsets {
                        subtract_outer(tile, &left[first..], sums);
                    }
                    finish(first, tile)
                };
                matrix.multiply(input, out, &finish)
            }
        }
    }
}

impl Csr {
    /// [`Operand::apply_then`], in as many passes as keep the input in cache.
    fn multiply<T: Total>(
        &self,
        input: &Block,
        out: &mut Block,
        finish: &(dyn Fn(usize, &mut [f64]) -> T + Sync),
    ) -> T {
        let width = input.columns();
        let mut run = |pass: Pass<'_>| {
            let is_last = pass.band.end == self.columns()
                && pass.first_column + pass.input.columns() == width;
            let work_before = |row: usize| self.starts()[row] + 4 * row;
            for_uneven_tiles(out, work_before, |first, tile| {
                self.gather_part(first, pass.clone(), tile);
                if is_last { finish(first, tile) } else { T::zero() }
            })
        };
        let mut total = T::zero();
        if !self.is_worth_slicing(width) {
            for band in self.bands(width) {
                total = run(Pass { input, first_column: 0, width, band });
            }
            return total;
        }
        let mut slice = Block::zeros(input.rows(), SLICE);
        // The last slice overlaps the one before.
        for first_column in (0..width).step_by(SLICE).map(|column| column.min(width - SLICE)) {
            for_tiles(&mut slice, |first, tile| {
                for (out, row) in tile.as_chunks_mut::<SLICE>().0.iter_mut().zip(first..) {
                    out.copy_from_slice(&input.row(row)[first_column..][..SLICE]);
                }
                []
            });
            total = run(Pass { input: &slice, first_column, width, band: 0..self.columns() });
        }
        total
    }
}

/// `tile -= left * right'`.
fn subtract_outer(tile: &mut [f64], left: &[f64], right: &[f64]) {
    vectorized(
        #[inline(always)]
        || {
            for (row, factor) in tile.chunks_exact_mut(right.len()).zip(left) {
                row.iter_mut().zip(right).for_each(|(value, right)| *value -= factor * right);
            }
        },
    );
}
