//! Puts the components in order of shared variance, each with a fixed sign.
//!
//! Turning `G` and every `Q_i` by one orthogonal matrix changes no misfit. A turn is taken if it
//! changes the value of no regularizer and no term on `G` either: a rotation where that is so, else a reordering.
//!
//! The largest entry of each component is positive, unless a regularizer such as `nonneg` fixes its
//! sign.

use maxvar::dense::{cross, symmetric_eigen, times};
use maxvar::{Block, Iterate, Problem, Result};
use rayon::prelude::*;

/// A component whose shared variance is this far below the first's is round-off.
const NEGLIGIBLE: f64 = 1e-11;

/// Returns each component's shared variance: the weighted mean over views of `g' X_i q_i`.
pub(crate) fn arrange(problem: &Problem<'_>, point: &mut Iterate) -> Result<Vec<f64>> {
    let (size, view_weights) = (problem.components(), problem.view_weights());
    let mut count = [view_weights.len() as f64];
    problem.team().sum(&mut count);
    let mut overlap = Block::zeros(size, size);
    for ((view, weights), view_weight) in
        problem.views().iter().zip(&mut point.weights).zip(view_weights)
    {
        // Nothing depends on the weights of a constant column, so a solver may leave anything there.
        let rows = weights.iter_rows_mut().zip(view.column_energies());
        rows.filter(|(_, energy)| *energy == 0.0).for_each(|(row, _)| row.fill(0.0));
        let own = cross(&point.shared, &view.project(weights)?);
        let part = view_weight / count[0];
        for (sum, own) in overlap.as_mut_slice().iter_mut().zip(own.as_slice()) {
            *sum += part * own;
        }
    }
    problem.team().sum(overlap.as_mut_slice());

    let mut variances = Vec::from_iter((0..size).map(|at| overlap.row(at)[at]));
    if !is_in_order(&overlap) {
        let (values, rotation) = symmetric_eigen(&overlap)?;
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by(|&a, &b| variances[b].total_cmp(&variances[a]));
        let reordering = Block::from_fn(size, size, |from, to| f64::from(order[to] == from));
        if try_turn(problem, point, |block| times(block, &rotation)) {
            variances = values;
        } else if try_turn(problem, point, |block| times(block, &reordering)) {
            variances = order.iter().map(|&at| variances[at]).collect();
        }
    }
    let signs = signs(&point.shared);
    try_turn(problem, point, |block| {
        let mut flipped = block.clone();
        for row in flipped.iter_rows_mut() {
            row.iter_mut().zip(&signs).for_each(|(value, sign)| *value *= sign);
        }
        flipped
    });

    let floor = NEGLIGIBLE * variances.iter().fold(0.0, |most, variance| variance.abs().max(most));
    for (component, variance) in
        variances.iter_mut().enumerate().filter(|(_, variance)| variance.abs() <= floor)
    {
        *variance = 0.0;
        for row in point.weights.iter_mut().flat_map(Block::iter_rows_mut) {
            row[component] = 0.0;
        }
    }
    Ok(variances)
}

/// Whether `overlap` is diagonal and descending but for round-off. Equal ones then keep the
/// solver's order, which a rotation would lose.
fn is_in_order(overlap: &Block) -> bool {
    let (size, round_off) = (overlap.rows(), NEGLIGIBLE * overlap.row(0)[0].abs());
    let is_clear = |at: usize| {
        let mut entries = overlap.row(at).iter().enumerate();
        entries.all(|(column, entry)| column == at || entry.abs() <= round_off)
    };
    let descends = |at: usize| overlap.row(at)[at] <= overlap.row(at - 1)[at - 1] + round_off;
    (0..size).all(is_clear) && (1..size).all(descends)
}

/// The sign of each column's largest entry. Of entries equal but for round-off, the first counts.
fn signs(shared: &Block) -> Vec<f64> {
    let mut largest = vec![0.0; shared.columns()];
    for row in shared.iter_rows() {
        largest.iter_mut().zip(row).for_each(|(most, value)| *most = value.abs().max(*most));
    }
    let sign = |(component, largest): (usize, &f64)| {
        let mut column = shared.iter_rows().map(|row| row[component]);
        column.find(|value| value.abs() >= (1.0 - 1e-9) * largest).map_or(1.0, f64::signum)
    };
    largest.iter().enumerate().map(sign).collect()
}

/// Applies `turn` to `G` and the weights, unless the cost would change. Tells whether it did.
fn try_turn(
    problem: &Problem<'_>,
    point: &mut Iterate,
    turn: impl Fn(&Block) -> Block + Sync,
) -> bool {
    let turned: Vec<Block> = point.weights.par_iter().map(&turn).collect();
    let used = |weights: &Block| weights.as_slice().iter().filter(|&&weight| weight != 0.0).count();
    let mut views = problem.regularizers().iter().zip(point.weights.iter().zip(&turned));
    let is_allowed = views.all(|(regularizer, (old, new))| {
        if regularizer.is_only_ridge() {
            return true;
        }
        let smooth = |weights| regularizer.smooth().map_or(0.0, |smooth| smooth.value(weights));
        let [before, after] =
            [old, new].map(|weights| regularizer.value(weights) + smooth(weights));
        (before - after).abs() <= 1e-9 * before.abs() && used(new) <= used(old)
    });
    if problem.team().any(!is_allowed) {
        return false;
    }
    let shared = turn(&point.shared);
    let is_allowed = problem.g_step().is_none_or(|step| {
        let (before, after) = (step.value(&point.shared), step.value(&shared));
        (before - after).abs() <= 1e-9 * (1.0 + before.abs())
    });
    if is_allowed {
        *point = Iterate { shared, weights: turned };
    }
    is_allowed
}

/// The directions that all `views` reproduce exactly, from their sizes alone. Each gives the
/// directions that its rows leave free and its columns, and all of them together leave `free`.
pub(crate) fn exact_directions(free: usize, views: impl Iterator<Item = (usize, usize)>) -> usize {
    free.saturating_sub(views.map(|(own, columns)| own.saturating_sub(columns)).sum())
}
