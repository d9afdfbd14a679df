//! One view's proximal gradient step from an extrapolated point.

use crate::kernels::{dot, for_tiles, is_zero};
use crate::regularizers::{self, gradient_of, level_within, penalty, prox_groups};
use crate::{Block, Regularizer, View};

/// A view, or the working set's part of it, and its regularizer.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub view: &'a View,
    pub regularizer: &'a dyn Regularizer,
}

/// Three successive values of a block.
struct History {
    last: Block,
    now: Block,
    next: Block,
}

impl History {
    fn new(now: Block) -> Self {
        Self { last: now.clone(), next: Block::zeros(now.rows(), now.columns()), now }
    }

    fn advance(&mut self) {
        std::mem::swap(&mut self.last, &mut self.now);
        std::mem::swap(&mut self.now, &mut self.next);
    }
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

/// One view's weights and scores, and the lengths of its steps.
pub(super) struct Descent {
    weights: History,
    scores: History,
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
    /// Also returns `1/2 |X Q|² + h(Q)`.
    pub(super) fn new(part: Part<'_>, weights: Block) -> (Self, f64) {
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
        let scores = part.view.forward().times(&weights);
        let cost = 0.5 * scores.squared_norm() + penalty(part.regularizer, &weights);
        let (support, weights, scores) =
            (weights.rows(), History::new(weights), History::new(scores));
        (Self { weights, scores, energies, total, coupling: 1.0, support }, cost)
    }

    pub(super) fn weights(&self) -> &Block {
        &self.weights.now
    }

    /// `X Q`.
    pub(super) fn scores(&self) -> &Block {
        &self.scores.now
    }

    /// `X Q` after the step last tried.
    pub(super) fn trial_scores(&self) -> &Block {
        &self.scores.next
    }

    pub(super) fn accept(&mut self) {
        self.weights.advance();
        self.scores.advance();
    }

    /// Tries a step toward `shared` from `Q + momentum * (Q - the last Q)`.
    pub(super) fn try_step(&mut self, part: Part<'_>, shared: &Block, momentum: f64) -> Trial {
        let History { last, now, next } = &mut self.scores;
        for_tiles(next, |first, tile| {
            let (now, last) = (now.beside(first, tile), last.beside(first, tile));
            let shared = shared.beside(first, tile);
            for ((out, shared), (now, last)) in
                tile.iter_mut().zip(shared).zip(now.iter().zip(last))
            {
                *out = now + momentum * (now - last) - shared;
            }
            []
        });
        let [penalty, allowed, residual, uphill, support] = self.move_weights(part, momentum);

        let History { last, now, next } = &mut self.scores;
        let [energy, moved] =
            part.view.forward().apply_then(&self.weights.next, next, |first, tile| {
                let (now, last) = (now.beside(first, tile), last.beside(first, tile));
                [dot(tile, tile), step_products(tile, now, last, momentum)[0]]
            });
        // Scores that move by round-off say nothing of the curvature.
        let overshot = moved > allowed * (1.0 + 1e-9) + 1e-26 * energy;
        if overshot {
            self.coupling *= 1.1 * (moved / allowed).min(1e3);
        }
        self.support = support as usize;
        Trial { cost: 0.5 * energy + penalty, residual, uphill, overshot }
    }

    /// Fills the next weights. Returns their penalty, the squared distance that their scores may
    /// move, the `residual` and `uphill` of a [`Trial`], and the support.
    fn move_weights(&mut self, part: Part<'_>, momentum: f64) -> [f64; 5] {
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
        let (adjoint, misfit) = (part.view.adjoint(), &self.scores.next);
        let mut sums = if let Some(by_rows) = part.regularizer.by_rows() {
            adjoint.apply_then(misfit, next, |first, tile| {
                descend(first, tile);
                let prox = |(feature, row)| by_rows.prox_rows(row, columns, step(feature));
                let value = (first..).zip(tile.chunks_exact_mut(columns)).map(prox).sum();
                measure(first, tile, value)
            })
        } else {
            adjoint.apply_then(misfit, next, |first, tile| {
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
        sums
    }
}

/// With `d` the step from the extrapolated point to `new`: `|d|²`, and `d · (new - now)`.
#[inline]
fn step_products(new: &[f64], now: &[f64], last: &[f64], momentum: f64) -> [f64; 2] {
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
