//! The features worth stepping on, and the entities that they touch.

use std::sync::Arc;

use rayon::prelude::*;

use super::descent::Part;
use super::momentum::Momentum;
use super::selection::{Needs, ROOM, Selection};
use crate::balance::Balance;
use crate::kernels::Operand;
use crate::regularizers::on_features;
use crate::{Block, Iterate, Problem, Regularizer, View};

/// The steps on a working set after which the other features are checked in any case.
const PATIENCE: usize = 50;

/// A smaller problem, whose solution is the whole problem's if the features left out stay unused.
pub(super) struct WorkingSet {
    /// For each view, its features and the view cut down to them; `None` where it is whole.
    cuts: Vec<Option<(Vec<usize>, View)>>,
    /// For each view, its regularizer on those features.
    regularizers: Vec<Arc<dyn Regularizer>>,
    /// The entities that the features touch, if that is not all of them.
    rows: Option<Vec<usize>>,
    /// The support at which each view's features are worth choosing again.
    shrunk: Vec<usize>,
    penalty: f64,
}

impl WorkingSet {
    pub(super) fn new(problem: &Problem<'_>, selection: Selection) -> Self {
        let rows = touched_rows(problem, &selection);
        let views = problem.views().par_iter().zip(selection.0);
        let cut = |(view, needs): (&View, Option<Needs>)| {
            let features = needs?.features;
            let view = view.select(rows.as_deref(), &features);
            Some((features, view))
        };
        let cuts: Vec<_> = views.map(cut).collect();
        let (mut regularizers, mut shrunk, mut penalty) = (Vec::new(), Vec::new(), 0.0);
        for (((view, regularizer), cut), weight) in problem
            .views()
            .iter()
            .zip(problem.regularizers())
            .zip(&cuts)
            .zip(problem.view_weights())
        {
            let kept = cut.as_ref().map_or(view.columns(), |(features, _)| features.len());
            let by_rows = regularizer.by_rows();
            let drops = by_rows.is_some() || regularizer.by_groups().is_some();
            let narrows = drops && regularizer.smooth().is_none();
            regularizers.push(match cut {
                Some((features, _)) => on_features(regularizer, features),
                None => regularizer.clone(),
            });
            shrunk.push(if narrows && kept > 10 * ROOM { kept / 5 } else { 0 });
            if let Some(by_rows) = by_rows.filter(|_| kept < view.columns()) {
                penalty += weight
                    * (view.columns() - kept) as f64
                    * by_rows.value(&vec![0.0; problem.components()]);
            }
        }
        Self { cuts, regularizers, rows, shrunk, penalty }
    }

    /// The views and regularizers of the smaller problem.
    pub(super) fn parts<'a>(&'a self, problem: &'a Problem<'_>) -> Vec<Part<'a>> {
        let views = problem.views().iter().zip(&self.cuts);
        let views = views.map(|(whole, cut)| cut.as_ref().map_or(whole, |(_, view)| view));
        let part =
            |(view, regularizer): (_, &'a Arc<_>)| Part { view, regularizer: &**regularizer };
        views.zip(&self.regularizers).map(part).collect()
    }

    /// The view weights and masks of the smaller problem.
    pub(super) fn balance(&self, problem: &Problem<'_>) -> Balance {
        problem.balance().select(self.rows.as_deref())
    }

    /// What the features left out add to the cost.
    pub(super) fn penalty(&self) -> f64 {
        self.penalty
    }

    pub(super) fn is_whole(&self) -> bool {
        self.cuts.iter().all(Option::is_none)
    }

    /// Whether it has all that `selection` finds urgent, and not far more than it selects.
    pub(super) fn serves(&self, selection: &Selection) -> bool {
        self.cuts.iter().zip(&selection.0).all(|pair| match pair {
            (None, None) => true,
            (Some((features, _)), Some(needs)) => {
                features.len() <= 2 * needs.features.len().max(ROOM)
                    && needs.urgent.iter().all(|feature| features.binary_search(feature).is_ok())
            }
            _ => false,
        })
    }

    /// Whether to choose again, `steps` after the last check.
    pub(super) fn is_stale(&self, momentum: &Momentum, steps: usize) -> bool {
        let shrunk = momentum.supports().zip(&self.shrunk).any(|(support, &limit)| support < limit);
        shrunk || (steps >= PATIENCE && !self.is_whole())
    }

    /// The smaller problem's part of `point`.
    pub(super) fn restrict(&self, point: &Iterate) -> Iterate {
        let pick = |block: &Block, rows: Option<&Vec<usize>>| match rows {
            None => block.clone(),
            Some(rows) => block.pick_rows(rows),
        };
        let weights = point.weights.iter().zip(&self.cuts);
        Iterate {
            shared: pick(&point.shared, self.rows.as_ref()),
            weights: weights
                .map(|(weights, cut)| pick(weights, cut.as_ref().map(|cut| &cut.0)))
                .collect(),
        }
    }

    /// Writes a point of the smaller problem over `point`, whose other weights are zero.
    pub(super) fn expand(&self, (shared, weights): (&Block, Vec<&Block>), point: &mut Iterate) {
        let place = |from: &Block, rows: Option<&Vec<usize>>, to: &mut Block| match rows {
            None => to.as_mut_slice().copy_from_slice(from.as_slice()),
            Some(rows) => to.place_rows(rows, from.as_slice()),
        };
        if self.rows.is_some() {
            point.shared.as_mut_slice().fill(0.0);
        }
        place(shared, self.rows.as_ref(), &mut point.shared);
        for ((from, cut), to) in weights.into_iter().zip(&self.cuts).zip(&mut point.weights) {
            place(from, cut.as_ref().map(|cut| &cut.0), to);
        }
    }
}

/// The entities with an entry in a selected feature, and enough others to hold a `G`. A step on
/// `G` needs them all.
fn touched_rows(problem: &Problem<'_>, selection: &Selection) -> Option<Vec<usize>> {
    if problem.g_step().is_some() {
        return None;
    }
    let mut touched = vec![false; problem.rows()];
    touched[..problem.components()].fill(true);
    for (view, needs) in problem.views().iter().zip(&selection.0) {
        let Operand::Sparse(by_columns) = view.adjoint() else { return None };
        for &feature in &needs.as_ref()?.features {
            by_columns.row(feature).for_each(|(row, _)| touched[row] = true);
        }
    }
    Some((0..touched.len()).filter(|&row| touched[row]).collect())
}
