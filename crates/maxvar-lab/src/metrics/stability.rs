//! Whether a regularizer keeps the same features on other rows.
//!
//! The fitted rows are cut into the odd and the even ones, and each half is fitted by `auto` under
//! the same regularizers. A half's views are scaled by √2, so that a weight means what it did. The
//! result is Cohen's κ between the two selections, as a mean over the views: 1 if they are the
//! same, and 0 if they agree no more than chance. A fit that keeps every feature has none.
//! Under `keep` or `refit`, each half makes the selection as the whole did, with the same choices.

use maxvar::{Auto, Block, Iterate, Problem, View};
use maxvar_model::{Ready, Views, pilot_solver};

use super::Outcome;
use super::verdicts::Described;
use crate::common::error::Failure;
use crate::register_metric;
use crate::sources::tables::{are_centered, as_tables};

register_metric!(
    "stability",
    "Cohen's kappa between the features kept on two halves of the rows",
    stability
);

fn stability(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let (problem, views) = (outcome.problem, outcome.problem.views());
    if let Some(Described { plan, selected: Some((ready, tables)), .. }) = outcome.described {
        return Ok(of_selection(ready, tables, plan.method().seed.unwrap_or(0)));
    }
    let drops = |(view, weights): (&View, &Block)| selection(view, weights).contains(&Some(false));
    // A step on G is built for all the rows.
    if problem.g_step().is_some()
        || views.iter().any(View::is_masked)
        || 4 * problem.components() > problem.rows()
        || !views.iter().zip(&outcome.fit.point.weights).any(drops)
    {
        return Ok(None);
    }
    let [even, odd] = [0, 1].map(|first| Vec::from_iter((first..problem.rows()).step_by(2)));
    let [one, other] =
        as_tables(views, 2_f64.sqrt())?.split([&even, &odd], are_centered(views)?, false)?;
    Ok(mean_kappa(&selections(problem, &one)?, &selections(problem, &other)?))
}

/// For a method that selects before its fit. Each half of the `tables` is selected from anew.
fn of_selection(ready: &Ready<'_>, tables: &Views, seed: u64) -> Option<f64> {
    let half = |first: usize| {
        let rows = Vec::from_iter((first..tables.row_names().len()).step_by(2));
        let again = ready.again(&tables.pick(&rows), seed.rotate_left(16) ^ first as u64).ok()?;
        let marks = |(kept, whole): (&View, &View)| {
            let each = kept.column_energies().into_iter().zip(whole.column_energies());
            each.map(|(kept, whole)| (whole > 0.0).then_some(kept > 0.0)).collect()
        };
        Some(Vec::from_iter(again.views().iter().zip(again.unselected()?).map(marks)))
    };
    // Half of the rows may be too few for K.
    mean_kappa(&half(0)?, &half(1)?)
}

fn mean_kappa(one: &[Vec<Option<bool>>], other: &[Vec<Option<bool>>]) -> Option<f64> {
    let each: Vec<f64> =
        one.iter().zip(other).filter_map(|(one, other)| kappa(one, other)).collect();
    (!each.is_empty()).then(|| each.iter().sum::<f64>() / each.len() as f64)
}

/// Whether each feature is kept; `None` for a constant one.
fn selection(view: &View, weights: &Block) -> Vec<Option<bool>> {
    let is_kept = |(row, energy): (&[f64], f64)| {
        (energy > 0.0).then(|| row.iter().any(|&weight| weight != 0.0))
    };
    weights.iter_rows().zip(view.column_energies()).map(is_kept).collect()
}

/// Each view's selection in the `half`, from the start that `maxvar fit` takes.
fn selections(whole: &Problem<'_>, half: &[View]) -> Result<Vec<Vec<Option<bool>>>, Failure> {
    let (problem, components) = (Problem::new(half, whole.components())?, whole.components());
    let pilot = pilot_solver(components, problem.rows()).solve(&problem)?;
    let start = Iterate::from_shared(&problem, pilot.point.shared);
    let problem = problem.regularize_each(whole.regularizers().to_vec())?;
    let fit = Auto::new().tolerance(1e-4).solve(&problem, Some(start))?;
    Ok(half
        .iter()
        .zip(&fit.point.weights)
        .map(|(view, weights)| selection(view, weights))
        .collect())
}

/// Over the features that vary in both halves. `None` if both keep all of those, or none.
fn kappa(one: &[Option<bool>], other: &[Option<bool>]) -> Option<f64> {
    let pairs: Vec<(bool, bool)> = one.iter().zip(other).filter_map(|(a, b)| a.zip(*b)).collect();
    let share = |counts: fn(&&(bool, bool)) -> bool| {
        pairs.iter().filter(counts).count() as f64 / pairs.len() as f64
    };
    let (first, second) = (share(|(a, _)| *a), share(|(_, b)| *b));
    let by_chance = first * second + (1.0 - first) * (1.0 - second);
    (by_chance < 1.0).then(|| (share(|(a, b)| a == b) - by_chance) / (1.0 - by_chance))
}

#[cfg(test)]
mod tests {
    #[test]
    fn kappa_is_that_worked_out_by_hand() {
        let read = |text: &str| {
            Vec::from_iter(text.chars().map(|mark| mark.to_digit(2).map(|bit| bit == 1)))
        };
        // They agree on 3 of 4, and chance would on 2.
        assert_eq!(super::kappa(&read("1100-"), &read("10001")), Some(0.5));
        assert_eq!(super::kappa(&read("111"), &read("111")), None);
    }
}
