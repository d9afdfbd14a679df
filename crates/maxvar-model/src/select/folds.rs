//! Cross-validation: how well the views agree on rows that were not fitted.

use maxvar::Block;
use maxvar::regularizers::Spec;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::align::sample::Sample;
use crate::describe::statistics::correlations;
use crate::prepare::Plan;
use crate::progress::Watcher;
use crate::select::path::{Path, STEPS};
use crate::{Error, Event, PathPoint, Result, Validation};

/// Tries the whole path on each fold. Means, scales and the path's own scale all come from the
/// fold's fitted rows. `whole` is the path for all rows, in whose terms the result is given.
pub(crate) fn cross_validate(
    plan: &Plan<'_>,
    whole: &Path<'_>,
    folds: usize,
    watcher: &mut Watcher<'_>,
) -> Result<Validation> {
    let Plan { views, settings, specs, .. } = plan;
    let mut order: Vec<usize> = (0..views.rows.len()).collect();
    order.shuffle(&mut ChaCha8Rng::seed_from_u64(settings.seed));
    let mut scores = vec![Vec::new(); STEPS];
    for fold in 0..folds {
        let pick = |held_out: bool| -> Vec<Sample> {
            let rows: Vec<usize> =
                (0..order.len()).filter(|&row| (order[row] % folds == fold) == held_out).collect();
            views.samples.iter().map(|sample| sample.pick(&rows)).collect()
        };
        let prepared = plan.prepare(&pick(false))?;
        let held_out = pick(true);
        let path = Path::new(&prepared, specs)?;
        for (step, scores) in scores.iter_mut().enumerate() {
            if watcher(Event::Validating { done: fold * STEPS + step, total: folds * STEPS })
                .is_break()
            {
                return Err(Error::Interrupted);
            }
            let weights = prepared.solve(&path.at(step)?, None)?.fit.point.weights;
            let project = |view: usize| {
                let scaling = &prepared.scalings[view];
                scaling.project(&held_out[view].matrix, &scaling.unscaled(&weights[view]))
            };
            scores.push(agreement(&(0..weights.len()).map(project).collect::<Vec<_>>(), &held_out));
        }
    }

    let point = |(step, scores): (usize, &Vec<f64>)| {
        let mean = scores.iter().sum::<f64>() / folds as f64;
        let variance =
            scores.iter().map(|score| (score - mean).powi(2)).sum::<f64>() / (folds - 1) as f64;
        Ok(PathPoint {
            weight: whole.weight(step),
            regularizers: whole.at(step)?.iter().map(Spec::to_string).collect(),
            agreement: mean,
            standard_error: (variance / folds as f64).sqrt(),
        })
    };
    let path: Vec<PathPoint> = scores.iter().enumerate().map(point).collect::<Result<_>>()?;
    // Of equals the strongest weight wins.
    let better = |best: usize, step: usize| {
        if path[step].agreement > path[best].agreement + 1e-12 { step } else { best }
    };
    Ok(Validation { folds, chosen: (0..STEPS).fold(0, better), path })
}

/// The mean, over components and pairs of views, of the correlation of their scores. A component
/// that a view does not carry counts as 0.
fn agreement(scores: &[Block], samples: &[Sample]) -> f64 {
    let mut all = Vec::new();
    for (one, other) in (0..scores.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let mut rows = samples[one].rows();
        rows.retain(|&row| samples[other].present[row]);
        if rows.len() > 2 {
            all.extend(correlations(&scores[one], &scores[other], &rows));
        }
    }
    all.iter().flatten().sum::<f64>() / all.len().max(1) as f64
}
