//! The baseline that joins the views, and so does not ask what they share.

use std::sync::Arc;

use serde::Deserialize;

use super::{Failure, Solver, Task, block_bytes};
use crate::linalg::{Lanczos, Leading, NEGLIGIBLE, nearest_orthonormal};
use crate::{Block, Fit, Iterate, Regularizer, Shape, Status};

crate::register_solver!(Pca, "pca", "the principal components of the views side by side");

/// `G` is the top `K` eigenvectors of `Σ X_i X_i'`. The mean of the views' scores is `G`.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Pca {}

impl Solver for Pca {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        let (problem, views) = (task.problem, task.problem.views());
        problem.require_plain("pca")?;
        let mut joined = |input: &Block, out: &mut Block| {
            out.as_mut_slice().fill(0.0);
            for view in views {
                out.add_scaled(1.0, &view.forward().times(&view.adjoint().times(input)));
            }
        };
        let Leading { values, vectors } =
            Lanczos::new(problem.rows(), problem.components()).solve(&mut joined, 1e-8)?;
        let shared = nearest_orthonormal(&vectors)?;

        let count = views.len() as f64;
        let factor =
            |&value: &f64| if value > NEGLIGIBLE * values[0] { count / value } else { 0.0 };
        let factors: Vec<f64> = values.iter().map(factor).collect();
        let mut weights: Vec<Block> =
            views.iter().map(|view| view.adjoint().times(&shared)).collect();
        weights.iter_mut().for_each(|weights| weights.scale_columns(&factors));
        Ok(Fit::new(problem, Iterate { shared, weights }, 0, Status::Converged)?)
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
        let rows = shapes.first().map_or(0, |shape| shape.rows);
        Lanczos::new(rows, components).bytes() + 2.0 * block_bytes(shapes, components)
    }
}
