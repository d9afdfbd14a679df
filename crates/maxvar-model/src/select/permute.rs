//! Fits to shuffled rows, and a permutation test of each component.
//!
//! Shuffling each view's rows on its own leaves nothing shared. Every component is compared with
//! the *first* of each shuffled fit. Comparing like with like would flatter the later ones, since
//! the first component that is only noise is as large as a shuffled fit's first.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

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
use crate::solve::{Job, Prepared, Rows};

/// The most that any component of a shuffled fit has.
#[derive(Clone, Copy)]
pub(crate) struct Shuffle {
    pub shared_variance: f64,
    /// Between the views.
    pub correlation: f64,
}

/// `total` fits by `job`; fewer if interrupted. `used` are the regularizers of the real fit.
pub(crate) fn shuffles(
    job: &Job<'_>,
    used: &[Spec],
    spectra: Option<&Spectra>,
    total: usize,
    watcher: &mut Watcher<'_>,
) -> Result<Vec<Shuffle>> {
    let mut rng = ChaCha8Rng::seed_from_u64(job.plan.seed);
    rng.set_stream(1);
    let draw = |done| {
        watcher(Event::Permuting { done, total })?;
        let orders =
            job.views.presence.iter().map(|present| shuffled(job.views, present, &mut rng));
        ControlFlow::Continue(orders.collect::<Vec<_>>())
    };
    refit(job, total, draw, |orders| fit(job, used, spectra, orders))
}

/// The real views' decompositions, if the fits are direct and a shuffle only reorders them.
pub(crate) fn spectra(whole: &Prepared<'_>, used: &[Spec]) -> Result<Option<Spectra>> {
    let (Job { views, plan, .. }, problem) = (whole.job, whole.posed.regularized(used)?);
    let acting = match plan.solver.built.delegate(&problem) {
        Some(choice) => solvers::parse(choice.name)?.habits(),
        None => plan.solver.habits,
    };
    let is_reordering = views.covariates.is_none() && !plan.has_kernels();
    if acting.decomposes != Decomposes::Always || !is_reordering || problem.g_step().is_some() {
        return Ok(None);
    }
    let spectra = Spectra::new(&problem, whole.posed.grams()?)?;
    Ok(spectra.optimum(&problem, Purpose::Result)?.map(|_| spectra))
}

/// The fit to each view's rows in its order.
fn fit(
    job: &Job<'_>,
    used: &[Spec],
    spectra: Option<&Spectra>,
    orders: &[Vec<usize>],
) -> Result<Shuffle> {
    let mut posed = Prepared::new(job, Rows::Shuffled(orders))?.posed;
    let problem = posed.regularized(used)?;
    let direct =
        |spectra: &Spectra| spectra.reordered(&problem, orders).optimum(&problem, Purpose::Result);
    let (shared_variance, weights) = match spectra.map(direct).transpose()?.flatten() {
        Some(optimum) => (optimum.values[0] / orders.len() as f64, optimum.weights),
        None => {
            posed = posed.piloted()?;
            let solution = posed.solve(&posed.regularized(used)?, None, None)?;
            (solution.shared_variance.into_iter().fold(0.0, f64::max), solution.fit.point.weights)
        }
    };
    let between = correlations(&posed.scores(&weights)?, &job.views.presence);
    let correlation = between.into_iter().fold(0.0, f64::max);
    Ok(Shuffle { shared_variance, correlation })
}

/// The share of fits, the real one among them, that reach `variance`.
pub(crate) fn p_value(variance: f64, shuffles: &[Shuffle]) -> f64 {
    let reaches = |shuffle: &&Shuffle| shuffle.shared_variance >= variance * (1.0 - 1e-9);
    (1 + shuffles.iter().filter(reaches).count()) as f64 / (1 + shuffles.len()) as f64
}

/// A random order of the rows. Absent rows stay where they are. Groups change places with others
/// of their size, and are shuffled within.
fn shuffled(views: &Views, present: &[bool], rng: &mut ChaCha8Rng) -> Vec<usize> {
    let mut by_size: BTreeMap<usize, Vec<Vec<usize>>> = BTreeMap::new();
    for mut rows in views.members() {
        rows.retain(|&row| present[row]);
        by_size.entry(rows.len()).or_default().push(rows);
    }
    by_size.remove(&0);
    let mut order: Vec<usize> = (0..present.len()).collect();
    for places in by_size.values() {
        let mut sources = places.clone();
        sources.shuffle(rng);
        sources.iter_mut().for_each(|rows| rows.shuffle(rng));
        for (&place, &source) in places.iter().flatten().zip(sources.iter().flatten()) {
            order[place] = source;
        }
    }
    order
}
