//! AltMaxVar's iteration while `G` is zero in most rows.
//!
//! On very sparse views a selective regularizer keeps a few features, and `G` gathers on their
//! rows. A step then reads only those rows, and visits only the features whose gradient may be large
//! enough to bring them in. The iterates are those of the full passes, to round-off.

mod screen;

use rayon::prelude::*;

use self::screen::Screen;
use super::q_step::Passes;
use super::subproblem::Subproblem;
use crate::kernels::{Csr, Operand, SparseRows, dot, is_zero};
use crate::solvers::g_update::Target;
use crate::{Block, Iterate, RowRegularizer};

/// Once no kept feature has an entry in a row of `G`, each iteration multiplies that row by about
/// `1 - γ`. It counts as zero from here on, far below the round-off of a unit column.
const NEGLIGIBLE: f64 = f64::EPSILON * f64::EPSILON;

/// The rows in use of an [`Iterate`], which each update keeps equal to them.
pub(super) struct Localized<'a> {
    shared: SparseRows,
    /// `R`.
    target: SparseRows,
    parts: Vec<Part<'a>>,
    /// The rows of `G` in use at which full passes are as fast.
    limit: usize,
}

impl<'a> Localized<'a> {
    /// `None` unless `G` is localized, and each view is sparse, with a regularizer that leaves
    /// rows of zeros as they are.
    pub(super) fn new(subproblems: &[Subproblem<'a>], point: &mut Iterate) -> Option<Self> {
        let (rows, width) = (point.shared.rows(), point.shared.columns());
        let mut in_use = point.shared.iter_rows().filter(|row| matters(row));
        let limit = subproblems.iter().map(break_even).min().filter(|&limit| limit > 0)?;
        // Well below it, so as not to go back and forth.
        if in_use.nth(limit * 3 / 4).is_some() {
            return None;
        }
        let views = subproblems.iter().zip(&point.weights);
        let parts = views.map(|(subproblem, weights)| Part::new(subproblem, weights));
        let parts = parts.collect::<Option<_>>()?;
        let mut shared = SparseRows::zeros(rows, width);
        point.shared.iter_rows_mut().filter(|row| !matters(row)).for_each(|row| row.fill(0.0));
        shared.add(1.0, nonzero_rows(&point.shared));
        Some(Self { shared, target: SparseRows::zeros(rows, width), parts, limit })
    }

    /// Whether `G` has spread over so many rows that full passes are faster.
    pub(super) fn has_spread(&self) -> bool {
        self.shared.count() > self.limit
    }
}

impl Passes for Localized<'_> {
    fn cost(&mut self, _: &Block) -> f64 {
        let costs: Vec<f64> =
            self.parts.par_iter_mut().map(|part| part.settle(&self.shared)).collect();
        costs.iter().sum()
    }

    fn descend(&mut self, point: &mut Iterate) -> f64 {
        let views = self.parts.par_iter_mut().zip(&mut point.weights);
        let energies: Vec<f64> =
            views.map(|(part, weights)| part.descend(weights, self.shared.count())).collect();
        energies.iter().sum()
    }

    fn target(&mut self, gamma: f64, _: &mut Block) -> Target<'_> {
        let share = gamma / self.parts.len() as f64;
        self.target.clear();
        self.target.add(1.0 - gamma, self.shared.iter());
        for part in &self.parts {
            self.target.add(share, part.product.iter().filter(|(_, row)| !is_zero(row)));
        }
        Target::Localized { rows: &mut self.target, in_use: &mut self.shared, matter: matters }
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
    screen: Screen,
}

impl<'a> Part<'a> {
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
        product.add_product(by_columns, &weights);
        let screen = Screen::new(view.columns(), regularizer, width, step);
        Some(Self { by_rows, by_columns, regularizer, step, weights, product, next, screen })
    }

    fn settle(&mut self, shared: &SparseRows) -> f64 {
        self.product.add(-1.0, shared.iter());
        let value: f64 = self.weights.iter().map(|(_, row)| self.regularizer.value(row)).sum();
        let ridge = self.regularizer.ridge().get() * self.weights.squared_norm();
        0.5 * (self.product.squared_norm() + ridge) + value
    }

    /// `Q = prox(Q - α (X'(X Q - G) + ridge Q))`, where `G` has `in_use` rows.
    fn descend(&mut self, weights: &mut Block, in_use: usize) -> f64 {
        let (next, step) = (&mut self.next, self.step);
        next.clear();
        next.add(1.0 - step * self.regularizer.ridge().get(), self.weights.iter());
        self.screen.add_gradient(-step, self.by_rows, &self.product, next);
        self.regularizer.prox_rows(next.values_mut(), weights.columns(), step);

        // `next` begins with the rows of the old weights, in their order.
        let (old, (kept, entered)) =
            (self.weights.values(), next.values().split_at(self.weights.values().len()));
        let moved: f64 = kept.iter().zip(old).map(|(new, old)| (new - old).powi(2)).sum();
        let energy = (moved + dot(entered, entered)) / step / step;

        self.weights.replace(next, |row| !is_zero(row), weights);
        // Rows keep their places for the screen, until many of them are no longer in use.
        if 2 * self.product.count() > 3 * in_use {
            self.product.clear();
            self.screen.forget();
        }
        self.product.values_mut().fill(0.0);
        self.product.add_product(self.by_columns, &self.weights);
        energy
    }
}

/// The rows of `G` in use at which a step on them takes as long as a full one, by measured costs
/// for each entry and row. It is 0 for a dense view, and under a regularizer that drops no feature.
fn break_even(subproblem: &Subproblem<'_>) -> usize {
    let (Operand::Sparse(matrix), Some(false)) = (
        subproblem.view.forward(),
        subproblem.regularizer.by_rows().map(RowRegularizer::is_only_ridge),
    ) else {
        return 0;
    };
    let [rows, columns, entries] =
        [matrix.rows(), matrix.columns(), matrix.values().len()].map(|count| count as f64);
    let share = (entries + 13.0 * (rows + columns)) / (8.0 * entries + 16.0 * rows);
    (share.min(0.5) * rows) as usize
}

fn matters(row: &[f64]) -> bool {
    !row.iter().all(|value| value.abs() < NEGLIGIBLE)
}

fn nonzero_rows(block: &Block) -> impl Iterator<Item = (usize, &[f64])> {
    block.iter_rows().enumerate().filter(|(_, row)| !is_zero(row))
}
