//! A permutation test of each component.
//!
//! Shuffling each view's rows on its own leaves nothing shared. Every component is compared with
//! the *first* of each shuffled fit. Comparing like with like would flatter the later ones, since
//! the first component that is only noise is as large as a shuffled fit's first.

use maxvar::regularizers::Spec;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::align::sample::Sample;
use crate::prepare::Plan;
use crate::progress::Watcher;
use crate::{Event, Result};

/// The largest shared variance of each shuffled fit; fewer than asked for if interrupted.
/// `used` are the real fit's regularizers.
pub(crate) fn null_variances(
    plan: &Plan<'_>,
    used: &[Spec],
    watcher: &mut Watcher<'_>,
) -> Result<Vec<f64>> {
    let Plan { views, settings, .. } = plan;
    let mut rng = ChaCha8Rng::seed_from_u64(settings.seed);
    rng.set_stream(1);
    let mut largest = Vec::new();
    for done in 0..settings.permutations {
        if watcher(Event::Permuting { done, total: settings.permutations }).is_break() {
            break;
        }
        let samples: Vec<Sample> =
            views.samples.iter().map(|sample| shuffled(sample, &mut rng)).collect();
        let solution = plan.prepare(&samples)?.solve(used, None)?;
        largest.push(solution.shared_variance.into_iter().fold(0.0, f64::max));
    }
    Ok(largest)
}

/// The share of fits, the real one among them, that reach `variance`.
pub(crate) fn p_value(variance: f64, null: &[f64]) -> f64 {
    let reached = null.iter().filter(|&&other| other >= variance * (1.0 - 1e-9)).count();
    (1 + reached) as f64 / (1 + null.len()) as f64
}

/// Absent rows stay where they are.
fn shuffled(sample: &Sample, rng: &mut ChaCha8Rng) -> Sample {
    let mut sources = sample.rows();
    sources.shuffle(rng);
    let mut rows: Vec<usize> = (0..sample.present.len()).collect();
    for (place, source) in sample.rows().into_iter().zip(sources) {
        rows[place] = source;
    }
    sample.pick(&rows)
}
