//! The baseline that ignores all views but one.

use std::sync::Arc;

use serde::{Deserialize, Deserializer};

use super::{Failure, Solver, Task, block_bytes};
use crate::error::require;
use crate::linalg::nearest_orthonormal;
use crate::{Block, Fit, Iterate, Problem, Regularizer, Result, Shape, Status, TruncatedSvd};

crate::register_solver!(SingleView, "svd", "the leading singular vectors of one view; keys: view");

/// `G` is one view's top `K` left singular vectors. That view's weights reproduce `G`, and all
/// others are zero.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct SingleView {
    /// That view, counted from 1.
    #[serde(deserialize_with = "from_one")]
    view: usize,
}

impl SingleView {
    /// The SVD of the view at this index, counted from 0.
    pub fn new(view: usize) -> Self {
        Self { view }
    }

    /// The memory that solving needs beside the views.
    pub fn bytes(&self, shapes: &[Shape], components: usize) -> f64 {
        let (kept, scratch) = shapes
            .get(self.view)
            .map_or((0.0, 0.0), |&shape| TruncatedSvd::bytes(shape, components));
        kept + scratch + 2.0 * block_bytes(shapes, components)
    }

    /// Decomposes the view.
    pub fn solve(&self, problem: &Problem<'_>) -> Result<Fit> {
        problem.require_plain("svd")?;
        let number = self.view as f64 + 1.0;
        require(
            self.view < problem.views().len(),
            "the view's number",
            number,
            "at most the number of views",
        )?;
        let svd = TruncatedSvd::new(&problem.views()[self.view], problem.components())?;
        let padded = |vectors: &Block| {
            let mut block = Block::zeros(vectors.rows(), problem.components());
            block.as_faer_mut().subcols_mut(0, vectors.columns()).copy_from(vectors.as_faer());
            block
        };
        let mut point = Iterate::from_shared(problem, nearest_orthonormal(&padded(svd.left()))?);
        point.weights[self.view] = padded(svd.right());
        point.weights[self.view]
            .scale_columns(&svd.values().iter().map(|value| value.recip()).collect::<Vec<_>>());
        Fit::new(problem, point, 0, Status::Converged)
    }
}

impl Solver for SingleView {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        Ok(self.solve(task.problem)?)
    }

    fn check_shapes(&self, shapes: &[Shape]) -> Result<(), Failure> {
        if self.view >= shapes.len() {
            return Err(
                format!("`view` is {}; it must be 1 to {}", self.view + 1, shapes.len()).into()
            );
        }
        Ok(())
    }

    fn takes_start(&self) -> bool {
        false
    }

    fn needs_ridge(&self) -> bool {
        true
    }

    fn needs_plain(&self) -> bool {
        true
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        Self::bytes(self, shapes, components)
    }
}

/// As a key, the view counts from 1.
fn from_one<'de, D: Deserializer<'de>>(key: D) -> Result<usize, D::Error> {
    Ok(std::num::NonZeroUsize::deserialize(key)?.get() - 1)
}
