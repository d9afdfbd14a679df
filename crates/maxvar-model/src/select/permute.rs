//! `--permutations N` fits `N` times with each view's rows shuffled, which leaves nothing shared. A
//! component's p-value is the share of fits, the real one included, whose *first* component has as
//! much shared variance. Comparing like with like would flatter the later ones, since the first
//! component that is only noise is as large as a shuffled fit's first.
//!
//! A weight that folds chose stands out even on noise. So each shuffle is then fitted under that
//! weight and under one from the other end of the path, and counts with the one that stands out
//! more among the shuffles.
//!
//! A row changes places only with rows that have about as many filled cells, so gaps that the views
//! have in common stay where they are. With covariates, a shuffled view is turned back into the
//! space that the real covariates leave, after Huh and Jhun.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use maxvar::regularizers::Spec;
use maxvar::small_side::{Purpose, Spectra};
use maxvar::solvers::{self, Decomposes};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::refit;
use crate::align::Views;
use crate::common::Result;
use crate::common::progress::{Event, Watcher};
use crate::measure::agreement::correlations;
use crate::measure::statistics::mean_and_error;
use crate::solve::{Job, Prepared, Rows, Solution};

/// Shared variances that differ by this share of themselves are equal.
const ROUND_OFF: f64 = 1e-9;

/// The most that any component of a shuffled fit has.
#[derive(Clone, Copy)]
pub(crate) struct Shuffle {
    pub shared_variance: f64,
    /// Between the views.
    pub correlation: f64,
}

/// The fits by `job` with these `numbers`; fewer if interrupted. `used` are the regularizers of the
/// real fit. If they were chosen, each shuffle gets a `rival` choice too.
pub(crate) fn shuffles(
    job: &Job<'_>,
    used: &[Spec],
    rival: Option<&[Spec]>,
    spectra: Option<&Spectra>,
    numbers: Range<usize>,
    watcher: &mut Watcher<'_>,
) -> Result<Vec<Shuffle>> {
    let mut rng = ChaCha8Rng::seed_from_u64(job.plan.seed);
    rng.set_stream(1);
    let strata = Vec::from_iter((0..job.samples.len()).map(|view| strata(job.views, view)));
    let mut orders =
        || Vec::from_iter(strata.iter().map(|own| shuffled(own, job.views.rows.len(), &mut rng)));
    for _ in 0..numbers.start {
        orders();
    }
    let draw = |done| {
        watcher(Event::Permuting { done, total: numbers.len() })?;
        ControlFlow::Continue(orders())
    };
    let choices = Vec::from_iter([Some(used), rival].into_iter().flatten());
    let each = refit(job, numbers.len(), draw, |orders| fit(job, &choices, spectra, orders))?;
    Ok(at_their_best(&each))
}

/// Each shuffle under its first choice, but with the shared variance of whichever choice stands out
/// most among the shuffles. The real fit's weight was chosen since it stood out, even on noise.
fn at_their_best(each: &[Vec<Shuffle>]) -> Vec<Shuffle> {
    let spread = |choice: usize| {
        mean_and_error(&Vec::from_iter(each.iter().map(|own| own[choice].shared_variance)))
    };
    let spreads = Vec::from_iter((0..each.first().map_or(0, Vec::len)).map(spread));
    let best = |own: &Vec<Shuffle>| {
        let (mut best, (first_mean, first_error)) = (own[0], spreads[0]);
        for (other, &(mean, error)) in own.iter().zip(&spreads).skip(1) {
            if error > ROUND_OFF * mean {
                let alike = first_mean + first_error * (other.shared_variance - mean) / error;
                best.shared_variance = best.shared_variance.max(alike);
            }
        }
        best
    };
    each.iter().map(best).collect()
}

