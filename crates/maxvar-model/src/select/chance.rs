//! The correlation that unrelated views would reach on the fitted rows, for a fit without folds.

use std::ops::ControlFlow;
use std::sync::Arc;

use maxvar::Fit;
use maxvar::regularizers::Spec;
use maxvar::small_side::cost_of_refitting;

use super::permute::{self, Shuffle};
use crate::common::Result;
use crate::measure::statistics::mean_and_error;
use crate::solve::{Job, Prepared};

/// The multiply-adds to spend on shuffles that nobody asked for: under a second.
const BUDGET: f64 = 2e10;

/// The fewest shuffles that give a level, and the most that are made for it.
pub(crate) const FEWEST: usize = 4;
const MOST: usize = 19;

/// As many shuffled fits as cost little beside the real `fit` to `whole`; often none.
pub(crate) fn cheap_shuffles(
    whole: &Prepared<'_>,
    used: &[Spec],
    fit: &Fit,
) -> Result<Vec<Shuffle>> {
    let Job { views, plan, .. } = whole.job;
    if !views.share.is_whole() {
        return Ok(Vec::new());
    }
    // A kernel's features, and the search for neighbours, take about as long as the fit again.
    let again = if plan.has_kernels() || plan.g_step.is_some() { 2.0 } else { 1.0 };
    let cost = again * cost_of_refitting(&whole.posed.regularized(used)?, fit);
    let count = ((BUDGET / cost) as usize).min(MOST);
    if count < FEWEST {
        return Ok(Vec::new());
    }
    // Noise has no gap for a solver to converge on, and its last digits do not matter.
    let limit = 2 * fit.iterations.max(100);
    let mut job = whole.job.clone();
    if let Some(limited) = plan.solver.with("max_iterations", limit.to_string()) {
        Arc::make_mut(&mut job.plan).solver = limited;
    }
    let spectra = permute::spectra(whole, used)?;
    let shuffles =
        permute::shuffles(&job, used, spectra.as_ref(), count, &mut |_| ControlFlow::Continue(()));
    // The real fit stands, whatever a solver makes of noise.
    Ok(shuffles.unwrap_or_default())
}

/// What about 1 in 100 further draws like `values` would pass.
pub(crate) fn level(values: &[f64]) -> f64 {
    let (count, (mean, error)) = (values.len() as f64, mean_and_error(values));
    // Within a few percent of Student's 99th percentile, from 3 degrees of freedom on.
    let quantile = 2.33 + 6.6 / (count - 1.0);
    mean + quantile * error * (count + 1.0).sqrt()
}

/// The mean over pairs of views of what each pair could reach without a regularizer.
pub(crate) fn bound(job: &Job<'_>) -> f64 {
    let Job { views, widths, .. } = job;
    let lost = views.covariates.as_ref().map_or(0, |covariates| covariates.values.columns());
    let groups = views.members();
    let pair = |(one, other): (usize, usize)| {
        let shared = |row: &usize| views.presence[one][*row] && views.presence[other][*row];
        let units = groups.iter().filter(|rows| rows.iter().any(shared)).count();
        let freedom = units.saturating_sub(1 + lost);
        (units > 2).then(|| largest_root(freedom, widths[one], widths[other]))
    };
    let pairs = (0..views.widths.len()).flat_map(|one| (0..one).map(move |other| (one, other)));
    let levels: Vec<f64> = pairs.filter_map(pair).collect();
    if levels.is_empty() { 1.0 } else { mean_and_error(&levels).0 }
}

/// The 99th percentile of the first canonical correlation of independent normal views, by Johnstone's
/// Tracy–Widom approximation (Annals of Statistics 36, 2008).
fn largest_root(freedom: usize, one: usize, other: usize) -> f64 {
    const PERCENTILE: f64 = 2.0234;
    if one + other >= freedom {
        return 1.0;
    }
    let size = freedom as f64 - 1.0;
    let [gamma, phi] = [one, other].map(|width| 2.0 * ((width as f64 - 0.5) / size).sqrt().asin());
    let middle = 2.0 * ((phi + gamma) / 2.0).tan().ln();
    let spread =
        (16.0 / (size * size * (phi + gamma).sin().powi(2) * phi.sin() * gamma.sin())).cbrt();
    (1.0 + (-middle - PERCENTILE * spread).exp()).recip().sqrt()
}

#[cfg(test)]
mod tests {
    /// The percentiles are of 20,000 draws each, in NumPy. With few columns the bound is cautious.
    #[test]
    fn the_bound_is_just_above_the_simulated_percentiles() {
        for (rows, one, other, simulated) in
            [(110, 10, 1, 0.448), (100, 10, 10, 0.649), (100, 40, 20, 0.931)]
        {
            let excess = super::largest_root(rows, one, other) - simulated;
            assert!((0.0..0.03).contains(&excess), "{excess}");
        }
        assert_eq!(super::largest_root(20, 12, 8), 1.0);
    }
}
