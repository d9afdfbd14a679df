//! The weak end of a path is skipped if it is slow, and the agreement has been over 0.05 below its
//! best for two weights or more. Under a ridge the fall is 0.01, or 0.001 with `--auto`. Where a
//! fit takes many seconds, one weight is enough. `fit.json` lists the skipped weights under
//! `validation.skipped`.

use maxvar::{Problem, Shape, View};

use super::fold::Score;
use crate::method::plan::Plan;

/// The [`work`] of the rest of a fold's path that is worth saving: some tenths of a second.
const SLOW: f64 = 3e8;

/// The [`work`] of one fit that takes many seconds, and is not spent on confirming a fall.
const VERY_SLOW: f64 = 3e10;

/// The least fall from the best agreement that counts, under a ridge.
const FALL: f64 = 0.01;

/// The same under any other regularizer. As features come in, the agreement dips and recovers.
const DEEP_FALL: f64 = 0.05;

/// The same under `--auto` with a ridge, where a slow plateau is not followed to its end.
const SLIGHT_FALL: f64 = 0.001;

/// A count of the operations in these `passes` over the views. No clock decides, so that a run can be repeated.
pub(super) fn work(problem: &Problem<'_>, passes: usize) -> f64 {
    let shapes = Vec::from_iter(problem.views().iter().map(View::shape));
    pass_work(&shapes, problem.components()) * passes as f64
}

/// The [`work`] of one pass over views of these `shapes`.
pub(super) fn pass_work(shapes: &[Shape], components: usize) -> f64 {
    let each = shapes.iter().map(|shape| {
        let entries = shape.nonzeros.unwrap_or(shape.rows * shape.columns / 4);
        (entries + 10 * (shape.rows + shape.columns)) as f64
    });
    each.sum::<f64>() * components.max(8) as f64
}

/// Whether to skip what follows these folds' first `steps` scores, of `all`.
pub(super) fn may_stop(plan: &Plan, folds: &[&[Score]], steps: usize, all: usize) -> bool {
    let work = folds.iter().map(|scores| scores[steps - 1].work).fold(0.0, f64::max);
    let agreements =
        |scores: &&[Score]| scores[..steps].iter().map(|score| score.agreement).collect();
    // A ridge's agreement has one peak, and a search that is down to one fold is short of time.
    let is_hasty = plan.is_ridge && folds.len() == 1 && plan.hurries;
    let last = if work < VERY_SLOW && !is_hasty { 2 } else { 1 };
    let least = match (plan.is_ridge, plan.hurries) {
        (true, true) => SLIGHT_FALL,
        (true, false) => FALL,
        (false, _) => DEEP_FALL,
    };
    work * (all - steps) as f64 >= SLOW
        && falls_clearly(&Vec::from_iter(folds.iter().map(agreements)), last, least)
}

/// Whether the folds' mean agreement has been over `least` below its best for the `last` steps, with
/// no sign of a recovery. Right after the best, it must be twice its standard error below too.
fn falls_clearly(folds: &[Vec<f64>], last: usize, least: f64) -> bool {
    let (steps, count) = (folds[0].len(), folds.len() as f64);
    let mean = |step: usize| folds.iter().map(|scores| scores[step]).sum::<f64>() / count;
    let Some(best) = (0..steps).max_by(|&a, &b| mean(a).total_cmp(&mean(b))) else { return false };
    let is_below = |step: usize| {
        let fall = mean(best) - mean(step);
        let squares = folds.iter().map(|scores| (scores[best] - scores[step] - fall).powi(2));
        let variance = squares.sum::<f64>() / (count - 1.0).max(1.0);
        fall > least && (best + 3 < steps || fall > 2.0 * (variance / count).sqrt())
    };
    best + last < steps
        && (steps - last..steps).all(is_below)
        && mean(steps - 1) < mean(steps - 2) + least.min(FALL) / 4.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_steady_fall_that_the_folds_agree_on_is_clear() {
        assert!(falls_clearly(&[vec![0.5, 0.6, 0.5, 0.4], vec![0.4, 0.5, 0.41, 0.3]], 2, FALL));
        assert!(!falls_clearly(&[vec![0.5, 0.6, 0.5]], 2, FALL), "one step");
        assert!(falls_clearly(&[vec![0.5, 0.6, 0.5]], 1, FALL), "one very slow step");
        assert!(!falls_clearly(&[vec![0.6, 0.599, 0.598]], 2, FALL), "a plateau");
        assert!(!falls_clearly(&[vec![0.6, 0.3, 0.4]], 2, FALL), "a recovery");
        assert!(
            !falls_clearly(&[vec![0.6, 0.3, 0.2], vec![0.6, 0.7, 0.6]], 2, FALL),
            "folds that disagree"
        );
    }
}
