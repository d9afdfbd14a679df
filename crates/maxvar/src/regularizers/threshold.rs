//! `mu_max` is the least weight at which AltMaxVar's first step from `Q = 0` keeps no feature.
//! `l21:mu=30%` is 30% of it, for each view separately.
//!
//! It depends on the start's `G`, and leaves unpenalized features aside. It is found from the prox
//! by bisection, so a new regularizer needs no code for it. A fit that ends with `Q = 0` warns, and
//! names `mu_max`.

use std::sync::Arc;

use super::{Regularizer, curvature, gradient_of};
use crate::kernels::is_zero;
use crate::linalg::nearest_orthonormal;
use crate::svd::largest_gram_eigenvalue;
use crate::{Block, Error, Result, View};

/// AltMaxVar's first step from `Q = 0`, up to the prox.
pub(super) struct FirstStep {
    /// `X'G`.
    descent: Block,
    curvature: f64,
}

impl FirstStep {
    pub(super) fn new(view: &View, shared: &Block) -> Result<Self> {
        shared.require_shape("G", view.rows(), shared.columns())?;
        shared.require_finite()?;
        if !(1..=view.rows()).contains(&shared.columns()) {
            return Err(Error::Components { components: shared.columns(), limit: view.rows() });
        }
        Ok(Self {
            descent: view.correlate(&nearest_orthonormal(shared)?)?,
            curvature: largest_gram_eigenvalue(view)?,
        })
    }

    /// The least weight at which `family` keeps nothing, by bisection, if there is one.
    pub(super) fn threshold(
        &self,
        family: impl Fn(f64) -> Option<Arc<dyn Regularizer>>,
    ) -> Option<f64> {
        let scale = self.descent.squared_norm().sqrt();
        let free =
            family(scale * 1e12).map_or(Vec::new(), |strong| self.unpenalized(strong.as_ref()));
        let drops_all = |weight| {
            family(weight).is_some_and(|regularizer| {
                let (_, weights) = self.take(regularizer.as_ref());
                let mut rows = weights.iter_rows().enumerate();
                rows.all(|(feature, row)| is_zero(row) || free.get(feature) == Some(&true))
            })
        };
        if drops_all(0.0) {
            return Some(0.0);
        }
        let mut high =
            (0..8).map(|power| scale * 16_f64.powi(power)).find(|&weight| drops_all(weight))?;
        let mut low = 0.0_f64;
        for _ in 0..45 {
            let middle = low.midpoint(high);
            (low, high) = if drops_all(middle) { (low, middle) } else { (middle, high) };
        }
        Some(high)
    }

    /// The weights before the prox, and after it.
    fn take(&self, regularizer: &dyn Regularizer) -> (Block, Block) {
        let step = 0.99 / (self.curvature + curvature(regularizer)).max(1e-200);
        let mut before = Block::zeros(self.descent.rows(), self.descent.columns());
        if let Some(smooth) = regularizer.smooth() {
            before = gradient_of(smooth, &before);
        }
        let entries = before.as_mut_slice().iter_mut().zip(self.descent.as_slice());
        entries.for_each(|(weight, descent)| *weight = (descent - *weight) * step);
        let mut after = before.clone();
        regularizer.prox(&mut after, step);
        (before, after)
    }

    /// Whether even a `strong` weight leaves each feature as it is. Empty if it leaves them all, or
    /// treats all features alike.
    fn unpenalized(&self, strong: &dyn Regularizer) -> Vec<bool> {
        if strong.by_groups().is_none() {
            return Vec::new();
        }
        let (before, after) = self.take(strong);
        let rows = before.iter_rows().zip(after.iter_rows());
        let free: Vec<bool> = rows.map(|(before, after)| before == after).collect();
        if free.contains(&false) { free } else { Vec::new() }
    }
}
