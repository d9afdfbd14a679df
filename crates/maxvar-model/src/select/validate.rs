//! Cross-validation: how well the views agree on rows that were not fitted.

use maxvar::regularizers::Spec;

use super::folds::Folds;
use super::path::{Path, STEPS};
use crate::prepare::Prepared;
use crate::progress::Watcher;
use crate::{PathPoint, Result, Validation};

/// Tries the path on each fold. The result is in the terms of `path`, which is that of all rows.
pub(crate) fn cross_validate(
    whole: &Prepared<'_>,
    path: &Path,
    folds: usize,
    watcher: &mut Watcher<'_>,
) -> Result<Validation> {
    let scores = Folds::new(whole, path, folds, watcher)?.agreements()?;
    let point = |step: usize| {
        let mean = scores.iter().map(|fold| fold[step]).sum::<f64>() / folds as f64;
        let squares = scores.iter().map(|fold| (fold[step] - mean).powi(2));
        let variance = squares.sum::<f64>() / (folds - 1) as f64;
        Ok(PathPoint {
            weight: path.weight(step),
            regularizers: path.at(whole, step)?.iter().map(Spec::to_string).collect(),
            agreement: mean,
            standard_error: (variance / folds as f64).sqrt(),
        })
    };
    let tried: Vec<PathPoint> = (0..scores[0].len()).map(point).collect::<Result<_>>()?;
    // Of equals the strongest weight wins.
    let better = |best: usize, step: usize| {
        if tried[step].agreement > tried[best].agreement + 1e-12 { step } else { best }
    };
    let skipped = (tried.len()..STEPS).map(|step| path.weight(step)).collect();
    Ok(Validation { folds, chosen: (0..tried.len()).fold(0, better), path: tried, skipped })
}
