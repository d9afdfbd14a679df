//! The gradient `X'X Q - X'G` of a tall, dense view, without a pass over its rows.

use faer::Accum;

use crate::kernels::{Operand, multiply};
use crate::{Block, Shape, View};

/// The most features for which `X'X` is formed. It then costs less than a few hundred steps.
const WIDEST: usize = 512;

/// `X'X`, and `X'G` for the `G` last aimed at.
pub(super) struct NormalEquations {
    pub gram: Block,
    pub target: Block,
}

impl NormalEquations {
    /// `None` unless a step through them is the cheaper.
    pub(super) fn new(view: &View, components: usize) -> Option<Self> {
        let (Operand::Dense(matrix), true) = (view.forward(), Self::suit(view.shape())) else {
            return None;
        };
        let mut gram = Block::zeros(view.columns(), view.columns());
        multiply(gram.as_faer_mut(), Accum::Replace, matrix.transpose(), matrix, 1.0);
        Some(Self { gram, target: Block::zeros(view.columns(), components) })
    }

    /// The memory that [`Self::new`] takes.
    pub(super) fn bytes(shape: Shape, components: usize) -> f64 {
        let columns = if Self::suit(shape) { shape.columns as f64 } else { 0.0 };
        8.0 * columns * (columns + components as f64)
    }

    fn suit(shape: Shape) -> bool {
        shape.nonzeros.is_none() && shape.columns <= shape.rows.min(WIDEST)
    }
}
