//! The paper's two metrics, with `S` the outlying features and `C` the clean ones:
//! `metric1 = mean_i |X_i(:, C) Q_i(C, :) - G|_F^2` and `metric2 = mean_i |X_i(:, S) Q_i(S, :)|_F^2`.

use super::Outcome;
use crate::common::error::Failure;
use crate::register_metric;

needs!(Outlying: "metric1", "metric2", "metric1_bound");
register_metric!("metric1", "how far the clean features' part of X Q is from G", |outcome| {
    mean_distance(outcome, false)
});
register_metric!("metric2", "the energy of the outlying features' part of X Q", |outcome| {
    mean_distance(outcome, true)
});
register_metric!(
    "metric1_bound" => "bound on metric1",
    "(sqrt K + sqrt metric2)^2, which bounds metric1 when Q is fitted to G",
    bound
);

/// There is none under a kernel, where no weight belongs to a feature.
fn mean_distance(outcome: &Outcome<'_>, outlying: bool) -> Result<Option<f64>, Failure> {
    if outcome.data.has_kernels {
        return Ok(None);
    }
    let (point, mut sum) = (&outcome.fit.point, 0.0);
    for (at, (view, weights)) in outcome.data.views.iter().zip(&point.weights).enumerate() {
        let mut part = weights.clone();
        for (feature, row) in part.iter_rows_mut().enumerate() {
            if outcome.data.is_outlying(at, feature) != outlying {
                row.fill(0.0);
            }
        }
        let scores = view.project(&part)?;
        sum += if outlying {
            scores.squared_norm()
        } else {
            super::squared_distance(&scores, &point.shared)
        };
    }
    Ok(Some(sum / point.weights.len() as f64))
}

fn bound(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let root = (outcome.problem.components() as f64).sqrt();
    Ok(mean_distance(outcome, true)?.map(|metric2| (root + metric2.sqrt()).powi(2)))
}
