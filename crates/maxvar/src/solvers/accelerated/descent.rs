//! One view's proximal gradient step from an extrapolated point.

use super::history::History;
use crate::kernels::{Operand, dot, for_tiles, is_zero};
use crate::regularizers::{self, gradient_of, level_within, prox_groups};
use crate::{Block, Regularizer, View};

/// A view, or the working set's part of it, and its regularizer.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub view: &'a View,
    pub regularizer: &'a dyn Regularizer,
}

/// What a step would do to one view.
pub(super) struct Trial {
    /// `1/2 |X Q|² + h(Q)` after it.
    pub cost: f64,
    /// About the square of this view's KKT residual before it.
    pub residual: f64,
    /// Positive when the momentum points uphill.
    pub uphill: f64,
    /// Whether it was too long to be sure of descent. The next is shorter.
    pub overshot: bool,
}

/// `X'(X Q - G)` at the extrapolated point.
#[derive(Clone, Copy)]
pub(super) enum Gradient<'a> {
    /// From `X'` and `X Q - G`.
    Product(Operand<'a>, &'a Block),
    Known(&'a Block),
}

impl Gradient<'_> {
    /// As [`Operand::apply_then`].
    fn write<const N: usize>(
        self,
        out: &mut Block,
        finish: impl Fn(usize, &mut [f64]) -> [f64; N] + Sync,
    ) -> [f64; N] {
        match self {
            Self::Product(adjoint, misfit) => adjoint.apply_then(misfit, out, finish),
            Self::Known(gradient) => for_tiles(out, |first, tile| {
                tile.copy_from_slice(gradient.beside(first, tile));
                finish(first, tile)
            }),
        }
    }
}

/// A step whose scores are still to be found.
pub(super) struct Proposal {
    /// `h(Q)` after it.
    penalty: f64,
    /// The squared distance that its scores may move.
    allowed: f64,
    /// As in a [`Trial`].
    residual: f64,
    uphill: f64,
}

/// One view's weights, and the lengths of its steps.
pub(super) struct Descent {
    pub weights: History,
    /// Each feature's squared norm, or the largest among those that its regularizer couples it to.
    energies: Vec<f64>,
    /// `|X|_F²`, which bounds the curvature in any direction.
    total: f64,
    /// The curvature along a feature is taken as this times its energy. It grows until it is true.
    coupling: f64,
    /// The features with a weight that is not zero.
    pub support: usize,
}

impl Descent {
    pub(super) fn new(part: Part<'_>, weights: Block) -> Self {
        let mut energies = part.view.column_energies();
        let total: f64 = energies.iter().sum();
        let largest = energies.iter().fold(0.0, |most, energy| energy.max(most));
        let by_groups = part.regularizer.by_groups();
        if let Some(by_groups) = by_groups {
            level_within(by_groups.groups(), &mut energies);
        }
        let separate = part.regularizer.by_rows().is_some() || by_groups.is_some();
        let apart = |energy: f64| separate && energy > 1e-200;
        energies.iter_mut().filter(|energy| !apart(**energy)).for_each(|energy| *energy = largest);
        let support = weights.rows();
        Self { weights: History::new(weights), energies, total, coupling: 1.0, support }
    }

    /// Completes the last `proposal`, whose scores have this `energy`, and have `moved` by this
    /// squared distance from the extrapolated ones.
    pub(super) fn weigh(&mut self, proposal: &Proposal, energy: f64, moved: f64) -> Trial {
        let &Proposal { penalty, allowed, residual, uphill } = proposal;
        // Scores that move by round-off say nothing of the curvature.
        let overshot = moved > allowed * (1.0 + 1e-9) + 1e-26 * energy;
        if overshot {
            self.coupling *= 1.1 * (moved / allowed).min(1e3);
        }
        Trial { cost: 0.5 * energy + penalty, residual, uphill, overshot }
    }

