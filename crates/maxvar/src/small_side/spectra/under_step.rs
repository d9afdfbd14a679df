//! The same decompositions under a step on `G`.

use super::{Optimum, Spectra};
use crate::kernels::Operand;
use crate::small_side::Purpose;
use crate::small_side::stepped::Ridges;
use crate::{Block, Iterate, Problem, Result};

impl Spectra {
    /// Under a quadratic term on `G`, the optimum. Under any other step, the point to which it leads
    /// from the optimum without it.
    pub(crate) fn stepped(
        &self,
        problem: &Problem<'_>,
        purpose: Purpose,
    ) -> Result<Option<Iterate>> {
        let Some(inverses) = self.inverses(problem, purpose)? else { return Ok(None) };
        let weights = |at: usize, shared: &Block| {
            let (view, vectors) = (&problem.views()[at], self.views[at].vectors.as_ref());
            let solve = |block: &Block| {
                let mut along = Operand::Dense(vectors.transpose()).times(block);
                along.scale_rows(&inverses[at]);
                Operand::Dense(vectors).times(&along)
            };
            if view.is_wide() {
                view.adjoint().times(&solve(shared))
            } else {
                solve(&view.adjoint().times(shared))
            }
        };
        let ridges = Ridges { problem, weights: &weights };
        if let Some(term) = problem.g_step().and_then(|step| step.quadratic()) {
            return ridges.optimum(term, purpose.tolerance()).map(Some);
        }
        let free = self.point(&problem.freed(), purpose)?;
        free.map(|start| ridges.alternate(start)).transpose()
    }
}

impl Optimum {
    /// The `weights` that go with `shared`, with the components in order of shared variance.
    pub(super) fn in_order(
        problem: &Problem<'_>,
        shared: &Block,
        weights: Vec<Block>,
    ) -> Result<Self> {
        let mut sum = Block::zeros(shared.rows(), shared.columns());
        for ((view, weights), &weight) in
            problem.views().iter().zip(&weights).zip(problem.view_weights())
        {
            sum.add_scaled(weight, &view.project(weights)?);
        }
        let (values, mut order) = (shared.column_dots(&sum), Vec::from_iter(0..shared.columns()));
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        let sorted = |own: &Block| {
            Block::from_fn(own.rows(), order.len(), |row, at| own.row(row)[order[at]])
        };
        Ok(Self {
            values: order.iter().map(|&at| values[at]).collect(),
            weights: weights.iter().map(sorted).collect(),
        })
    }
}
