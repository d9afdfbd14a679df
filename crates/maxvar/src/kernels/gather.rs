//! Sparse × dense: each output row gathers input rows and sums them in registers.
//!
//! Any width takes the same path. It is cut into panels of whole SIMD vectors, and a panel's last
//! vector overlaps its neighbour rather than being masked. An input too large for the cache is
//! taken in slices of columns or in bands of rows, one pass over the output for each.

#![allow(unsafe_code, reason = "unchecked, unaligned loads and prefetches in the innermost loop")]

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::{Csr, widest_within};
use crate::Block;

/// How many non-zeros ahead an input row is prefetched.
pub(super) const LOOKAHEAD: usize = 24;

/// How many non-zeros ahead the indices and values are prefetched.
const STREAM_AHEAD: usize = 256;

/// The bytes of input that stay in the last-level cache beside all that streams through it.
const BAND_BYTES: usize = 14 << 20;

/// The fewest non-zeros per row and band that pay for another pass over the output.
const BAND_ENTRIES: usize = 8;

/// The columns in a slice: a cache line.
pub(super) const SLICE: usize = 8;

/// The bytes of input from which it is worth copying a slice at a time, so that it stays in cache.
const SLICED_BYTES: usize = 4 << 20;

/// The part of a product that one pass takes.
#[derive(Clone)]
pub(super) struct Pass<'a> {
    /// The input, or a copy of a slice of its columns.
    pub input: &'a Block,
    /// The first of those columns, and the number of all.
    pub first_column: usize,
    pub width: usize,
    /// The input's rows. All bands but the first add to the output.
    pub band: Range<usize>,
}

impl Csr {
    /// Writes rows `first..` of `self * input` to `out`, as many as it holds.
    pub(crate) fn gather(&self, first: usize, input: &Block, out: &mut [f64]) {
        let pass = Pass { input, first_column: 0, width: input.columns(), band: 0..self.columns() };
        self.gather_part(first, pass, out);
    }

    /// One `pass` of [`Self::gather`].
    pub(super) fn gather_part(&self, first: usize, pass: Pass<'_>, out: &mut [f64]) {
        widest_within(pass.input.columns()).dispatch(Gather { matrix: self, first, pass, out });
    }

    /// Whether to take an input of this width in slices. Each costs a copy and a pass over `self`.
    pub(super) fn is_worth_slicing(&self, width: usize) -> bool {
        let bytes = |width: usize| 8 * self.columns() * width;
        width >= 2 * SLICE
            && bytes(width) > SLICED_BYTES
            && bytes(SLICE) <= BAND_BYTES
            && self.values().len() >= BAND_ENTRIES * (self.rows() + self.columns())
    }

    /// The bands in which to take an input of this width.
    pub(crate) fn bands(&self, width: usize) -> impl Iterator<Item = Range<usize>> {
        let (rows, wanted) = (self.columns(), (8 * self.columns() * width).div_ceil(BAND_BYTES));
        let affordable = self.values().len() / (BAND_ENTRIES * self.rows()).max(1);
        // Bands far larger than the cache gain nothing.
        let count = if wanted > 2 * affordable { 1 } else { wanted.min(affordable).max(1) };
        (0..count).map(move |band| rows * band / count..rows * (band + 1) / count)
    }
}

struct Gather<'a> {
    matrix: &'a Csr,
    first: usize,
    pass: Pass<'a>,
    out: &'a mut [f64],
}

impl WithSimd for Gather<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (width, lanes) = (self.pass.input.columns(), S::F64_LANES);
        let vectors = width.div_ceil(lanes);
        let panels = vectors.div_ceil((S::REGISTER_COUNT - 3).min(16));
        // Even panels, so that the last is never a lone vector that overlaps the one before.
        let edge = |panel: usize| (vectors * panel / panels * lanes).min(width);
        for panel in 0..panels {
            let (start, end) = (edge(panel), edge(panel + 1));
            macro_rules! with_vectors {
                ($($count:literal)*) => {
                    match (end - start).div_ceil(lanes) {
                        $($count => self.panel::<S, $count>(simd, start, end),)*
                        _ => unreachable!("a panel has 1 to 16 vectors"),
                    }
                };
            }
            with_vectors!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
        }
    }
}

