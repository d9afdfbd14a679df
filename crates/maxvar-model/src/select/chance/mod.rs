//! Any fit finds some correlation, so each is tested against chance, and gets one verdict on its
//! first component. Any p-values can only make that verdict less certain.
//!
//! | `chance_from` | When | The test |
//! | --- | --- | --- |
//! | `folds` | With `--auto` or `--cv` | The held-out correlation must pass 2.5 standard deviations of one between unrelated scores. Its variance is doubled, since the folds fit each other's rows. From 0.8 on, the level is taken on Fisher's scale. |
//! | `shuffles` | Otherwise, with 99 `--permutations` or more, or if 99 fits take about half a second, or five on under 100 rows | The shared variance must have a p-value of 0.01 or less. Shuffles that nobody asked for end after 19, if the p-value is then above 0.2. |
//! | `split` | Otherwise, and under the PCA solvers | As for folds, from one rough fit to two thirds of the rows. |
//! | `bound` | With `--no-check`, and under MPI | There is none, and the verdict is undecided. |
//!
//! On held-out rows, each pair of views counts only the rows that both have. A view's score counts
//! only as far as its earlier components do not explain it, so no component passes by repeating
//! another.
//!
//! The variance of a correlation is the larger of that of shuffled rows and that of the rows' own
//! products, which grows under heavy tails and shared gaps. It allows for groups. Empty rows do not
//! count, and what the others' numbers of filled cells explain is taken out of their scores.

pub(crate) mod agreement;
pub(crate) mod caveats;
mod evidence;
mod verdict;

use std::ops::ControlFlow;
use std::sync::Arc;

use maxvar::Fit;
use maxvar::regularizers::Spec;
use maxvar::small_side::cost_of_refitting;

pub(crate) use self::evidence::Evidence;
use super::deal::deal;
use super::fold::Fold;
use super::permute::{self, Shuffle, p_value};
use super::validate::pooled;
use crate::common::Result;
use crate::common::progress::{Event, Watcher};
use crate::method::sizes::FOLD_ROWS;
use crate::solve::Prepared;

/// The fewest shuffles that can give a p-value of 0.01.
pub(crate) const ENOUGH: usize = 99;

/// After this many, a p-value above [`HOPELESS`] ends the shuffles that nobody asked for.
const FIRST: usize = 19;
const HOPELESS: f64 = 0.2;

/// The multiply-adds to spend on those: about half a second.
const BUDGET: f64 = 1e10;

/// A third of fewer rows than this tells little, so their shuffles may take ten times as long.
const FEW_ROWS: usize = 100;

/// The test of a `fit` to `whole` that has no folds. Its first component has this shared `variance`,
/// and `asked` are the shuffles that were asked for.
pub(crate) fn test(
    whole: &Prepared<'_>,
    used: &[Spec],
    fit: &Fit,
    variance: f64,
    asked: &[Shuffle],
    watcher: &mut Watcher<'_>,
) -> Result<Evidence> {
    let plan = &whole.job.plan;
    if asked.len() >= ENOUGH {
        return Ok(Evidence::Shuffles(asked.into()));
    } else if plan.method.check == Some(false) || !whole.job.views.share.is_whole() {
        return Ok(Evidence::None);
    }
    let _ = watcher(Event::Testing);
    // A kernel's features, and the search for neighbours, take about as long as the fit again.
    let again = if plan.has_kernels() || plan.g_step.is_some() { 2.0 } else { 1.0 };
    let cost = again * cost_of_refitting(&whole.posed.regularized(used)?, fit);
    let budget = if whole.job.views.shared_rows() < FEW_ROWS { 10.0 * BUDGET } else { BUDGET };
    // Shuffles go by the shared variance, which says little of a PCA.
    let tested = if ENOUGH as f64 * cost <= budget && !plan.solver.habits.is_pca {
        shuffle(whole, used, fit, variance, asked)
    } else {
        split(whole)
    };
    // The real fit stands, whatever a solver makes of noise or of fewer rows.
    Ok(tested.unwrap_or(Evidence::None))
}

fn shuffle(
    whole: &Prepared<'_>,
    used: &[Spec],
    fit: &Fit,
    variance: f64,
    asked: &[Shuffle],
) -> Result<Evidence> {
    // Noise has no gap for a solver to converge on, and its last digits do not matter.
    let (mut job, limit) = (whole.job.clone(), 2 * fit.iterations.max(100));
    if let Some(limited) = job.plan.solver.with("max_iterations", limit.to_string()) {
        Arc::make_mut(&mut job.plan).solver = limited;
    }
    let (spectra, mut shuffles) = (permute::spectra(whole, used)?, asked.to_vec());
    for total in [FIRST, ENOUGH] {
        let (numbers, unwatched) = (shuffles.len()..total, &mut |_| ControlFlow::Continue(()));
        shuffles.extend(permute::shuffles(&job, used, None, spectra.as_ref(), numbers, unwatched)?);
        if p_value(variance, &shuffles) > HOPELESS {
            break;
        }
    }
    Ok(Evidence::Shuffles(shuffles))
}

/// Fits two thirds of the rows, and scores the others.
fn split(whole: &Prepared<'_>) -> Result<Evidence> {
    let places = deal(whole.job.views, 3, whole.job.plan.seed);
    if places.iter().filter(|&&place| place == 0).count() < FOLD_ROWS {
        return Ok(Evidence::None);
    }
    // If the solver left the Gram matrices, the held-out rows need only be taken off them.
    let decomposes = whole.job.plan.is_ridge && whole.posed.grams.are_formed();
    let score = Fold::new(whole, decomposes, true, |row| places[row] == 0).score(0, true)?;
    Ok(Evidence::Split(pooled(&[score])))
}
