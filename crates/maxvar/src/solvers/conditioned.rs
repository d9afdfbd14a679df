//! Direct solutions on badly scaled views.
//!
//! An SVD loses the short columns of a view beside its long ones, and a Gram matrix also loses
//! what a few far rows swamp. So such a view is decomposed as a dense copy, with its long columns
//! shortened as far as leaves the optimum where it is.

use crate::kkt::is_fitted;
use crate::{Fit, Problem, Result, Status, View};

/// Columns whose energies differ by more than this factor are uneven.
const UNEVEN: f64 = 1e12;

/// A column whose energy is more than this many times its typical one is swamped.
const SWAMPED: f64 = 1e4;

/// A ridge does nothing to a column whose typical energy is this many times its weight.
const UNPENALIZED: f64 = 1e14;

pub(super) fn is_badly_scaled(view: &View, ridge: f64) -> bool {
    view.unevenness(ridge) > UNEVEN || view.swamping(ridge) > SWAMPED
}

/// The fit of `problem` by `decompose`, which takes the full SVD of every badly scaled view.
pub(super) fn solve(
    problem: &Problem<'_>,
    ridges: &[f64],
    decompose: impl Fn(&Problem<'_>) -> Result<Fit>,
) -> Result<Fit> {
    let each = || problem.views().iter().zip(ridges.iter().copied());
    if !problem.team().any(each().any(|(view, ridge)| is_badly_scaled(view, ridge))) {
        return decompose(problem);
    }
    let scales = Vec::from_iter(each().map(|(view, ridge)| column_scales(view, ridge)));
    let copy = |((view, ridge), scales): ((&View, f64), &Vec<f64>)| {
        if !is_badly_scaled(view, ridge) {
            return Ok(view.clone());
        }
        Ok(View::dense(view.to_dense())?.scale_columns(scales))
    };
    let views: Vec<View> = each().zip(&scales).map(copy).collect::<Result<_>>()?;
    let mut point = decompose(&problem.on(&views))?.point;
    for (weights, scales) in point.weights.iter_mut().zip(&scales) {
        weights.scale_rows(scales);
    }
    Ok(checked(problem, ridges, Fit::new(problem, point, 0, Status::Converged)?))
}

/// `fit`, marked as stopped short if it lost part of a badly scaled view.
pub(super) fn checked(problem: &Problem<'_>, ridges: &[f64], fit: Fit) -> Fit {
    let has_lost = |at: usize| {
        is_badly_scaled(&problem.views()[at], ridges[at])
            && !is_fitted(problem, &fit.point, at, 0.0)
    };
    if problem.team().any((0..ridges.len()).any(has_lost)) {
        return Fit { status: Status::StoppedShort, ..fit };
    }
    fit
}

/// What to multiply each column by. Without a ridge their units change nothing, so all get length 1.
fn column_scales(view: &View, ridge: f64) -> Vec<f64> {
    if view.unevenness(ridge) <= UNEVEN {
        return vec![1.0; view.columns()];
    }
    if ridge == 0.0 {
        let to_unit = |energy: f64| if energy > 0.0 { energy.sqrt().recip() } else { 0.0 };
        return view.column_energies().into_iter().map(to_unit).collect();
    }
    let shortened = |typical: &f64| (UNPENALIZED * ridge / typical).sqrt().min(1.0);
    view.typical_energies().iter().map(shortened).collect()
}
