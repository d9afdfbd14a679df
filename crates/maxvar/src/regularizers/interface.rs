//! What a solver knows of a regularizer.

use std::fmt::Debug;

use serde::Deserialize;

use super::{GroupRegularizer, Smooth};
use crate::error::{require, require_count};
use crate::{Block, Error, View};

/// A finite weight that is not negative.
#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub struct Weight(f64);

impl Weight {
    /// The number.
    pub fn get(self) -> f64 {
        self.0
    }
}

impl TryFrom<f64> for Weight {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self, Error> {
        require(value >= 0.0 && value.is_finite(), "a weight", value, "finite and 0 or more")?;
        Ok(Self(value))
    }
}

/// `h(Q) = ridge / 2 * |Q|_F^2 + f(Q) + g(Q)`. If `g` is a sum over rows or over groups of them,
/// implement [`RowRegularizer`] or [`GroupRegularizer`] instead. For `f` alone, implement [`Smooth`].
pub trait Regularizer: Debug + Send + Sync {
    /// `g(weights)`; infinite where a constraint is broken.
    fn value(&self, weights: &Block) -> f64;

    /// Replaces `weights` by the `Q` that minimizes `1/2 |Q - weights|_F^2 + step * g(Q)`.
    /// With a `step` of 0, that is the nearest `Q` at which `g` is finite.
    fn prox(&self, weights: &mut Block, step: f64);

    /// The weight of the ridge term.
    fn ridge(&self) -> Weight {
        Weight::default()
    }

    /// `f`, if there is one.
    fn smooth(&self) -> Option<&dyn Smooth> {
        None
    }

    /// Whether `f` and `g` are zero, so that the problem has an exact solution.
    fn is_only_ridge(&self) -> bool {
        false
    }

    /// Whether `g` is zero, so that it can be added to another regularizer.
    fn is_only_smooth(&self) -> bool {
        self.is_only_ridge()
    }

    /// Whether `g` is convex.
    fn is_convex(&self) -> bool {
        true
    }

    /// The row-wise form of `g`, if there is one.
    fn by_rows(&self) -> Option<&dyn RowRegularizer> {
        None
    }

    /// The group-wise form of `g`, if there is one.
    fn by_groups(&self) -> Option<&dyn GroupRegularizer> {
        None
    }

    /// The number of features, if it has side information on each.
    #[doc(hidden)]
    fn features(&self) -> Option<usize> {
        None
    }
}

/// A [`Regularizer`] whose `g` is a sum over the rows of `Q`. Solvers fuse it with the gradient.
pub trait RowRegularizer: Debug + Send + Sync {
    /// One row's share of `g`; infinite where a constraint is broken.
    fn value(&self, row: &[f64]) -> f64;

    /// Replaces `row` by the `q` that minimizes `1/2 |q - row|^2 + step * value(q)`.
    fn prox(&self, row: &mut [f64], step: f64);

    /// See [`Regularizer::ridge`].
    fn ridge(&self) -> Weight {
        Weight::default()
    }

    /// See [`Regularizer::is_only_ridge`].
    fn is_only_ridge(&self) -> bool {
        false
    }

    /// See [`Regularizer::is_convex`].
    fn is_convex(&self) -> bool {
        true
    }

    /// The prox of many rows, and their value after it, in one dynamic call.
    #[doc(hidden)]
    fn prox_rows(&self, rows: &mut [f64], width: usize, step: f64) -> f64 {
        let each = |row: &mut [f64]| {
            self.prox(row, step);
            self.value(row)
        };
        rows.chunks_exact_mut(width).map(each).sum()
    }
}

impl<R: RowRegularizer> Regularizer for R {
    fn value(&self, weights: &Block) -> f64 {
        weights.iter_rows().map(|row| RowRegularizer::value(self, row)).sum()
    }

    fn prox(&self, weights: &mut Block, step: f64) {
        weights.iter_rows_mut().for_each(|row| RowRegularizer::prox(self, row, step));
    }

    fn ridge(&self) -> Weight {
        RowRegularizer::ridge(self)
    }

    fn is_only_ridge(&self) -> bool {
        RowRegularizer::is_only_ridge(self)
    }

    fn is_convex(&self) -> bool {
        RowRegularizer::is_convex(self)
    }

    fn by_rows(&self) -> Option<&dyn RowRegularizer> {
        Some(self)
    }
}

/// `h(weights)`.
pub(crate) fn penalty(regularizer: &dyn Regularizer, weights: &Block) -> f64 {
    let smooth = regularizer.smooth().map_or(0.0, |smooth| smooth.value(weights));
    0.5 * regularizer.ridge().get() * weights.squared_norm() + regularizer.value(weights) + smooth
}

/// Passes unless `regularizer` has side information on other features than those of `view`.
pub(crate) fn require_features(regularizer: &dyn Regularizer, view: &View) -> Result<(), Error> {
    let features = regularizer.features().unwrap_or(view.columns());
    require_count("features in a regularizer's side information", features, view.columns())
}
