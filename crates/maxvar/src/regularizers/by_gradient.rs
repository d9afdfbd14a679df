//! Terms that solvers know by their gradient.

use std::fmt::Debug;

use serde::Deserialize;

use super::Regularizer;
use crate::Block;

/// A term `f(Q)` with a Lipschitz gradient. It needs no prox, so it can be added to any regularizer.
pub trait Smooth: Debug + Send + Sync {
    /// `f(weights)`.
    fn value(&self, weights: &Block) -> f64;

    /// Adds the gradient at `weights` to `gradient`.
    fn add_gradient(&self, weights: &Block, gradient: &mut Block);

    /// A bound on how fast the gradient changes: `|∇f(A) - ∇f(B)| <= this * |A - B|`.
    fn lipschitz(&self) -> f64;
}

/// The regularizer that is a [`Smooth`] term and nothing else. Register this, as in `laplacian.rs`.
#[derive(Debug, Deserialize)]
#[serde(transparent)]
pub struct ByGradient<S>(pub S);

impl<S: Smooth> Regularizer for ByGradient<S> {
    fn value(&self, _weights: &Block) -> f64 {
        0.0
    }

    fn prox(&self, _weights: &mut Block, _step: f64) {}

    fn smooth(&self) -> Option<&dyn Smooth> {
        Some(&self.0)
    }

    fn is_only_smooth(&self) -> bool {
        true
    }
}

/// The bound on the curvature of all that is smooth in `regularizer`, its ridge included.
pub(crate) fn curvature(regularizer: &dyn Regularizer) -> f64 {
    regularizer.ridge().get() + regularizer.smooth().map_or(0.0, Smooth::lipschitz)
}

/// `∇f(weights)`.
pub(crate) fn gradient_of(smooth: &dyn Smooth, weights: &Block) -> Block {
    let mut gradient = Block::zeros(weights.rows(), weights.columns());
    smooth.add_gradient(weights, &mut gradient);
    gradient
}
