//! The size of each feature's weights, `mean_i |Q_i(m, :)|` for the feature `m`, as in Figure 3.

use maxvar::regularizers::norm;

use super::{Form, Outcome, Reading, Readings};
use crate::common::error::Failure;
use crate::register_metric;

needs!(Outlying: "clean_norm", "outlying_norm");
register_metric!(
    "feature_norms" => "norm of a feature's weights",
    "the norm of each feature's weights, averaged over the views",
    Form::Series { x: "feature" },
    |_| Ok((|outcome| curve(outcome, 1)) as Readings)
);
register_metric!(
    "row_norms" => "a feature's squared weights",
    "each feature's squared weights, averaged over the views",
    Form::Series { x: "feature" },
    |_| Ok((|outcome| curve(outcome, 2)) as Readings)
);
register_metric!("clean_norm" => "mean norm of clean features", "the mean of feature_norms over the clean features", |outcome| {
    Ok(mean_norm(outcome, false))
});
register_metric!("outlying_norm" => "mean norm of outlying features", "the same over the outlying features", |outcome| {
    Ok(mean_norm(outcome, true))
});

/// For each feature, its norm to this `power`, averaged over the views that are wide enough to have it.
fn by_feature(outcome: &Outcome<'_>, power: i32) -> Vec<f64> {
    let (mut sums, mut views) = (Vec::new(), Vec::new());
    for weights in &outcome.fit.point.weights {
        let features = sums.len().max(weights.rows());
        sums.resize(features, 0.0);
        views.resize(features, 0.0);
        for (feature, row) in weights.iter_rows().enumerate() {
            sums[feature] += norm(row).powi(power);
            views[feature] += 1.0;
        }
    }
    sums.iter().zip(&views).map(|(sum, views)| sum / views).collect()
}

fn curve(outcome: &Outcome<'_>, power: i32) -> Result<Vec<Reading>, Failure> {
    let features = (1..).map(f64::from);
    Ok(vec![Reading::series(features.zip(by_feature(outcome, power)).collect())])
}

fn mean_norm(outcome: &Outcome<'_>, outlying: bool) -> Option<f64> {
    let mut norms = Vec::new();
    for (view, weights) in outcome.fit.point.weights.iter().enumerate() {
        let chosen =
            (0..weights.rows()).filter(|&at| outcome.data.is_outlying(view, at) == outlying);
        norms.extend(chosen.map(|at| norm(weights.row(at))));
    }
    (!norms.is_empty() && !outcome.data.has_kernels)
        .then(|| norms.iter().sum::<f64>() / norms.len() as f64)
}
