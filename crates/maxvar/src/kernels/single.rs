//! Sparse × dense in single precision, for preconditioners. Sixteen columns fill one cache line.
//!
//! The matrix stays in double precision, and each entry is rounded as it is read.

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd, WithSimd};

use super::gather::{LOOKAHEAD, STREAM_AHEAD, prefetch};
use super::{Csr, Operand, for_tiles, for_uneven_tiles, vectorized};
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

    /// `factors' * self`.
    fn weighted_sum(&self, factors: &[f64]) -> [f64; LANES] {
        vectorized(
            #[inline(always)]
            || {
                let mut sums = [0.0; LANES];
                for (line, factor) in self.lines().iter().zip(factors) {
                    sums = std::array::from_fn(|lane| sums[lane] + factor * f64::from(line[lane]));
                }
                sums
            },
        )
    }
}

impl Operand<'_> {
    /// Calls `finish(row, that row of scale * self * input, that row of out)` on each row.
    pub(crate) fn apply_single(
        self,
        scale: f64,
        input: &Strip,
        out: &mut Strip,
        finish: impl Fn(usize, Line, &mut Line) + Sync,
    ) {
        let Some((matrix, terms)) = self.sparse_parts() else {
            // Rounding the entries as they are read would only slow a dense product.
            let lines = input.lines();
            let double = Block::from_fn(lines.len(), LANES, |row, lane| lines[row][lane].into());
            let product = self.times(&double);
            return out.update(|row, out| {
                finish(
                    row,
                    std::array::from_fn(|lane| (scale * product.row(row)[lane]) as f32),
                    out,
                );
            });
        };
        let line = |factors: &[f64]| input.weighted_sum(factors).map(|sum| (scale * sum) as f32);
        let offsets = &Vec::from_iter(terms.iter().map(|term| (term.by_row, line(term.by_column))));
        let work_before = |row: usize| matrix.starts()[row] + 4 * row;
        for_uneven_tiles(&mut out.0, work_before, |first, tile| {
            let (input, out, finish) = (input.lines(), cast_slice_mut(tile), &finish);
            Arch::new().dispatch(Gather { matrix, offsets, scale, first, input, out, finish });
            []
        });
    }
}

struct Gather<'a, F> {
    matrix: &'a Csr,
    /// Of a centred matrix: pairs of a column and a row, whose products come off the result.
    offsets: &'a [(&'a [f64], Line)],
    scale: f64,
    first: usize,
    input: &'a [Line],
    out: &'a mut [Line],
    finish: F,
}

impl<F: Fn(usize, Line, &mut Line)> WithSimd for Gather<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match S::F32_LANES {
            16 => self.rows::<S, 1>(simd),
            8 => self.rows::<S, 2>(simd),
            4 => self.rows::<S, 4>(simd),
            _ => self.rows::<_, LANES>(pulp::Scalar::new()),
        }
    }
}

impl<F: Fn(usize, Line, &mut Line)> Gather<'_, F> {
    /// With a line in `N` vectors.
    #[inline(always)]
    fn rows<S: Simd, const N: usize>(self, simd: S) {
        let (indices, values) = (self.matrix.indices(), self.matrix.values());
        let bounds = self.matrix.starts()[self.first..].windows(2);
        for ((row, out), bounds) in (self.first..).zip(self.out).zip(bounds) {
            let (start, end) = (bounds[0], bounds[1]);
            let own = &indices[start..end];
            let ahead = indices.get(start + LOOKAHEAD..end + LOOKAHEAD).unwrap_or(own);
            // Two sums take turns, so that neither waits for its last addition.
            let mut sums = [[simd.splat_f32s(0.0); N]; 2];
            let ((pairs, last), (value_pairs, _)) =
                (own.as_chunks::<2>(), values[start..end].as_chunks::<2>());
            for ((pair, values), ahead) in
                pairs.iter().zip(value_pairs).zip(ahead.as_chunks::<2>().0)
            {
                prefetch(values.as_ptr().wrapping_add(STREAM_AHEAD));
                prefetch(pair.as_ptr().wrapping_add(STREAM_AHEAD));
                for turn in 0..2 {
                    prefetch(self.input.as_ptr().wrapping_add(ahead[turn] as usize));
                    let line = &self.input[pair[turn] as usize];
                    add_line(simd, &mut sums[turn], self.scale * values[turn], line);
                }
            }
            if let [index] = last {
                let line = &self.input[*index as usize];
                add_line(simd, &mut sums[0], self.scale * values[end - 1], line);
            }
            for (factors, line) in self.offsets {
                add_line(simd, &mut sums[1], -factors[row], line);
            }
            let [mut total, other] = sums;
            for vector in 0..N {
                total[vector] = simd.add_f32s(total[vector], other[vector]);
            }
            let mut product = [0.0; LANES];
            product.copy_from_slice(cast_slice(&total));
            (self.finish)(row, product, out);
        }
    }
}

#[inline(always)]
fn add_line<S: Simd, const N: usize>(simd: S, sums: &mut [S::f32s; N], factor: f64, line: &Line) {
    let (factor, (line, _)) = (simd.splat_f32s(factor as f32), S::as_simd_f32s(line));
    for vector in 0..N {
        sums[vector] = simd.mul_add_e_f32s(factor, line[vector], sums[vector]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
            operand.apply_single(0.5, &input, &mut out, |_, product, out| *out = product);
            let found = out.lines().as_flattened().iter().map(|&value| 2.0 * f64::from(value));
            assert!(found.eq(operand.times(&double).as_slice().iter().copied()));
        }
    }
}
