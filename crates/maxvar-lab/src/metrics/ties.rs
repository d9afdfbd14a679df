//! What metric2 can be at an optimum, where the top eigenvalue of `M` repeats more than `K` times.
//!
//! Any `K` orthonormal directions of that eigenspace are optimal, and metric2 is a quadratic form
//! in them. So its extremes are sums of the form's `K` least and `K` largest eigenvalues.

use maxvar::{Block, TruncatedSvd, View};

use super::Outcome;
use super::spectrum::{Spectrum, ridge_solution};
use crate::common::error::Failure;
use crate::register_metric;

needs!(Outlying: "metric2_least", "metric2_typical", "metric2_most");
register_metric!("metric2_least" => "least metric2", "the least metric2 of any optimal G, if they tie", |outcome| {
    over_optima(outcome, |values, count| values.iter().rev().take(count).sum())
});
register_metric!("metric2_typical" => "typical metric2", "the mean metric2 of the optimal G, if they tie", |outcome| {
    over_optima(outcome, |values, count| {
        values.iter().sum::<f64>() * count as f64 / values.len() as f64
    })
});
register_metric!("metric2_most" => "largest metric2", "the largest metric2 of any optimal G, if they tie", |outcome| {
    over_optima(outcome, |values, count| values.iter().take(count).sum())
});

/// `summary` of the form's eigenvalues, in descending order, and of `K`.
fn over_optima(
    outcome: &Outcome<'_>,
    summary: fn(&[f64], usize) -> f64,
) -> Result<Option<f64>, Failure> {
    let problem = outcome.problem;
    let tied = |spectrum: &Spectrum| {
        spectrum.multiplicity() > problem.components() && !outcome.data.has_kernels
    };
    let Some(spectrum) = Spectrum::of(problem)?.filter(tied) else { return Ok(None) };
    let width = spectrum.multiplicity();
    let basis = Block::from_faer(spectrum.root.left().as_faer().subcols(0, width));

    // The outlying features' part of X Q for each direction, with the views one above another.
    let mut stack = Vec::new();
    for (number, ((view, svd), regularizer)) in
        problem.views().iter().zip(&spectrum.views).zip(problem.regularizers()).enumerate()
    {
        let mut weights = ridge_solution(svd, regularizer.ridge().get(), &basis)?;
        let clean = weights
            .iter_rows_mut()
            .enumerate()
            .filter(|(at, _)| !outcome.data.is_outlying(number, *at));
        clean.for_each(|(_, row)| row.fill(0.0));
        stack.extend_from_slice(view.project(&weights)?.as_slice());
    }
    let stack = View::dense(Block::from_slice(stack.len() / width, width, &stack)?)?;
    let views = problem.views().len() as f64;
    let mut values: Vec<f64> = TruncatedSvd::new(&stack, width)?
        .values()
        .iter()
        .map(|value| value * value / views)
        .collect();
    values.resize(width, 0.0);
    Ok(Some(summary(&values, problem.components())))
}
