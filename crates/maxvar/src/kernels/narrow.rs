//! Dense products with a narrow, row-major result: `L × K` blocks times `K × K` matrices, and
//! their Gram matrices. A general product spends most of its time packing such operands.

#![allow(unsafe_code, reason = "unchecked, unaligned loads and stores in the innermost loop")]

use faer::{Accum, MatMut, MatRef};
use pulp::{MemMask, Simd, WithSimd};

use super::gather::prefetch;
use super::simd::fewest_vectors;

/// The widest result for which this kernel is faster than faer's.
const WIDEST: usize = 64;

/// Rows of the right factor used at once, so that they stay in the first-level cache.
const DEPTH: usize = 128;

/// Entries that stay in the second-level cache from one product to the next.
const CACHED: usize = 1 << 15;

/// `out = scale * left * right`, or `out += ...`.
pub(super) struct Narrow<'a> {
    pub out: MatMut<'a, f64>,
    pub accumulate: Accum,
    pub left: MatRef<'a, f64>,
    pub right: MatRef<'a, f64>,
    pub scale: f64,
}

impl Narrow<'_> {
    /// Whether the sizes and layouts are this kernel's.
    pub(super) fn suits(&self) -> bool {
        (1..=WIDEST).contains(&self.out.ncols())
            && self.left.ncols() > 0
            && self.out.col_stride() == 1
            && self.right.col_stride() == 1
    }

    pub(super) fn run(self) {
        fewest_vectors(self.out.ncols()).dispatch(self);
    }

    /// Rows `first..first + R` of columns `start..end`, in `N` vectors, summed over `depths`.
    /// The last vector overlaps its neighbour, and rows past the end repeat the last. A `PARTIAL`
    /// patch is narrower than its one vector, whose other lanes are masked.
    #[inline(always)]
    fn patch<S: Simd, const R: usize, const N: usize, const PARTIAL: bool>(
        &mut self,
        simd: S,
        first: usize,
        (start, end): (usize, usize),
        depths: (usize, usize),
    ) {
        let (lanes, rows) = (S::F64_LANES, self.out.nrows());
        assert!(first < rows && end <= self.out.ncols() && depths.1 <= self.left.ncols());
        assert!(PARTIAL == (end < start + lanes) && (N - 1) * lanes < end - start);
        let column =
            |vector| if vector + 1 == N && !PARTIAL { end - lanes } else { start + vector * lanes };
        let mask = MemMask::new(simd.mask_between_m64s(0, (end - start) as u64).mask());
        let row = |at: usize| (first + at).min(rows - 1);
        let mut sums = [[simd.splat_f64s(0.0); N]; R];
        let left: [*const f64; R] = std::array::from_fn(|at| self.left.ptr_at(row(at), 0));
        let (right, strides) =
            (self.right.as_ptr(), (self.left.col_stride(), self.right.row_stride()));
        let is_deep = self.left.ncols() > 2 * DEPTH
            && (strides.0 == 1 || self.left.ncols() * strides.0.unsigned_abs() > CACHED);
        // SAFETY: `with_simd` checks that the shapes agree and that the rows of `right` and `out`
        // are contiguous, and the asserts above keep every row, depth and vector within them. The
        // mask does that for a partial vector.
        unsafe {
            for depth in depths.0 as isize..depths.1 as isize {
                // A large left factor is read in short runs, which the hardware does not foresee.
                if is_deep {
                    let ahead = (depth + DEPTH as isize) * strides.0;
                    prefetch(left[depth as usize % R].wrapping_offset(ahead));
                }
                let source = right.offset(depth * strides.1);
                let mut factors = [simd.splat_f64s(0.0); N];
                for (vector, factor) in factors.iter_mut().enumerate() {
                    *factor = load::<S, PARTIAL>(simd, mask, source.add(column(vector)));
                }
                for (sums, left) in sums.iter_mut().zip(left) {
                    let value = simd.splat_f64s(*left.offset(depth * strides.0));
                    for (sum, factor) in sums.iter_mut().zip(factors) {
                        *sum = simd.mul_add_e_f64s(value, factor, *sum);
                    }
                }
            }
            let (scale, add) =
                (simd.splat_f64s(self.scale), self.accumulate == Accum::Add || depths.0 > 0);
            for (at, mut sums) in sums.into_iter().enumerate() {
                if first + at < rows {
                    let out = self.out.as_mut().ptr_at_mut(first + at, 0);
                    for (vector, sum) in sums.iter_mut().enumerate() {
                        *sum = simd.mul_f64s(scale, *sum);
                        if add {
                            let old = load::<S, PARTIAL>(simd, mask, out.add(column(vector)));
                            *sum = simd.add_f64s(*sum, old);
                        }
                    }
                    for (vector, sum) in sums.into_iter().enumerate() {
                        if PARTIAL {
                            simd.mask_store_ptr_f64s(mask, out.add(column(vector)), sum);
                        } else {
                            out.add(column(vector)).cast::<S::f64s>().write_unaligned(sum);
                        }
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn panel<S: Simd, const N: usize, const PARTIAL: bool>(
        &mut self,
        simd: S,
        columns: (usize, usize),
        depths: (usize, usize),
    ) {
        let (rows, mut first) = (self.out.nrows(), 0);
        while S::REGISTER_COUNT >= 32 && first + 4 < rows {
            self.patch::<S, 8, N, PARTIAL>(simd, first, columns, depths);
            first += 8;
        }
        for first in (first..rows).step_by(4) {
            self.patch::<S, 4, N, PARTIAL>(simd, first, columns, depths);
        }
    }
}

/// The vector at `from`, or only its lanes in `mask` if it is `PARTIAL`.
///
/// # Safety
///
/// The lanes that it reads must be readable.
#[inline(always)]
unsafe fn load<S: Simd, const PARTIAL: bool>(
    simd: S,
    mask: MemMask<S::m64s>,
    from: *const f64,
) -> S::f64s {
    // SAFETY: the caller's promise.
    unsafe {
        if PARTIAL {
            simd.mask_load_ptr_f64s(mask, from)
        } else {
            from.cast::<S::f64s>().read_unaligned()
        }
    }
}

impl WithSimd for Narrow<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (width, depth, lanes) = (self.out.ncols(), self.left.ncols(), S::F64_LANES);
        assert!(self.suits() && self.left.nrows() == self.out.nrows());
        assert!(self.right.shape() == (depth, width));
        for from in (0..depth).step_by(DEPTH) {
            let (depths, mut start) = ((from, (from + DEPTH).min(depth)), 0);
            while start < width {
                // A lone last vector would overlap the panel before it, and be added twice.
                let remaining = (width - start).div_ceil(lanes);
                let vectors = if remaining == 4 { 2 } else { remaining.min(3) };
                let columns = (start, (start + vectors * lanes).min(width));
                match vectors {
                    1 if width < lanes => self.panel::<S, 1, true>(simd, columns, depths),
                    1 => self.panel::<S, 1, false>(simd, columns, depths),
                    2 => self.panel::<S, 2, false>(simd, columns, depths),
                    _ => self.panel::<S, 3, false>(simd, columns, depths),
                }
                start = columns.1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Block;
    use crate::kernels::widest_within;

    /// Small integers make every sum exact, and a border around the result shows stray writes.
    #[test]
    fn every_shape_is_exact_on_every_instruction_set() {
        let entry = |row: usize, column: usize| ((row * 7 + column * 13) % 11) as f64 - 5.0;
        for (rows, depth) in [(1, 1), (4, 3), (5, 300), (13, 10), (18, 129)] {
            let by_rows = Block::from_fn(rows, depth, entry);
            let by_columns = by_rows.as_faer().to_owned();
            for width in 1..=WIDEST {
                let right = Block::from_fn(depth, width, entry);
                for (lanes, left, accumulate) in [1, 4, 8].into_iter().flat_map(|lanes| {
                    [
                        (lanes, by_rows.as_faer(), Accum::Add),
                        (lanes, by_columns.as_ref(), Accum::Replace),
                    ]
                }) {
                    let mut found = Block::from_fn(rows + 1, width + 1, |_, _| 1.0);
                    let out = found.as_faer_mut().submatrix_mut(0, 0, rows, width);
                    let job = Narrow { out, accumulate, left, right: right.as_faer(), scale: -2.0 };
                    widest_within(lanes).dispatch(job);
                    let naive = Block::from_fn(rows + 1, width + 1, |r, c| {
                        let sum: f64 = (0..depth).map(|d| entry(r, d) * entry(d, c)).sum();
                        let before = f64::from(accumulate == Accum::Add);
                        if r < rows && c < width { before - 2.0 * sum } else { 1.0 }
                    });
                    assert_eq!(found, naive, "{rows} × {depth} × {width} in {lanes} lanes");
                }
            }
        }
    }
}
