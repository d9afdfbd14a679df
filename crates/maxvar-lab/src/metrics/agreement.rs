//! Whether what the views share holds on rows that were not fitted.
//!
//! With `P_i = X_i Q_i` on the held-out rows, it is the mean over pairs of views of
//! `<P_i, P_j> / (|P_i|_F |P_j|_F)`: 1 for equal scores, about 0 for unrelated ones, and 0 for a
//! view whose scores are all zero. Rotating the components does not change it.
//!
//! `correlation` is what `maxvar fit` reports, and what its folds go by. It takes each component
//! by itself, so it is meant for `pipeline = "fit"`, which puts them in order.

use maxvar::Block;
use maxvar_model::correlations;

use super::{Outcome, dot};
use crate::common::error::Failure;
use crate::register_metric;

needs!(HeldOut: "agreement", "correlation");
register_metric!(
    "agreement",
    "the mean cosine between two views' scores on held-out rows",
    agreement
);

register_metric!(
    "correlation",
    "the mean correlation between two views' scores on held-out rows, over the components",
    correlation
);

fn correlation(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let scores = outcome.data.held_out_scores(&outcome.fit.point.weights)?;
    let each = correlations(&scores, &outcome.data.held_out_presence());
    Ok(Some(each.iter().sum::<f64>() / each.len() as f64))
}

fn agreement(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let scores = outcome.data.held_out_scores(&outcome.fit.point.weights)?;
    let pairs = scores
        .iter()
        .enumerate()
        .flat_map(|(at, one)| scores[..at].iter().map(move |other| cosine(one, other)));
    let cosines: Vec<f64> = pairs.collect();
    Ok((!cosines.is_empty()).then(|| cosines.iter().sum::<f64>() / cosines.len() as f64))
}

fn cosine(left: &Block, right: &Block) -> f64 {
    let lengths = (left.squared_norm() * right.squared_norm()).sqrt();
    if lengths > 0.0 { dot(left.as_slice(), right.as_slice()) / lengths } else { 0.0 }
}
