//! The exact ridge solution, by eigen-decomposition.

use std::sync::Arc;

use serde::Deserialize;

use super::{Decomposes, Failure, Habits, Solver, Task, block_bytes, conditioned, shift_invert};
use crate::kernels::Operand;
use crate::regularizers::Smooth;
use crate::small_side::{SharedGrams, Spectra, costs, stepped::Ridges};
use crate::{Block, Fit, Mvlsa, Problem, Regularizer, Result, Shape, Status, TruncatedSvd};

crate::register_solver!(
    Eigen,
    "eigen",
    "the exact solution for none and ridge, by dense eigen-decomposition"
);

/// The global optimum for `none` and `ridge`: `G` is the top `K` eigenvectors of
/// `M = sum_i X_i (X_i'X_i + μ_i I)^-1 X_i'`.
///
/// It forms dense matrices of the views' sizes, so time is cubic and memory quadratic. Large
/// sparse views with a ridge go through Cholesky factors, unless they are centred, masked or
/// weighted. Others go through each view's Gram matrix on its smaller side. Views that are small,
/// or too ill-conditioned for that, go through their full SVD, which takes the pseudo-inverse of a
/// singular view. A quadratic term on `G` comes off `M`.
#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(from = "Keys")]
#[non_exhaustive]
#[must_use]
pub struct Eigen;

impl Eigen {
    /// The solver, which has no settings.
    pub fn new() -> Self {
        Self
    }

    /// The memory that solving needs beside the views, where `ridged` says that every view has a
    /// ridge weight that is not lost in round-off, and is not centred, masked or weighted.
    pub fn bytes(&self, shapes: &[Shape], components: usize, ridged: bool) -> f64 {
        if ridged && shift_invert::suits(shapes) {
            shift_invert::bytes(shapes) + 6.0 * block_bytes(shapes, components)
        } else {
            full_rank(shapes).bytes(shapes, components).max(costs::spectra_bytes(shapes))
        }
    }

    /// The optimum of `problem`.
    pub fn solve(&self, problem: &Problem<'_>) -> Result<Fit> {
        Self::solve_with(problem, None)
    }

    pub(super) fn solve_with(problem: &Problem<'_>, grams: Option<&SharedGrams>) -> Result<Fit> {
        problem.require_alone("eigen")?;
        let ridges = problem.freed().ridges("eigen")?;
        if problem.g_step().is_some_and(|step| step.quadratic().is_none()) {
            problem.require_free("eigen")?;
        }
        let shapes = problem.shapes();
        if shift_invert::suits(&shapes)
            && problem.require_plain("eigen").is_ok()
            && let Some(fit) = shift_invert::solve(problem, &ridges)?
        {
            return Ok(fit);
        }
        if !is_small(&shapes) {
            let spectra =
                Spectra::new(problem, grams.unwrap_or(&SharedGrams::default()).of(problem))?;
            if let Some(fit) = spectra.solve(problem)? {
                return Ok(fit);
            }
        }
        by_full_svd(problem, &ridges)
    }
}

impl Solver for Eigen {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        Ok(Self::solve_with(task.problem, task.grams)?)
    }

    fn takes_start(&self) -> bool {
        false
    }

    fn takes_g_step(&self) -> bool {
        true
    }

    fn needs_ridge(&self) -> bool {
        true
    }

    fn habits(&self) -> Habits {
        Habits { is_exact: true, decomposes: Decomposes::Always, ..Habits::default() }
    }

    fn bytes(
        &self,
        shapes: &[Shape],
        components: usize,
        regularizers: &[Arc<dyn Regularizer>],
    ) -> f64 {
        // A smaller ridge may be lost beside X'X, and then the larger estimate applies.
        let ridged = regularizers.iter().all(|regularizer| regularizer.ridge().get() >= 1e-3);
        Self::bytes(self, shapes, components, ridged)
    }
}

/// It has none.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {}

impl From<Keys> for Eigen {
    fn from(_: Keys) -> Self {
        Self
    }
}

fn by_full_svd(problem: &Problem<'_>, ridges: &[f64]) -> Result<Fit> {
    conditioned::solve(problem, ridges, |problem| {
        match problem.g_step().and_then(|step| step.quadratic()) {
            None => full_rank(&problem.shapes()).solve_truncated(problem),
            Some(term) => smoothed_by_svd(problem, term, ridges),
        }
    })
}

fn smoothed_by_svd(problem: &Problem<'_>, term: &dyn Smooth, ridges: &[f64]) -> Result<Fit> {
    let factors =
        problem.views().iter().map(|view| TruncatedSvd::new(view, view.columns().min(view.rows())));
    let factors = factors.collect::<Result<Vec<_>>>()?;
    let weights = |at: usize, shared: &Block| {
        let svd = &factors[at];
        if svd.values().is_empty() {
            return Block::zeros(problem.views()[at].columns(), shared.columns());
        }
        let mut along = Operand::Dense(svd.left().as_faer().transpose()).times(shared);
        along.scale_rows(&Vec::from_iter(svd.values().iter().map(|s| s / (s * s + ridges[at]))));
        Operand::Dense(svd.right().as_faer()).times(&along)
    };
    let point = Ridges { problem, weights: &weights }.optimum(term, 1e-12)?;
    Fit::new(problem, point, 0, Status::Converged)
}

fn full_rank(shapes: &[Shape]) -> Mvlsa {
    Mvlsa::new(shapes.iter().map(|shape| shape.columns.min(shape.rows)).max().unwrap_or(1))
}

/// Whether the full SVDs, which keep more digits, take no time to speak of.
fn is_small(shapes: &[Shape]) -> bool {
    let work = |shape: &Shape| {
        shape.rows as f64 * shape.columns as f64 * shape.rows.min(shape.columns) as f64
    };
    shapes.iter().map(work).sum::<f64>() < 0.2 * costs::NEGLIGIBLE
}