    /// Fills the next weights with a step from `Q + momentum * (Q - the last Q)`.
    pub(super) fn propose(
        &mut self,
        part: Part<'_>,
        gradient: Gradient<'_>,
        momentum: f64,
    ) -> Proposal {
        let History { last, now, next } = &mut self.weights;
        let (ridge, columns) = (part.regularizer.ridge().get(), now.columns());
        let curvature = |feature: usize| (self.coupling * self.energies[feature]).min(self.total);
        let (smooth, own) = (part.regularizer.smooth(), regularizers::curvature(part.regularizer));
        let smooth_slope = smooth.map(|smooth| {
            let mut ahead = now.clone();
            ahead.add_scaled(momentum, now);
            ahead.add_scaled(-momentum, last);
            gradient_of(smooth, &ahead)
        });
        let step = |feature: usize| {
            let curvature = curvature(feature) + own;
            if curvature > 1e-200 { curvature.recip() } else { 1.0 }
        };
        let descend = |first: usize, tile: &mut [f64]| {
            if let Some(extra) = &smooth_slope {
                extra.add_to(first, tile);
            }
            let old = now.iter_rows().skip(first).zip(last.iter_rows().skip(first));
            for ((feature, row), (now, last)) in
                (first..).zip(tile.chunks_exact_mut(columns)).zip(old)
            {
                let step = step(feature);
                for (new, (now, last)) in row.iter_mut().zip(now.iter().zip(last)) {
                    let ahead = now + momentum * (now - last);
                    *new = ahead - step * (*new + ridge * ahead);
                }
            }
        };
        let measure = |first: usize, tile: &[f64], value: f64| {
            let mut sums = [value + 0.5 * ridge * dot(tile, tile), 0.0, 0.0, 0.0, 0.0];
            let old = now.iter_rows().skip(first).zip(last.iter_rows().skip(first));
            for ((feature, row), (now, last)) in (first..).zip(tile.chunks_exact(columns)).zip(old)
            {
                let [moved, against] = step_products(row, now, last, momentum);
                sums[1] += curvature(feature) * moved;
                sums[2] += (curvature(feature) + own) * self.coupling * moved;
                sums[3] -= (curvature(feature) + own) * against;
                sums[4] += f64::from(!is_zero(row));
            }
            sums
        };

        let mut sums = if let Some(by_rows) = part.regularizer.by_rows() {
            gradient.write(next, |first, tile| {
                descend(first, tile);
                let prox = |(feature, row)| by_rows.prox_rows(row, columns, step(feature));
                let value = (first..).zip(tile.chunks_exact_mut(columns)).map(prox).sum();
                measure(first, tile, value)
            })
        } else {
            gradient.write(next, |first, tile| {
                descend(first, tile);
                []
            });
            match part.regularizer.by_groups() {
                Some(by_groups) => prox_groups(by_groups, next, step),
                None => part.regularizer.prox(next, step(0)),
            }
            let mut sums = for_tiles(next, |first, tile| measure(first, tile, 0.0));
            sums[0] += part.regularizer.value(next);
            sums
        };
        sums[0] += smooth.map_or(0.0, |smooth| smooth.value(next));
        let [penalty, allowed, residual, uphill, support] = sums;
        self.support = support as usize;
        Proposal { penalty, allowed, residual, uphill }
    }
}

/// With `d` the step from the extrapolated point to `new`: `|d|²`, and `d · (new - now)`.
#[inline]
pub(super) fn step_products(new: &[f64], now: &[f64], last: &[f64], momentum: f64) -> [f64; 2] {
    let (mut squares, mut products) = ([0.0; 2], [0.0; 2]);
    let mut add = |lane: usize, new: f64, now: f64, last: f64| {
        let step = new - now - momentum * (now - last);
        squares[lane] += step * step;
        products[lane] += step * (new - now);
    };
    let pairs = |values| <[f64]>::as_chunks::<2>(values);
    let (new, now, last) = (pairs(new), pairs(now), pairs(last));
    for (new, (now, last)) in new.0.iter().zip(now.0.iter().zip(last.0)) {
        (0..2).for_each(|lane| add(lane, new[lane], now[lane], last[lane]));
    }
    if let ([new], [now], [last]) = (new.1, now.1, last.1) {
        add(0, *new, *now, *last);
    }
    [squares[0] + squares[1], products[0] + products[1]]
}
