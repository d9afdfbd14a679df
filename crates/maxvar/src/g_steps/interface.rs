//! What a solver knows of a step on `G`.

use std::fmt::Debug;
use std::sync::Arc;

use crate::linalg::nearest_orthonormal;
use crate::regularizers::Smooth;
use crate::{Block, Result};

/// A term `r(G)` of the cost, and a way to improve `G` under it.
pub trait GStep: Debug + Send + Sync {
    /// `r(shared)`; infinite where a constraint other than `G'G = I` is broken.
    fn value(&self, shared: &Block) -> f64;

    /// Replaces `shared` by a `G` with `G'G = I`, at which `value(G) - trace(G' target)` is finite
    /// and no higher. `shared` has orthonormal columns, and at the start may break a constraint.
    fn step(&self, target: &Block, shared: &mut Block) -> Result<()>;

    /// An allowed `G` whose span is near that of `shared`, which breaks a constraint.
    fn start(&self, shared: &Block) -> Result<Block> {
        let mut start = shared.clone();
        self.step(shared, &mut start)?;
        Ok(start)
    }

    /// `r`, if it is `1/2 trace(G'AG)` for a positive semidefinite `A`. Under a ridge the problem is
    /// then an eigenproblem, and is solved exactly.
    fn quadratic(&self) -> Option<&dyn Smooth> {
        None
    }

    /// Whether the solution without it is worth finding first, as a start, even where that is slow.
    fn stays_near_optimum(&self) -> bool {
        true
    }

    /// The number of entities, if it has side information on each.
    #[doc(hidden)]
    fn entities(&self) -> Option<usize> {
        None
    }
}

/// A step with side information on this many `entities`.
#[derive(Debug)]
pub(super) struct Informed {
    pub step: Arc<dyn GStep>,
    pub entities: usize,
}

impl GStep for Informed {
    fn value(&self, shared: &Block) -> f64 {
        self.step.value(shared)
    }

    fn step(&self, target: &Block, shared: &mut Block) -> Result<()> {
        self.step.step(target, shared)
    }

    fn start(&self, shared: &Block) -> Result<Block> {
        self.step.start(shared)
    }

    fn quadratic(&self) -> Option<&dyn Smooth> {
        self.step.quadratic()
    }

    fn stays_near_optimum(&self) -> bool {
        self.step.stays_near_optimum()
    }

    fn entities(&self) -> Option<usize> {
        Some(self.entities)
    }
}

/// The `G` with orthonormal columns that maximizes `trace(G' target)`: the paper's own step.
pub fn polar(target: &Block) -> Result<Block> {
    let (components, limit) = (target.columns(), target.rows());
    if !(1..=limit).contains(&components) {
        return Err(crate::Error::Components { components, limit });
    }
    nearest_orthonormal(target)
}

/// `trace(shared' target)`.
pub fn alignment(shared: &Block, target: &Block) -> f64 {
    crate::kernels::dot(shared.as_slice(), target.as_slice())
}