impl Gather<'_> {
    /// Columns `start..end` of the product, in `N` vectors.
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, start: usize, end: usize) {
        let (width, lanes) = (self.pass.input.columns(), S::F64_LANES);
        let last = end - lanes - start;
        assert!(self.pass.input.rows() == self.matrix.columns() && end <= width);
        assert!(start + lanes <= end && (N - 1) * lanes < end - start);
        let offset = |vector: usize| if vector + 1 == N { last } else { vector * lanes };
        let (indices, values) = (self.matrix.indices(), self.matrix.values());
        let input = self.pass.input.as_slice()[start..].as_ptr();
        let bounds = self.matrix.starts()[self.first..].windows(2);
        let band = self.pass.band.clone();
        let banded = band.len() < self.matrix.columns();

        for (out, bounds) in self.out.chunks_exact_mut(self.pass.width).zip(bounds) {
            let out = &mut out[self.pass.first_column..];
            let mut sums = [simd.splat_f64s(0.0); N];
            let mut row = bounds[0]..bounds[1];
            // The hardware's own prefetcher loses track of these two streams among the gathers.
            if N <= 3 {
                for at in (row.start + STREAM_AHEAD..row.end + STREAM_AHEAD).step_by(8) {
                    prefetch(values.as_ptr().wrapping_add(at));
                    prefetch(indices.as_ptr().wrapping_add(at));
                }
            }
            if banded {
                let before =
                    |limit| indices[row.clone()].partition_point(|&at| (at as usize) < limit);
                row = row.start + before(band.start)..row.start + before(band.end);
            }
            if band.start > 0 {
                for (vector, sum) in sums.iter_mut().enumerate() {
                    let sum = pulp::bytemuck::cast_slice_mut(std::slice::from_mut(sum));
                    sum.copy_from_slice(&out[start + offset(vector)..][..lanes]);
                }
            }
            let own = &indices[row.clone()];
            let ahead = indices.get(row.start + LOOKAHEAD..row.end + LOOKAHEAD).unwrap_or(own);
            for ((&index, &value), &ahead) in own.iter().zip(&values[row]).zip(ahead) {
                // Wider rows keep enough loads in flight on their own.
                if N <= 3 {
                    let ahead = input.wrapping_add(ahead as usize * width);
                    prefetch(ahead);
                    if N > 1 && width != SLICE {
                        prefetch(ahead.wrapping_add(end - start - 1));
                    }
                }
                let value = simd.splat_f64s(value);
                for (vector, sum) in sums.iter_mut().enumerate() {
                    // SAFETY: `Csr` keeps `index` below its columns, which are the input's rows,
                    // and the asserts above keep each vector within `start..end` of that row.
                    let source = unsafe {
                        input
                            .add(index as usize * width + offset(vector))
                            .cast::<S::f64s>()
                            .read_unaligned()
                    };
                    *sum = simd.mul_add_e_f64s(value, source, *sum);
                }
            }
            for (vector, sum) in sums.iter().enumerate() {
                let sum = pulp::bytemuck::cast_slice(std::slice::from_ref(sum));
                out[start + offset(vector)..][..lanes].copy_from_slice(sum);
            }
        }
    }
}

#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch is a hint that never faults, and SSE is part of x86-64.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small integers make every sum exact, so any stray read shows.
    #[test]
    fn every_width_is_exact_on_every_instruction_set() {
        let matrix =
            Csr::new(5, vec![0, 2, 2, 5], vec![0, 4, 1, 3, 4], vec![2.0, -3.0, 1.0, 5.0, 7.0]);
        for width in 1..=300 {
            let entry = |row: usize, column: usize| (row * 1000 + column) as f64;
            let input = Block::from_fn(5, width, entry);
            let naive =
                Block::from_fn(3, width, |r, c| matrix.row(r).map(|(j, x)| x * entry(j, c)).sum());
            for arch in [1, 4, 8].map(|lanes| widest_within(width.min(lanes))) {
                let mut out = vec![f64::NAN; 3 * width];
                for edges in [&[0, 5][..], &[0, 1, 4, 5]] {
                    for band in edges.windows(2).map(|edges| edges[0]..edges[1]) {
                        let pass = Pass { input: &input, first_column: 0, width, band };
                        arch.dispatch(Gather { matrix: &matrix, first: 0, pass, out: &mut out });
                    }
                    assert_eq!(out, naive.as_slice(), "width {width} on {arch:?}");
                }
            }
        }
    }
}
