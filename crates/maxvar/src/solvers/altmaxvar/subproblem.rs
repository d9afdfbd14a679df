//! Proximal gradient steps on one view's weights, with `G` fixed.

use super::normal_equations::NormalEquations;
use crate::error::require;
use crate::kernels::{Operand, dot, for_tiles, is_zero, subtract};
use crate::regularizers::{curvature, gradient_of, penalty};
use crate::svd::largest_gram_eigenvalue;
use crate::{Block, Regularizer, Result, View};

/// `T`: how long AltMaxVar works on each `Q_i` before it moves `G`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum InnerSteps {
    /// This many steps.
    Exactly(usize),
    /// Until the proximal gradient is small.
    UntilSolved {
        /// Relative to `sqrt(K * (lambda_max + ridge weight))`, which bounds the gradient at zero.
        tolerance: f64,
        /// The most steps to take all the same.
        limit: usize,
    },
}

impl InnerSteps {
    fn tolerance_and_limit(self) -> (f64, usize) {
        match self {
            Self::Exactly(steps) => (0.0, steps),
            Self::UntilSolved { tolerance, limit } => (tolerance, limit),
        }
    }

    pub(super) fn are_several(self) -> bool {
        self.tolerance_and_limit().1 > 1
    }

    pub(super) fn check(self) -> Result<()> {
        let (tolerance, limit) = self.tolerance_and_limit();
        require(limit > 0, "the number of inner steps", limit as f64, "1 or more")?;
        require(tolerance >= 0.0, "the inner tolerance", tolerance, "0 or more")
    }
}

/// One view's part of the objective. [`Self::settle`] and [`Self::descend`] must alternate.
pub(super) struct Subproblem<'a> {
    pub view: &'a View,
    pub regularizer: &'a dyn Regularizer,
    /// `α`.
    pub step: f64,
    /// `X Q` after `descend`, and `X Q - G` after `settle`.
    product: Block,
    /// Where the next `Q` is built.
    next: Block,
    /// `h(Q)`.
    penalty: f64,
    /// Where there are any, inner steps go through them and leave `product` until the last.
    normal: Option<NormalEquations>,
}

impl<'a> Subproblem<'a> {
    /// Moves `weights` to the nearest point that the regularizer allows, if they are not at one.
    pub(super) fn new(
        view: &'a View,
        regularizer: &'a dyn Regularizer,
        weights: &mut Block,
        inner: InnerSteps,
    ) -> Result<Self> {
        if regularizer.value(weights) == f64::INFINITY {
            regularizer.prox(weights, 0.0);
        }
        let curvature = largest_gram_eigenvalue(view)? + curvature(regularizer);
        Ok(Self {
            view,
            regularizer,
            step: if curvature > 1e-200 { 0.99 / curvature } else { 1.0 },
            product: view.forward().times(weights),
            next: Block::zeros(weights.rows(), weights.columns()),
            penalty: penalty(regularizer, weights),
            normal: inner
                .are_several()
                .then(|| NormalEquations::new(view, weights.columns()))
                .flatten(),
        })
    }

    /// Takes up `weights` that were changed elsewhere, as if `descend` had made them.
    pub(super) fn resume(&mut self, weights: &Block) {
        self.view.forward().apply(weights, &mut self.product);
        self.penalty = penalty(self.regularizer, weights);
    }

    /// `X Q`, between `descend` and `settle`.
    pub(super) fn scores(&self) -> &Block {
        &self.product
    }

    /// Turns `X Q` into the residual against `shared`, and returns this view's cost.
    pub(super) fn settle(&mut self, shared: &Block) -> f64 {
        let [misfit] = for_tiles(&mut self.product, |first, tile| {
            [subtract(tile, shared.beside(first, tile))]
        });
        0.5 * misfit + self.penalty
    }

    /// Takes the inner steps. Returns the sum of their proximal gradients' squared norms.
    pub(super) fn descend(
        &mut self,
        weights: &mut Block,
        shared: &Block,
        inner: InnerSteps,
    ) -> f64 {
        let (tolerance, limit) = inner.tolerance_and_limit();
        let solved = tolerance * tolerance * weights.columns() as f64 / self.step;
        let mut total = 0.0;
        if let Some(normal) = &mut self.normal {
            self.view.adjoint().apply(shared, &mut normal.target);
        }
        for taken in 1..=limit {
            let (moved, used) = self.step_once(weights);
            let energy = moved / self.step / self.step;
            total += energy;
            if taken == limit || energy < solved {
                self.view.project_few(weights, used, &mut self.product);
                break;
            }
            if self.normal.is_none() {
                self.view.project_few(weights, used, &mut self.product);
                self.settle(shared);
            }
        }
        total
    }

    /// `Q = prox(Q - α (X'(X Q - G) + ridge Q + ∇f(Q)))`. Returns the squared distance moved, and how
    /// many rows may not be zero.
    fn step_once(&mut self, weights: &mut Block) -> (f64, usize) {
        let (step, ridge, columns) = (self.step, self.regularizer.ridge().get(), weights.columns());
        let (left, right) = match &self.normal {
            Some(normal) => (Operand::Dense(normal.gram.as_faer()), &*weights),
            None => (self.view.adjoint(), &self.product),
        };
        let smooth = self.regularizer.smooth();
        let smooth_slope = smooth.map(|smooth| gradient_of(smooth, weights));
        let gradient_step = |first, tile: &mut [f64]| {
            if let Some(extra) = &smooth_slope {
                extra.add_to(first, tile);
            }
            if let Some(normal) = &self.normal {
                let target = normal.target.beside(first, tile);
                tile.iter_mut().zip(target).for_each(|(slope, target)| *slope -= target);
            }
            let old = weights.beside(first, tile);
            tile.iter_mut()
                .zip(old)
                .for_each(|(new, old)| *new = old - step * (*new + ridge * old));
        };
        let [value, moved, used] = if let Some(by_rows) =
            self.regularizer.by_rows().filter(|_| smooth.is_none())
        {
            left.apply_then(right, &mut self.next, |first, tile| {
                gradient_step(first, tile);
                let value = by_rows.prox_rows(tile, columns, step) + 0.5 * ridge * dot(tile, tile);
                let used = tile.chunks_exact(columns).filter(|row| !is_zero(row)).count();
                [value, squared_distance(tile, weights.beside(first, tile)), used as f64]
            })
        } else {
            left.apply_then(right, &mut self.next, |first, tile| {
                gradient_step(first, tile);
                []
            });
            self.regularizer.prox(&mut self.next, step);
            let moved = squared_distance(self.next.as_slice(), weights.as_slice());
            [penalty(self.regularizer, &self.next), moved, weights.rows() as f64]
        };
        self.penalty = value;
        std::mem::swap(weights, &mut self.next);
        (moved, used as usize)
    }
}

fn squared_distance(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + (left[lane] - right[lane]).powi(2));
    }
    let rest = left_rest.iter().zip(right_rest).map(|(a, b)| (a - b).powi(2));
    sums.into_iter().chain(rest).sum()
}
