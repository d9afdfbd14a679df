//! AltMaxVar's iteration while `G` is zero in most rows.
//!
//! On very sparse views a selective regularizer keeps a few features, and `G` gathers on their
//! rows. A feature with no entry in those rows has no gradient, so a step need not visit it. The
//! iterates are those of the full passes, to round-off.

use rayon::prelude::*;

use super::subproblem::Subproblem;
use crate::kernels::{Csr, Operand, SparseRows, dot, is_zero};
use crate::linalg::nearest_orthonormal;
use crate::{Block, Iterate, Result, RowRegularizer};

/// Once no kept feature has an entry in a row of `G`, each iteration multiplies that row by about
/// `1 - γ`. It counts as zero from here on, far below the round-off of a unit column.
const NEGLIGIBLE: f64 = f64::EPSILON * f64::EPSILON;

/// It begins when at most one row of `G` in this many is in use, and ends at twice that share.
const SPARSENESS: usize = 8;

/// The rows in use of an [`Iterate`], which each update keeps equal to them.
pub(super) struct Localized<'a> {
    shared: SparseRows,
    /// `R`.
    target: SparseRows,
    parts: Vec<Part<'a>>,
}

impl<'a> Localized<'a> {
    /// `None` unless `G` is localized, and each view is sparse, with a regularizer that leaves
    /// rows of zeros as they are.
    pub(super) fn new(subproblems: &[Subproblem<'a>], point: &mut Iterate) -> Option<Self> {
        let (rows, width) = (point.shared.rows(), point.shared.columns());
        let mut in_use = point.shared.iter_rows().filter(|row| matters(row));
        if !subproblems.iter().all(Part::suits) || in_use.nth(rows / SPARSENESS).is_some() {
            return None;
        }
        let views = subproblems.iter().zip(&point.weights);
        let parts = views.map(|(subproblem, weights)| Part::new(subproblem, weights));
        let parts = parts.collect::<Option<_>>()?;
        let mut shared = SparseRows::zeros(rows, width);
        point.shared.iter_rows_mut().filter(|row| !matters(row)).for_each(|row| row.fill(0.0));
        shared.add(1.0, nonzero_rows(&point.shared));
        Some(Self { shared, target: SparseRows::zeros(rows, width), parts })
    }

    /// Whether `G` has spread over so many of its `rows` that full passes are faster.
    pub(super) fn has_spread(&self, rows: usize) -> bool {
        self.shared.count() > 2 * rows / SPARSENESS
    }

    /// The objective. Leaves the residuals for the next gradient.
    pub(super) fn cost(&mut self) -> f64 {
        self.parts.iter_mut().map(|part| part.settle(&self.shared)).sum()
    }

    /// One step on every `Q_i`. Returns the energy of their proximal gradients.
    pub(super) fn update_weights(&mut self, weights: &mut [Block]) -> f64 {
        let views = self.parts.par_iter_mut().zip(weights);
        let energies: Vec<f64> = views.map(|(part, weights)| part.descend(weights)).collect();
        energies.iter().sum()
    }

    /// `R = γ mean(X_i Q_i) + (1 - γ) G`, then `G = U_R V_R'`.
    pub(super) fn update_shared(&mut self, gamma: f64, shared: &mut Block) -> Result<()> {
        let (target, share) = (&mut self.target, gamma / self.parts.len() as f64);
        target.clear();
        target.add(1.0 - gamma, self.shared.iter());
        self.parts.iter().for_each(|part| target.add(share, part.product.iter()));
        let packed = Block::from_slice(target.count(), shared.columns(), target.values())?;
        target.values_mut().copy_from_slice(nearest_orthonormal(&packed)?.as_slice());
        self.shared.replace(target, matters, shared);
        Ok(())
    }
}

/// One view's part of the objective, as in [`Subproblem`].
struct Part<'a> {
    by_rows: &'a Csr,
    by_columns: &'a Csr,
    regularizer: &'a dyn RowRegularizer,
    step: f64,
    weights: SparseRows,
    /// `X Q` after `descend`, and `X Q - G` after `settle`.
    product: SparseRows,
    next: SparseRows,
}

impl<'a> Part<'a> {
    /// A quick test, which spares most problems a look at `G`.
    fn suits(subproblem: &Subproblem<'_>) -> bool {
        matches!(subproblem.view.forward(), Operand::Sparse(_))
            && subproblem.regularizer.by_rows().is_some_and(|by_rows| !by_rows.is_only_ridge())
    }

    fn new(subproblem: &Subproblem<'a>, start: &Block) -> Option<Self> {
        let (view, step, width) = (subproblem.view, subproblem.step, start.columns());
        let (Operand::Sparse(by_rows), Operand::Sparse(by_columns), Some(regularizer)) =
            (view.forward(), view.adjoint(), subproblem.regularizer.by_rows())
        else {
            return None;
        };
        let mut zeros = vec![0.0; width];
        if regularizer.prox_rows(&mut zeros, width, step) != 0.0 || !is_zero(&zeros) {
            return None;
        }
        let [mut weights, next, mut product] = [view.columns(), view.columns(), view.rows()]
            .map(|rows| SparseRows::zeros(rows, width));
        weights.add(1.0, nonzero_rows(start));
        product.add_product(1.0, by_columns, &weights);
        Some(Self { by_rows, by_columns, regularizer, step, weights, product, next })
    }

    fn settle(&mut self, shared: &SparseRows) -> f64 {
        self.product.add(-1.0, shared.iter());
        let value: f64 = self.weights.iter().map(|(_, row)| self.regularizer.value(row)).sum();
        let ridge = self.regularizer.ridge().get() * self.weights.squared_norm();
        0.5 * (self.product.squared_norm() + ridge) + value
    }

    /// `Q = prox(Q - α (X'(X Q - G) + ridge Q))`.
    fn descend(&mut self, weights: &mut Block) -> f64 {
        let (next, step) = (&mut self.next, self.step);
        next.clear();
        next.add(1.0 - step * self.regularizer.ridge().get(), self.weights.iter());
        next.add_product(-step, self.by_rows, &self.product);
        self.regularizer.prox_rows(next.values_mut(), weights.columns(), step);

        // `next` begins with the rows of the old weights, in their order.
        let (old, (kept, entered)) =
            (self.weights.values(), next.values().split_at(self.weights.values().len()));
        let moved: f64 = kept.iter().zip(old).map(|(new, old)| (new - old).powi(2)).sum();
        let energy = (moved + dot(entered, entered)) / step / step;

        self.weights.replace(next, |row| !is_zero(row), weights);
        self.product.clear();
        self.product.add_product(1.0, self.by_columns, &self.weights);
        energy
    }
}

fn matters(row: &[f64]) -> bool {
    !row.iter().all(|value| value.abs() < NEGLIGIBLE)
}

fn nonzero_rows(block: &Block) -> impl Iterator<Item = (usize, &[f64])> {
    block.iter_rows().enumerate().filter(|(_, row)| !is_zero(row))
}
