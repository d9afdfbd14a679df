//! Multiview latent semantic analysis (Rastogi, Van Durme and Arora, 2015).

use std::borrow::Cow;
use std::sync::Arc;

use faer::{Accum, Mat};
use serde::{Deserialize, Deserializer};

use super::{Failure, Solver, Task, block_bytes, conditioned};
use crate::balance::Balance;
use crate::error::require_count;
use crate::kernels::{Operand, multiply};
use crate::linalg::symmetric_eigen;
use crate::{
    Block, Fit, Iterate, Problem, Regularizer, Result, Shape, Status, Team, TruncatedSvd, View,
};

crate::register_solver!(
    Mvlsa,
    "mvlsa",
    "the solution for none and ridge on truncated views; keys: rank"
);

/// The paper's baseline (Rastogi et al., 2015): the exact ridge solution for the views truncated to
/// rank `P`.
///
/// With `X_i ≈ U S V'`, `G` is the top `K` left singular vectors of the `U S / sqrt(S² + μ)` side
/// by side, and `Q_i = V S / (S² + μ) U' G`. The cost is that of the untruncated views.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(deny_unknown_fields)]
#[must_use]
pub struct Mvlsa {
    /// `P`. An experiment must give it, and `fit` takes 100 by default.
    #[serde(deserialize_with = "positive")]
    rank: usize,
}

impl Mvlsa {
    /// MVLSA at rank `P`.
    pub fn new(rank: usize) -> Self {
        Self { rank }
    }

    /// The memory that solving needs beside the views.
    pub fn bytes(&self, shapes: &[Shape], components: usize) -> f64 {
        let each = shapes.iter().map(|&shape| TruncatedSvd::bytes(shape, self.rank));
        let (kept, scratch) =
            each.fold((0.0, 0.0_f64), |sum, view| (sum.0 + view.0, sum.1.max(view.1)));
        let total: f64 =
            shapes.iter().map(|shape| shape.columns.min(shape.rows).min(self.rank) as f64).sum();
        let size = total.min(shapes.first().map_or(0.0, |shape| shape.rows as f64));
        kept + scratch.max(8.0 * 6.0 * size * size) + 2.0 * block_bytes(shapes, components)
    }

    /// Truncates each view and solves.
    pub fn solve(&self, problem: &Problem<'_>) -> Result<Fit> {
        let ridges = problem.ridges("mvlsa")?;
        let loses_columns = |(view, &ridge): (&View, &f64)| {
            conditioned::is_badly_scaled(view, ridge) && self.rank < view.rows().min(view.columns())
        };
        if problem.team().any(problem.views().iter().zip(&ridges).any(loses_columns)) {
            // Other units would change what the truncation keeps.
            return Ok(conditioned::checked(problem, &ridges, self.solve_truncated(problem)?));
        }
        conditioned::solve(problem, &ridges, |problem| self.solve_truncated(problem))
    }

    /// [`Self::solve`] with no care for badly scaled views.
    pub(super) fn solve_truncated(self, problem: &Problem<'_>) -> Result<Fit> {
        let factors = problem.views().iter().map(|view| TruncatedSvd::new(view, self.rank));
        Self::solve_factored(problem, &factors.collect::<Result<Vec<_>>>()?)
    }

    /// Solves from each view's `factors`, which several problems can share.
    pub fn solve_factored(problem: &Problem<'_>, factors: &[TruncatedSvd]) -> Result<Fit> {
        let ridges = problem.ridges("mvlsa")?;
        require_count("decompositions for the views", factors.len(), ridges.len())?;
        factors.iter().zip(problem.views()).try_for_each(|(svd, view)| svd.require_of(view))?;
        let balance = problem.balance();
        let part = |view: usize| Whitened::new(&factors[view], ridges[view], balance, view);
        let parts: Vec<Whitened<'_>> = (0..factors.len()).map(part).collect();

        let team = balance.team();
        let total = team.total(parts.iter().map(|part| part.gains.len() as f64).sum());
        let mut leading = Block::zeros(problem.rows(), problem.components());
        if total as usize <= problem.rows() {
            leading_from_columns(&parts, team, &mut leading)?;
        } else {
            leading_from_rows(&parts, team, &mut leading)?;
        }
        // Scales the columns, and completes them where the views have too low a rank.
        let shared = balance.polar(&leading)?;
        let weights = parts.iter().map(|part| part.weights(&shared)).collect();
        Fit::new(problem, Iterate { shared, weights }, 0, Status::Converged)
    }
}

impl Solver for Mvlsa {
    fn solve(&self, mut task: Task<'_, '_>) -> Result<Fit, Failure> {
        let mut each = task.problem.views().iter().zip(task.problem.ridges("mvlsa")?);
        let needs_care = each.any(|(view, ridge)| conditioned::is_badly_scaled(view, ridge));
        if task.problem.team().any(needs_care) {
            return Ok(Self::solve(self, task.problem)?);
        }
        Ok(Self::solve_factored(task.problem, &task.factors(self.rank)?)?)
    }

