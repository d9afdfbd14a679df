//! A permutation test of each component.
//!
//! Shuffling each view's rows on its own leaves nothing shared. Every component is compared with
//! the *first* of each shuffled fit. Comparing like with like would flatter the later ones, since
//! the first component that is only noise is as large as a shuffled fit's first.

use maxvar::regularizers::Spec;
use maxvar::small_side::{Purpose, Spectra};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::room;
use crate::align::sample::Sample;
use crate::prepare::{Plan, Prepared};
use crate::progress::Watcher;
use crate::{Event, Result, Solver};

/// The largest shared variance of each shuffled fit; fewer than asked for if interrupted.
/// `used` are the regularizers of the real fit, which is to `whole`.
pub(crate) fn null_variances(
    whole: Prepared<'_>,
    used: &[Spec],
    watcher: &mut Watcher<'_>,
) -> Result<Vec<f64>> {
    let (plan, spectra) = (whole.plan, spectra(&whole, used)?);
    drop(whole);
    let total = plan.settings.permutations;
    let mut rng = ChaCha8Rng::seed_from_u64(plan.settings.seed);
    rng.set_stream(1);
    let (mut largest, mut is_broken) = (Vec::new(), false);
    while largest.len() < total && !is_broken {
        let mut batch = Vec::new();
        for done in (largest.len()..total).take(room(plan).min(2 * rayon::current_num_threads())) {
            is_broken = watcher(Event::Permuting { done, total }).is_break();
            if is_broken {
                break;
            }
            batch
                .push(Vec::from_iter(plan.samples.iter().map(|sample| shuffled(sample, &mut rng))));
        }
        let fit = |orders: &Vec<Vec<usize>>| largest_variance(plan, used, spectra.as_ref(), orders);
        largest.extend(batch.par_iter().with_max_len(1).map(fit).collect::<Result<Vec<_>>>()?);
    }
    Ok(largest)
}

/// The real views' decompositions, if the fits are direct. A shuffle only reorders them.
fn spectra(whole: &Prepared<'_>, used: &[Spec]) -> Result<Option<Spectra>> {
    let (chosen, problem) = (&whole.plan.chosen, whole.regularized(used)?);
    let solver = chosen.solver.delegate(&problem).map_or(chosen.name, |choice| choice.name);
    if solver != Solver::Eigen.name() {
        return Ok(None);
    }
    let spectra = Spectra::new(&problem, whole.grams()?)?;
    Ok(spectra.optimum(&problem, Purpose::Result)?.map(|_| spectra))
}

/// That of the fit to each view's rows in its order.
fn largest_variance(
    plan: &Plan<'_>,
    used: &[Spec],
    spectra: Option<&Spectra>,
    orders: &[Vec<usize>],
) -> Result<f64> {
    let prepared = Prepared::new(plan, |view, sample| Some(sample.pick(&orders[view])))?;
    if let Some(spectra) = spectra {
        let problem = prepared.regularized(used)?;
        if let Some(optimum) =
            spectra.reordered(&problem, orders).optimum(&problem, Purpose::Result)?
        {
            return Ok(optimum.values[0] / orders.len() as f64);
        }
    }
    Ok(prepared.piloted()?.solve(used, None)?.shared_variance.into_iter().fold(0.0, f64::max))
}

/// The share of fits, the real one among them, that reach `variance`.
pub(crate) fn p_value(variance: f64, null: &[f64]) -> f64 {
    let reached = null.iter().filter(|&&other| other >= variance * (1.0 - 1e-9)).count();
    (1 + reached) as f64 / (1 + null.len()) as f64
}

/// A random order of the rows. Absent rows stay where they are.
fn shuffled(sample: &Sample, rng: &mut ChaCha8Rng) -> Vec<usize> {
    let mut sources = sample.rows();
    sources.shuffle(rng);
    let mut rows: Vec<usize> = (0..sample.present.len()).collect();
    for (place, source) in sample.rows().into_iter().zip(sources) {
        rows[place] = source;
    }
    rows
}
