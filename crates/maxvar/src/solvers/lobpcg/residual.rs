//! The entrywise steps of a residual, on runs of neighbouring Ritz pairs so that they vectorize.

use crate::Block;
use crate::kernels::vectorized;

/// Open pairs that are side by side in the kept vectors.
pub(super) struct Run {
    /// The column of the first among the kept vectors.
    kept: usize,
    /// Its column among the residuals, and the number of those.
    fresh: usize,
    width: usize,
    /// The `λ`.
    values: Vec<f64>,
}

impl Run {
    /// Cuts `(column, λ)` pairs into runs.
    pub(super) fn all(pairs: &[(usize, f64)]) -> Vec<Self> {
        let mut end = 0;
        let run = |run: &[(usize, f64)]| {
            end += run.len();
            let values = run.iter().map(|pair| pair.1).collect();
            Self { kept: run[0].0, fresh: end - run.len(), width: pairs.len(), values }
        };
        pairs.chunk_by(|left, right| left.0 + 1 == right.0).map(run).collect()
    }

    /// The run of all columns of a block, whose pairs have these `values`.
    pub(super) fn whole(values: &[f64]) -> Self {
        Self { kept: 0, fresh: 0, width: values.len(), values: values.into() }
    }

    /// `tile = sum - λ tile`, from row `first` on, for a [whole](Self::whole) run.
    pub(super) fn misfit_in_place(&self, first: usize, tile: &mut [f64], sum: &Block) {
        vectorized(
            #[inline(always)]
            || {
                for (own, sum) in tile.chunks_exact_mut(self.width).zip(sum.iter_rows().skip(first))
                {
                    let cells = own.iter_mut().zip(sum.iter().zip(&self.values));
                    cells.for_each(|(own, (sum, value))| *own = sum - value * *own);
                }
            },
        );
    }

    /// `tile = sum - λ own`, from row `first` on.
    pub(super) fn misfit(&self, first: usize, tile: &mut [f64], sum: &Block, own: &Block) {
        let kept = sum.iter_rows().skip(first).zip(own.iter_rows().skip(first));
        vectorized(
            #[inline(always)]
            || {
                for (out, (sum, own)) in tile.chunks_exact_mut(self.width).zip(kept) {
                    combine(
                        &mut out[self.fresh..],
                        &sum[self.kept..],
                        &own[self.kept..],
                        &self.values,
                    );
                }
            },
        );
    }

    /// Turns `X'(sum - λ own)` into the preconditioned residuals times `scale`, given each row's
    /// weights and preconditioner. Adds to their `squares`.
    pub(super) fn precondition<'a>(
        &self,
        tile: &mut [f64],
        rows: impl Iterator<Item = (&'a [f64], &'a f64)>,
        ridge: f64,
        scale: f64,
        squares: &mut [f64],
    ) {
        vectorized(
            #[inline(always)]
            || {
                for (out, (own, &factor)) in tile.chunks_exact_mut(self.width).zip(rows) {
                    let (out, squares) = (&mut out[self.fresh..], &mut squares[self.fresh..]);
                    finish(out, squares, &own[self.kept..], &self.values, [ridge, scale, factor]);
                }
            },
        );
    }
}

#[inline(always)]
fn combine(out: &mut [f64], sum: &[f64], own: &[f64], values: &[f64]) {
    for ((out, value), (sum, own)) in out.iter_mut().zip(values).zip(sum.iter().zip(own)) {
        *out = sum - value * own;
    }
}

#[inline(always)]
fn finish(
    out: &mut [f64],
    squares: &mut [f64],
    own: &[f64],
    values: &[f64],
    [ridge, scale, factor]: [f64; 3],
) {
    for ((out, square), (value, own)) in out.iter_mut().zip(squares).zip(values.iter().zip(own)) {
        let residual = scale * (*out - value * ridge * own);
        *out = factor * residual;
        *square += *out * residual;
    }
}
