//! A sparse matrix in half the bytes of its indices and single-precision values, times a [`Strip`].
//!
//! The product waits for those bytes, and a preconditioner needs few digits.
//!
//! [`Strip`]: super::Strip

use pulp::bytemuck::cast_slice;
use pulp::{Arch, Simd, WithSimd};

use super::gather::{LOOKAHEAD, prefetch};
use super::{Csr, LANES, Line};

/// How many bytes ahead the entries are prefetched.
const STREAM_AHEAD: usize = 2048;

/// The entries of a matrix, each rounded to 8 significant bits.
pub(super) struct Rounded<'a> {
    pub starts: &'a [usize],
    entries: Entries,
}

enum Entries {
    Narrow(Vec<Entry<u16>>),
    Wide(Vec<Entry<u32>>),
}

#[derive(Clone, Copy)]
#[repr(C, packed(2))]
struct Entry<I> {
    column: I,
    /// The upper half of a single-precision number.
    value: u16,
}

impl<I: Copy + Into<u32>> Entry<I> {
    fn new(column: I, value: f64) -> Self {
        Self { column, value: (((value as f32).to_bits() + 0x8000) >> 16) as u16 }
    }

    #[inline(always)]
    fn column(self) -> usize {
        self.column.into() as usize
    }

    #[inline(always)]
    fn value(self) -> f32 {
        f32::from_bits(u32::from(self.value) << 16)
    }
}

/// The right factor of a product.
pub(super) struct Input<'a> {
    pub lines: &'a [Line],
    /// For a centred matrix: pairs of a column and a row, whose products come off the result.
    pub offsets: Vec<(&'a [f64], Line)>,
}

impl<'a> Rounded<'a> {
    /// `matrix` times `scale`, which keeps it within the range of single precision.
    pub(super) fn new(matrix: &'a Csr, scale: f64) -> Self {
        let pairs = matrix.indices().iter().zip(matrix.values());
        let entries = if matrix.columns() <= 1 << 16 {
            Entries::Narrow(
                pairs.map(|(&at, value)| Entry::new(at as u16, scale * value)).collect(),
            )
        } else {
            Entries::Wide(pairs.map(|(&at, value)| Entry::new(at, scale * value)).collect())
        };
        Self { starts: matrix.starts(), entries }
    }

    /// Calls `finish(row, that row of the product, that row of out)` for the rows from `first` on
    /// that `out` holds.
    pub(super) fn multiply(
        &self,
        input: &Input<'_>,
        first: usize,
        out: &mut [Line],
        finish: impl Fn(usize, Line, &mut Line),
    ) {
        let starts = self.starts;
        match &self.entries {
            Entries::Narrow(entries) => {
                Arch::new().dispatch(Gather { starts, entries, input, first, out, finish });
            }
            Entries::Wide(entries) => {
                Arch::new().dispatch(Gather { starts, entries, input, first, out, finish });
            }
        }
    }
}

struct Gather<'a, I, F> {
    starts: &'a [usize],
    entries: &'a [Entry<I>],
    input: &'a Input<'a>,
    first: usize,
    out: &'a mut [Line],
    finish: F,
}

impl<I: Copy + Into<u32>, F: Fn(usize, Line, &mut Line)> WithSimd for Gather<'_, I, F> {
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

impl<I: Copy + Into<u32>, F: Fn(usize, Line, &mut Line)> Gather<'_, I, F> {
    /// With a line in `N` vectors.
    #[inline(always)]
    fn rows<S: Simd, const N: usize>(self, simd: S) {
        let Input { lines, offsets } = self.input;
        let bounds = self.starts[self.first..].windows(2);
        for ((row, out), bounds) in (self.first..).zip(self.out).zip(bounds) {
            let own = &self.entries[bounds[0]..bounds[1]];
            let ahead =
                self.entries.get(bounds[0] + LOOKAHEAD..bounds[1] + LOOKAHEAD).unwrap_or(own);
            // Two sums take turns, so that neither waits for its last addition.
            let mut sums = [[simd.splat_f32s(0.0); N]; 2];
            let ((pairs, last), (pairs_ahead, last_ahead)) =
                (own.as_chunks::<2>(), ahead.as_chunks::<2>());
            for (pair, ahead) in pairs.iter().zip(pairs_ahead) {
                prefetch(pair.as_ptr().wrapping_byte_add(STREAM_AHEAD));
                for turn in 0..2 {
                    prefetch(lines.as_ptr().wrapping_add(ahead[turn].column()));
                    add_line(
                        simd,
                        &mut sums[turn],
                        pair[turn].value(),
                        &lines[pair[turn].column()],
                    );
                }
            }
            if let ([entry], [ahead]) = (last, last_ahead) {
                prefetch(lines.as_ptr().wrapping_add(ahead.column()));
                add_line(simd, &mut sums[0], entry.value(), &lines[entry.column()]);
            }
            for (factors, line) in offsets {
                add_line(simd, &mut sums[1], -factors[row] as f32, line);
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
fn add_line<S: Simd, const N: usize>(simd: S, sums: &mut [S::f32s; N], factor: f32, line: &Line) {
    let (factor, (line, _)) = (simd.splat_f32s(factor), S::as_simd_f32s(line));
    for vector in 0..N {
        sums[vector] = simd.mul_add_e_f32s(factor, line[vector], sums[vector]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_entry_is_within_half_a_unit_of_its_eighth_bit_in_either_width() {
        for columns in [1 << 16, (1 << 16) + 1] {
            let values = vec![1.0 / 3.0, -255.9, 1e-20];
            let matrix =
                Csr::new(columns, vec![0, 1, 2, 3], vec![0, 7, columns as u32 - 1], values);
            let lines = Vec::from_iter((0..columns).map(|column| [column as f32 + 1.0; LANES]));
            let (input, mut out) =
                (Input { lines: &lines, offsets: Vec::new() }, [[0.0; LANES]; 3]);
            Rounded::new(&matrix, 2.0).multiply(&input, 0, &mut out, |_, row, out| *out = row);
            for (row, found) in out.iter().enumerate() {
                let exact: f64 = matrix.row(row).map(|(at, x)| 2.0 * x * (at + 1) as f64).sum();
                assert!((f64::from(found[5]) / exact - 1.0).abs() <= 1.0 / 256.0, "{found:?}");
            }
        }
    }
}
