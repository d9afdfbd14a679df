//! The baselines that join the views, and so do not ask what they share.

use std::sync::Arc;

use serde::Deserialize;

use super::{Failure, Habits, Solver, Task, block_bytes};
use crate::linalg::{Lanczos, Leading, NEGLIGIBLE, nearest_orthonormal};
use crate::{Block, Fit, Iterate, Regularizer, Shape, Status, View};

crate::register_solver!(Pca<false>, "pca", "the principal components of the views side by side");
crate::register_solver!(
    Pca<true>,
    "balanced-pca",
    "pca of the views at equal total variance, with G not whitened"
);

/// The principal components of the views side by side: `G` is the top `K` eigenvectors of `Σ w_i
/// X_i X_i'`, and the mean of the views' scores is `G`.
///
/// Under `pca` each `w_i` is 1. Under `balanced-pca` each view has the same share of a total
/// variance of 1, and the squared length of a column of `G` is the variance along it. Its cost
/// therefore cannot be compared with those of the other solvers.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Pca<const BALANCED: bool> {}

impl<const BALANCED: bool> Solver for Pca<BALANCED> {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        let (problem, views) = (task.problem, task.problem.views());
        problem.require_plain(if BALANCED { "balanced-pca" } else { "pca" })?;
        let count = views.len() as f64;
        let share = |view: &View| match view.column_energies().iter().sum::<f64>() {
            energy if BALANCED && energy > 0.0 => (count * energy).recip(),
            _ => 1.0,
        };
        let shares = Vec::from_iter(views.iter().map(share));
        let mut joined = |input: &Block, out: &mut Block| {
            out.as_mut_slice().fill(0.0);
            for (view, &share) in views.iter().zip(&shares) {
                out.add_scaled(share, &view.forward().times(&view.adjoint().times(input)));
            }
        };
        let Leading { values, vectors } =
            Lanczos::new(problem.rows(), problem.components()).solve(&mut joined, 1e-8)?;
        let mut shared = nearest_orthonormal(&vectors)?;
        if BALANCED {
            shared.scale_columns(&Vec::from_iter(values.iter().map(|value| value.max(0.0).sqrt())));
        }

        let weights_of = |(view, share): (&View, &f64)| {
            let factor = |&value: &f64| {
                if value > NEGLIGIBLE * values[0] { count * share / value } else { 0.0 }
            };
            let mut weights = view.adjoint().times(&shared);
            weights.scale_columns(&Vec::from_iter(values.iter().map(factor)));
            weights
        };
        let weights = views.iter().zip(&shares).map(weights_of).collect();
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

    fn habits(&self) -> Habits {
        Habits { is_exact: true, is_pca: true, ..Habits::default() }
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        let rows = shapes.first().map_or(0, |shape| shape.rows);
        Lanczos::new(rows, components).bytes() + 2.0 * block_bytes(shapes, components)
    }
}
