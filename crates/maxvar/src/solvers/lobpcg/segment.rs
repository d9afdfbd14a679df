//! One run of rows of the search space, and the dense passes over it.

use faer::{Accum, Mat, MatMut, MatRef};

use crate::Block;
use crate::kernels::{for_tiles, multiply_serial, tall_cross};

/// One view's part of the vectors `q`, or their scores `X_i q_i`, or the sum of those scores.
pub(super) struct Segment {
    /// The Ritz vectors, then the directions of their last step, then unused columns.
    pub kept: Block,
    /// The directions about to join them.
    pub fresh: Block,
}

impl Segment {
    pub(super) fn new(rows: usize, width: usize) -> Self {
        Self { kept: Block::zeros(rows, 2 * width), fresh: Block::zeros(rows, width) }
    }

    /// `[kept fresh]' other`, of the first `used` columns of `kept`.
    pub(super) fn cross(&self, used: usize, other: &Block) -> Mat<f64> {
        let (kept, other) = (self.kept.as_faer().subcols(0, used), other.as_faer());
        faer::concat![[tall_cross(kept, other)], [tall_cross(self.fresh.as_faer(), other)]]
    }

    /// `[kept fresh]' fresh`, of the first `used` columns of `kept`.
    pub(super) fn fresh_gram(&mut self, used: usize) -> Mat<f64> {
        let (kept, width) = (self.kept.as_faer().subcols(0, used), self.fresh.columns());
        let sums = for_tiles(&mut self.fresh, |first, tile| {
            let fresh = MatRef::from_row_major_slice(tile, tile.len() / width, width);
            let mut sums = vec![0.0; (used + width) * width];
            let (top, bottom) = MatMut::from_row_major_slice_mut(&mut sums, used + width, width)
                .split_at_row_mut(used);
            let kept = kept.subrows(first, fresh.nrows());
            multiply_serial(top, Accum::Replace, kept.transpose(), fresh, 1.0);
            multiply_serial(bottom, Accum::Replace, fresh.transpose(), fresh, 1.0);
            sums
        });
        MatRef::from_row_major_slice(&sums, used + width, width).to_owned()
    }

    /// `kept' kept`, of its first `used` columns.
    pub(super) fn kept_gram(&mut self, used: usize) -> Mat<f64> {
        let width = self.kept.columns();
        let sums = for_tiles(&mut self.kept, |_, tile| {
            let kept =
                MatRef::from_row_major_slice(tile, tile.len() / width, width).subcols(0, used);
            let mut sums = vec![0.0; used * used];
            let out = MatMut::from_row_major_slice_mut(&mut sums, used, used);
            multiply_serial(out, Accum::Replace, kept.transpose(), kept, 1.0);
            sums
        });
        MatRef::from_row_major_slice(&sums, used, used).to_owned()
    }

    /// `kept = [kept fresh] * mixing`, in place.
    pub(super) fn mix_into_kept(&mut self, used: usize, mixing: &Block) {
        let (fresh, width) = (self.fresh.as_faer(), self.kept.columns());
        let (of_kept, of_fresh) = mixing.as_faer().split_at_row(used);
        for_tiles(&mut self.kept, |first, tile| {
            let (rows, copy) = (tile.len() / width, tile.to_vec());
            let old = MatRef::from_row_major_slice(&copy, rows, width).subcols(0, used);
            let mut out = MatMut::from_row_major_slice_mut(tile, rows, width)
                .subcols_mut(0, mixing.columns());
            multiply_serial(out.as_mut(), Accum::Replace, old, of_kept, 1.0);
            multiply_serial(out, Accum::Add, fresh.subrows(first, rows), of_fresh, 1.0);
            []
        });
    }

    /// `fresh = [kept fresh] * mixing`.
    pub(super) fn mix_into_fresh(&mut self, used: usize, mixing: &Block) {
        let (of_kept, of_fresh) = mixing.as_faer().split_at_row(used);
        let mut mixed = Block::zeros(self.fresh.rows(), mixing.columns());
        for_tiles(&mut mixed, |first, tile| {
            let rows = tile.len() / mixing.columns();
            let mut out = MatMut::from_row_major_slice_mut(tile, rows, mixing.columns());
            let kept = self.kept.as_faer().submatrix(first, 0, rows, used);
            multiply_serial(out.as_mut(), Accum::Replace, kept, of_kept, 1.0);
            multiply_serial(
                out,
                Accum::Add,
                self.fresh.as_faer().subrows(first, rows),
                of_fresh,
                1.0,
            );
            []
        });
        self.fresh = mixed;
    }
}

/// The first columns of `block`, each times its factor, and zeros up to `columns`.
pub(super) fn leading(block: &Block, factors: &[f64], columns: usize) -> Block {
    let mut out = Block::zeros(block.rows(), columns);
    for_tiles(&mut out, |first, tile| {
        for (out, own) in tile.chunks_exact_mut(columns).zip(block.iter_rows().skip(first)) {
            for (out, (own, factor)) in out.iter_mut().zip(own.iter().zip(factors)) {
                *out = own * factor;
            }
        }
        []
    });
    out
}
