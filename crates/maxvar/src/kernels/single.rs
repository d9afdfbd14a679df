//! Sparse × dense in single precision, for preconditioners. Sixteen columns fill one cache line.

use pulp::bytemuck::{cast_slice, cast_slice_mut};

use super::operand::Term;
use super::rounded::{Input, Rounded};
use super::{Operand, for_tiles, for_uneven_tiles, vectorized};
use crate::Block;

/// The columns of a [`Strip`].
pub(crate) const LANES: usize = 16;

/// A row of a [`Strip`].
pub(crate) type Line = [f32; LANES];

/// A matrix of [`LANES`] columns in single precision. It lies in a block of half as many, and so
/// has a block's alignment and parallel passes.
pub(crate) struct Strip(Block);

impl Strip {
    pub(crate) fn zeros(rows: usize) -> Self {
        Self(Block::zeros(rows, LANES / 2))
    }

    pub(crate) fn lines(&self) -> &[Line] {
        cast_slice(self.0.as_slice())
    }

    pub(crate) fn lines_mut(&mut self) -> &mut [Line] {
        cast_slice_mut(self.0.as_mut_slice())
    }

    /// Calls `visit(row, line)` on each row, in parallel.
    pub(crate) fn update(&mut self, visit: impl Fn(usize, &mut Line) + Sync) {
        for_tiles(&mut self.0, |first, tile| {
            vectorized(
                #[inline(always)]
                || {
                    for (row, line) in (first..).zip(cast_slice_mut(tile)) {
                        visit(row, line);
                    }
                },
            );
            []
        });
    }

    /// `scale * factors' * self`.
    fn weighted_sum(&self, factors: &[f64], scale: f64) -> Line {
        /// The rows that are summed in single precision.
        const RUN: usize = 64;
        vectorized(
            #[inline(always)]
            || {
                let mut sums = [0.0; LANES];
                for (lines, factors) in self.lines().chunks(RUN).zip(factors.chunks(RUN)) {
                    let mut run: Line = [0.0; LANES];
                    for (line, &factor) in lines.iter().zip(factors) {
                        let factor = (scale * factor) as f32;
                        run.iter_mut().zip(line).for_each(|(sum, value)| *sum += factor * value);
                    }
                    sums = std::array::from_fn(|lane| sums[lane] + f64::from(run[lane]));
                }
                sums.map(|sum| sum as f32)
            },
        )
    }
}

/// A matrix times a scale.
pub(crate) struct Single<'a>(Kind<'a>);

enum Kind<'a> {
    /// Rounding its entries would only slow a dense product.
    Dense { matrix: Operand<'a>, scale: f64 },
    /// With the terms that come off it.
    Sparse { matrix: Rounded<'a>, terms: Vec<Term<'a>>, scale: f64 },
}

impl<'a> Single<'a> {
    pub(crate) fn new(operand: Operand<'a>, scale: f64) -> Self {
        Self(match operand.sparse_parts() {
            Some((matrix, terms)) => {
                Kind::Sparse { matrix: Rounded::new(matrix, scale), terms, scale }
            }
            None => Kind::Dense { matrix: operand, scale },
        })
    }

    pub(crate) fn times<'b>(&'b self, input: &'b Strip) -> Product<'b> {
        let lines = input.lines();
        match &self.0 {
            Kind::Dense { matrix, scale } => {
                let entry = |row: usize, lane: usize| scale * f64::from(lines[row][lane]);
                Product(Factors::Known(matrix.times(&Block::from_fn(lines.len(), LANES, entry))))
            }
            Kind::Sparse { matrix, terms, scale } => {
                let offset =
                    |term: &Term<'a>| (term.by_row, input.weighted_sum(term.by_column, *scale));
                let offsets = terms.iter().map(offset).collect();
                Product(Factors::Sparse(matrix, Input { lines, offsets }))
            }
        }
    }
}

/// A product, whose rows can be taken in any order.
pub(crate) struct Product<'a>(Factors<'a>);

enum Factors<'a> {
    Known(Block),
    Sparse(&'a Rounded<'a>, Input<'a>),
}

impl Product<'_> {
    /// Calls `finish(row, that row of the product, that row of out)` on each row, in parallel.
    pub(crate) fn write(&self, out: &mut Strip, finish: impl Fn(usize, Line, &mut Line) + Sync) {
        let work_before = |row: usize| match &self.0 {
            Factors::Known(_) => 4 * row,
            Factors::Sparse(matrix, _) => matrix.starts[row] + 4 * row,
        };
        for_uneven_tiles(&mut out.0, work_before, |first, tile| {
            // A reference to `finish` would not be inlined, and so not vectorized.
            self.write_rows(
                first,
                cast_slice_mut(tile),
                #[inline(always)]
                |row, product, out| finish(row, product, out),
            );
            []
        });
    }

    /// The same on one thread, for the rows from `first` on that `out` holds.
    pub(crate) fn write_rows(
        &self,
        first: usize,
        out: &mut [Line],
        finish: impl Fn(usize, Line, &mut Line),
    ) {
        match &self.0 {
            Factors::Known(product) => {
                for (row, out) in (first..).zip(out) {
                    finish(row, std::array::from_fn(|lane| product.row(row)[lane] as f32), out);
                }
            }
            Factors::Sparse(matrix, input) => matrix.multiply(input, first, out, finish),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::Csr;

    /// Small integers make every sum exact.
    #[test]
    fn each_kind_of_matrix_gives_the_double_precision_product() {
        let matrix =
            Csr::new(5, vec![0, 2, 2, 5], vec![0, 4, 1, 3, 4], vec![2.0, -3.0, 1.0, 5.0, 7.0]);
        let dense = Block::from_fn(3, 5, |row, column| (row * column) as f64 - 2.0);
        let double = Block::from_fn(5, LANES, |row, lane| (100 * row + lane) as f64);
        let mut input = Strip::zeros(5);
        input.update(|row, line| *line = std::array::from_fn(|lane| double.row(row)[lane] as f32));
        for operand in [
            Operand::Sparse(&matrix),
            Operand::Centered(&matrix, &[1.0, 0.0, 1.0], &[1.0, 2.0, 3.0, 4.0, 5.0]),
            Operand::Dense(dense.as_faer()),
        ] {
            let mut out = Strip::zeros(3);
            Single::new(operand, 0.5)
                .times(&input)
                .write(&mut out, |_, product, out| *out = product);
            let found = out.lines().as_flattened().iter().map(|&value| 2.0 * f64::from(value));
            assert!(found.eq(operand.times(&double).as_slice().iter().copied()));
        }
    }
}
