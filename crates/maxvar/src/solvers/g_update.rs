//! The G step: the allowed `G` that is best aligned with a target `R`.
//!
//! With `R = U S V'` that is `U V'`. Under masks `R` comes multiplied by `D^-½`, and so does the
//! result; see [`Balance`]. A problem's own [`GStep`] takes the place of that. Every solver that alternates takes its `G` from here.

use std::sync::Arc;

use crate::balance::Balance;
use crate::g_steps::GStep;
use crate::kernels::SparseRows;
use crate::linalg::{Polar, nearest_orthonormal};
use crate::{Block, Result};

/// `R`.
pub(super) enum Target<'a> {
    Whole(&'a Block),
    /// The rows of `R` that are not zero, of a problem without masks. `in_use` gets the rows of `G`
    /// that `matter`.
    Localized {
        rows: &'a mut SparseRows,
        in_use: &'a mut SparseRows,
        matter: fn(&[f64]) -> bool,
    },
}

pub(super) struct GUpdate {
    balance: Balance,
    polar: Polar,
    step: Option<Arc<dyn GStep>>,
    /// What turns a target into the sum of the scores, which a `step` weighs against its own term.
    scale: f64,
}

impl GUpdate {
    /// For a `G` of the size of `shared`, and targets that are the sum of the scores over `scale`.
    pub(super) fn new(
        balance: Balance,
        step: Option<Arc<dyn GStep>>,
        scale: f64,
        shared: &Block,
    ) -> Self {
        Self { balance, polar: Polar::new(shared.rows(), shared.columns()), step, scale }
    }

    /// Writes the best `G` to `shared`, or under a `step` a better one than is there.
    pub(super) fn solve(&mut self, target: Target<'_>, shared: &mut Block) -> Result<()> {
        match target {
            Target::Whole(target) if let Some(step) = &self.step => {
                let mut sum = Block::zeros(target.rows(), target.columns());
                sum.add_scaled(self.scale, target);
                step.step(&sum, shared)?;
                shared.require_shape("G after its step", target.rows(), target.columns())?;
            }
            Target::Whole(target) => {
                self.polar.project(target, shared)?;
                self.balance.stretch(shared);
            }
            Target::Localized { rows, in_use, matter } => {
                let packed = Block::from_slice(rows.count(), shared.columns(), rows.values())?;
                rows.values_mut().copy_from_slice(nearest_orthonormal(&packed)?.as_slice());
                in_use.replace(rows, matter, shared);
            }
        }
        Ok(())
    }

    /// `trace(G'R)` for the best `G`, without forming it.
    pub(super) fn alignment(&mut self, target: &Block) -> Result<f64> {
        self.polar.nuclear_norm(target)
    }
}
