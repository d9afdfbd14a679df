//! Cross-validation: how well the views agree on rows that were not fitted.

use maxvar::Block;
use maxvar::regularizers::Spec;
use serde::Serialize;

use super::fold::Score;
use super::folds::Folds;
use super::path::{Path, STEPS};
use crate::common::Result;
use crate::common::progress::Watcher;
use crate::measure::agreement::Correlations;
use crate::measure::outcome::Outcome;
use crate::measure::rule::Guesses;
use crate::measure::statistics::mean_and_error;
use crate::solve::Prepared;

/// What a weaker weight must gain on a lone fold's rough fits. Stopping early flatters it.
const FLATTERY: f64 = 0.002;

/// The weights that cross-validation tried.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Validation {
    /// The number of folds that were held out. On large views, an automatic fit takes one of three.
    pub folds: usize,
    /// What the agreement is: `correlation`, or under an outcome `balanced accuracy` or `R²`.
    pub measure: &'static str,
    /// The place in `path` of the weight that was fitted, from 0.
    pub chosen: usize,
    /// From the strongest weight to the weakest.
    pub path: Vec<PathPoint>,
    /// The still weaker weights that were not tried, since they are slow and the agreement was
    /// clearly falling.
    pub skipped: Vec<f64>,
    /// The fits to folds that did not converge.
    pub unfinished: usize,
}

/// One weight of a [`Validation`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PathPoint {
    /// The weight, in the first view that has one.
    pub weight: f64,
    /// Each view's regularizer.
    pub regularizers: Vec<String>,
    /// The correlation between views' held-out scores: its mean over components, pairs and folds.
    /// Under an outcome, the [measure](Validation::measure) of its prediction.
    pub agreement: f64,
    /// Its standard error over the folds, or 0 if there is only one.
    pub standard_error: f64,
}

impl Validation {
    /// A step that was tried and is far from the chosen one: strong if that is weak, and else weak.
    pub(crate) fn rival(&self) -> Option<usize> {
        let step = if self.chosen > STEPS / 4 { 1 } else { (STEPS / 2).min(self.path.len() - 1) };
        (step != self.chosen).then_some(step)
    }

    /// A sentence on the skipped weights, if there are any.
    pub(crate) fn skipping(&self) -> Option<String> {
        let (count, all) = (self.skipped.len(), self.skipped.len() + self.path.len());
        (count > 0).then(|| {
            format!(
                "The weakest {count} of the {all} weights went untried: weak ones are slow, and the \
                 agreement was clearly falling."
            )
        })
    }
}

/// What the folds together say at one weight.
pub(crate) struct HeldOut {
    pub all: Correlations,
    pub unrelated_views: Vec<usize>,
    /// Each fold's, under an outcome.
    pub guesses: Vec<Guesses>,
    /// The first fold's [`Score::sample`].
    pub sample: Vec<Block>,
}

/// Tries the path on each fold. The result is in the terms of `path`, which is that of all rows.
/// With it come the held-out correlations at the chosen weight.
pub(crate) fn cross_validate(
    whole: &Prepared<'_>,
    path: &Path,
    folds: usize,
    watcher: &mut Watcher<'_>,
) -> Result<(Validation, HeldOut)> {
    let steps = path.steps();
    let scores = Folds::new(whole, path, &steps, folds, watcher)?.scores(true)?;
    let point = |(step, scores): (usize, &Vec<Score>)| {
        let (agreement, standard_error) = mean_and_error(&agreements(scores));
        Ok(PathPoint {
            weight: path.weight(step),
            regularizers: path.at(&whole.posed, step)?.iter().map(Spec::to_string).collect(),
            agreement,
            standard_error,
        })
    };
    let tried: Vec<PathPoint> = scores.iter().enumerate().map(point).collect::<Result<_>>()?;
    let skipped = steps[tried.len()..].iter().map(|&step| path.weight(step)).collect();
    let (chosen, folds) = (best(&scores), scores[0].len());
    let unfinished = scores.iter().flatten().filter(|score| score.is_unfinished).count();
    let measure = measure(whole.job.outcome());
    Ok((
        Validation { folds, measure, chosen, path: tried, skipped, unfinished },
        pooled(&scores[chosen]),
    ))
}

/// The weight at which the folds agree most, of those at which `G` is not arbitrary. Of equals the
/// strongest wins.
pub(super) fn best(scores: &[Vec<Score>]) -> usize {
    let mean = |step: usize| mean_and_error(&agreements(&scores[step])).0;
    let steps =
        (0..scores.len()).filter(|&step| !scores[step].iter().any(|score| score.is_arbitrary));
    let margin = |step: usize| match &scores[step][..] {
        [alone] if alone.is_rough => FLATTERY,
        _ => 1e-12,
    };
    steps.fold(0, |best, step| if mean(step) > mean(best) + margin(step) { step } else { best })
}

/// What the folds of a fit go by.
pub(super) fn measure(outcome: Option<&Outcome>) -> &'static str {
    outcome.map_or("correlation", Outcome::measure)
}

pub(super) fn agreements(folds: &[Score]) -> Vec<f64> {
    folds.iter().map(|score| score.agreement).collect()
}

pub(super) fn pooled(folds: &[Score]) -> HeldOut {
    let pool = |at: usize| {
        Correlations::pooled(&Vec::from_iter(folds.iter().map(|score| &score.added[at])))
    };
    let views = 0..folds[0].added.len() - 1;
    HeldOut {
        all: pool(0),
        unrelated_views: views.filter(|view| !pool(view + 1).any_beyond_chance()).collect(),
        guesses: folds.iter().filter_map(|score| score.guesses.clone()).collect(),
        sample: folds[0].sample.clone(),
    }
}