/// The real views' decompositions, if the fits are direct and a shuffle only reorders them.
pub(crate) fn spectra(whole: &Prepared<'_>, used: &[Spec]) -> Result<Option<Spectra>> {
    let (Job { views, plan, .. }, problem) = (whole.job, whole.posed.regularized(used)?);
    let acting = match plan.solver.built.delegate(&problem) {
        Some(choice) => solvers::parse(choice.name)?.habits(),
        None => plan.solver.habits,
    };
    let is_reordering = views.covariates.is_none()
        && !plan.has_kernels()
        && whole.selection.is_none()
        && whole.outcome.is_none();
    if acting.decomposes != Decomposes::Always || !is_reordering || problem.g_step().is_some() {
        return Ok(None);
    }
    let spectra = Spectra::new(&problem, whole.posed.grams()?)?;
    Ok(spectra.optimum(&problem, Purpose::Result)?.map(|_| spectra))
}

/// The fit to each view's rows in its order, under each of the `choices` of regularizers.
fn fit(
    job: &Job<'_>,
    choices: &[&[Spec]],
    spectra: Option<&Spectra>,
    orders: &[Vec<usize>],
) -> Result<Vec<Shuffle>> {
    let posed = Prepared::new(job, Rows::Shuffled(orders))?.piloted()?.posed;
    let unregularized = posed.problem()?;
    let spectra = spectra.map(|spectra| spectra.reordered(&unregularized, orders));
    let under = |specs: &&[Spec]| {
        let problem = posed.regularized(specs)?;
        let direct = spectra.as_ref().map(|spectra| spectra.optimum(&problem, Purpose::Result));
        let (shared_variance, weights) = match direct.transpose()?.flatten() {
            Some(optimum) => (optimum.values[0] / orders.len() as f64, optimum.weights),
            None => {
                let Solution { shared_variance, fit, .. } = posed.solve(&problem, None, None)?;
                (shared_variance.into_iter().fold(0.0, f64::max), fit.point.weights)
            }
        };
        let between = correlations(&posed.scores(&weights)?, &job.views.presence);
        Ok(Shuffle { shared_variance, correlation: between.into_iter().fold(0.0, f64::max) })
    };
    choices.iter().map(under).collect()
}

/// The share of fits, the real one among them, that reach `variance`.
pub(crate) fn p_value(variance: f64, shuffles: &[Shuffle]) -> f64 {
    let reaches = |shuffle: &&Shuffle| shuffle.shared_variance >= variance * (1.0 - ROUND_OFF);
    (1 + shuffles.iter().filter(reaches).count()) as f64 / (1 + shuffles.len()) as f64
}

/// The groups of rows that may change places, in sets.
type Strata = Vec<Vec<Vec<usize>>>;

/// Those of `view`: groups of one size, with about as many filled cells. So the gaps, which the views
/// may have in common, stay where they are, and so do absent rows.
fn strata(views: &Views, view: usize) -> Strata {
    let sample = &views.samples[view];
    let gaps = |&row: &usize| sample.gaps(row);
    let mut alike: BTreeMap<(usize, usize), Vec<Vec<usize>>> = BTreeMap::new();
    for mut rows in views.members() {
        rows.retain(|&row| sample.present[row]);
        let (filled, cells) =
            (rows.iter().map(gaps).sum::<usize>(), rows.len() * sample.matrix.columns());
        if let Some(tenths) = (10 * filled).checked_div(cells) {
            alike.entry((rows.len(), tenths)).or_default().push(rows);
        }
    }
    alike.into_values().collect()
}

/// A random order of this many `rows`. Groups are shuffled within too.
fn shuffled(strata: &Strata, rows: usize, rng: &mut ChaCha8Rng) -> Vec<usize> {
    let mut order: Vec<usize> = (0..rows).collect();
    for places in strata {
        let mut sources = places.clone();
        sources.shuffle(rng);
        sources.iter_mut().for_each(|rows| rows.shuffle(rng));
        for (&place, &source) in places.iter().flatten().zip(sources.iter().flatten()) {
            order[place] = source;
        }
    }
    order
}