    fn takes_start(&self) -> bool {
        false
    }

    fn needs_ridge(&self) -> bool {
        true
    }

    fn spreads(&self) -> bool {
        true
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        Self::bytes(self, shapes, components)
    }
}

fn positive<'de, D: Deserializer<'de>>(key: D) -> Result<usize, D::Error> {
    Ok(std::num::NonZeroUsize::deserialize(key)?.get())
}

/// `W = U diag(gains)`, one view's part of the stack.
struct Whitened<'a> {
    svd: &'a TruncatedSvd,
    /// `U`, or with masks `D^-½ U`, whose columns are not orthonormal.
    left: Cow<'a, Block>,
    /// `w`.
    weight: f64,
    /// `sqrt(w) s / sqrt(s² + μ)`.
    gains: Vec<f64>,
}

impl<'a> Whitened<'a> {
    fn new(svd: &'a TruncatedSvd, ridge: f64, balance: &Balance, view: usize) -> Self {
        let weight = balance.weights()[view];
        Self {
            svd,
            left: balance.stretched(svd.left()),
            weight,
            gains: svd
                .values()
                .iter()
                .map(|value| weight.sqrt() * value / (value * value + ridge).sqrt())
                .collect(),
        }
    }

    fn weights(&self, shared: &Block) -> Block {
        let mut along = Block::zeros(self.gains.len(), shared.columns());
        multiply(
            along.as_faer_mut(),
            Accum::Replace,
            self.svd.left().as_faer().transpose(),
            shared.as_faer(),
            1.0,
        );
        for (row, (gain, value)) in
            along.iter_rows_mut().zip(self.gains.iter().zip(self.svd.values()))
        {
            row.iter_mut().for_each(|entry| *entry *= gain * gain / self.weight / value);
        }
        Operand::Dense(self.svd.right().as_faer()).times(&along)
    }
}

/// The stack's leading left singular vectors, unscaled, from `W'W`.
fn leading_from_columns(parts: &[Whitened<'_>], team: &Team, out: &mut Block) -> Result<()> {
    let (gains, _) =
        team.concatenate(&Vec::from_iter(parts.iter().flat_map(|part| part.gains.clone())));
    let (widths, own) =
        team.concatenate(&Vec::from_iter(parts.iter().map(|part| part.gains.len() as f64)));
    let first = |view: usize| widths[..view].iter().sum::<f64>() as usize;

    // The lower triangle. Each view's `U` goes round the team in turn.
    let mut gram = Block::zeros(gains.len(), gains.len());
    for (other, &width) in widths.iter().enumerate() {
        let held = other.checked_sub(own).and_then(|at| parts.get(at));
        let zeros = || Cow::Owned(Block::zeros(out.rows(), width as usize));
        let mut earlier = held.map_or_else(zeros, |part| Cow::Borrowed(&*part.left));
        if team.size() > 1 {
            team.sum(earlier.to_mut().as_mut_slice());
        }
        for (view, part) in (own..).zip(parts).filter(|&(view, _)| view >= other) {
            let (rows, columns) = (part.gains.len(), earlier.columns());
            let cross = gram.as_faer_mut().submatrix_mut(first(view), first(other), rows, columns);
            if view == other && matches!(part.left, Cow::Borrowed(_)) {
                cross.diagonal_mut().fill(1.0);
            } else {
                multiply(
                    cross,
                    Accum::Replace,
                    part.left.as_faer().transpose(),
                    earlier.as_faer(),
                    1.0,
                );
            }
        }
    }
    team.sum(gram.as_mut_slice());
    for (row, gain) in gram.iter_rows_mut().zip(&gains) {
        row.iter_mut().zip(&gains).for_each(|(entry, other)| *entry *= gain * other);
    }
    let vectors = symmetric_eigen(gram.as_faer(), out.columns())?.vectors;
    let mixing = Mat::from_fn(gains.len(), vectors.ncols(), |row, column| {
        gains[row] * vectors[(row, column)]
    });
    for (view, part) in (own..).zip(parts) {
        let out = out.as_faer_mut().subcols_mut(0, mixing.ncols());
        multiply(
            out,
            Accum::Add,
            part.left.as_faer(),
            mixing.subrows(first(view), part.gains.len()),
            1.0,
        );
    }
    team.sum(out.as_mut_slice());
    Ok(())
}

/// The same from `WW'`, when that is the smaller.
fn leading_from_rows(parts: &[Whitened<'_>], team: &Team, out: &mut Block) -> Result<()> {
    let mut gram = Block::zeros(out.rows(), out.rows());
    for part in parts {
        let mut whitened = Block::clone(&part.left);
        whitened.scale_columns(&part.gains);
        multiply(
            gram.as_faer_mut(),
            Accum::Add,
            whitened.as_faer(),
            whitened.as_faer().transpose(),
            1.0,
        );
    }
    team.sum(gram.as_mut_slice());
    let vectors = symmetric_eigen(gram.as_faer(), out.columns())?.vectors;
    out.as_faer_mut().copy_from(vectors);
    Ok(())
}
