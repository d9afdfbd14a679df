//! What each kind of test says of a fit, in the same terms.

use super::ENOUGH;
use super::agreement::{Agreement, Chance, Doubt};
use crate::measure::agreement::FEW_ROWS;
use crate::measure::statistics::mean_and_error;
use crate::select::permute::{Shuffle, p_value};
use crate::select::validate::HeldOut;

/// The p-values at which a finding is clear, and weak.
const CLEAR: f64 = 0.01;
pub(super) const WEAK: f64 = 0.05;

/// A fit with more shared variance than this cannot stand out from the shuffles that reach it.
const PERFECT: f64 = 1.0 - 1e-6;

pub(crate) enum Evidence {
    None,
    Folds(HeldOut),
    Split(HeldOut),
    Shuffles(Vec<Shuffle>),
}

/// Whether the first component passes, or why the test cannot tell.
pub(super) type Passes = Result<bool, Doubt>;

impl Evidence {
    /// Notes its levels in `agreement`. The first component has this shared `variance`.
    pub(super) fn weigh(self, agreement: &mut Agreement, variance: f64) -> Passes {
        match self {
            Self::None => Err(Doubt::Untested),
            Self::Folds(held_out) => of_held_out(agreement, Chance::Folds, held_out),
            Self::Split(held_out) => of_held_out(agreement, Chance::Split, held_out),
            Self::Shuffles(shuffles) => of_shuffles(agreement, &shuffles, variance),
        }
    }
}

fn of_held_out(agreement: &mut Agreement, source: Chance, held_out: HeldOut) -> Passes {
    let HeldOut { all, unrelated_views, .. } = held_out;
    agreement.chance_from = source;
    agreement.chance = all.chance();
    agreement.unrelated_views = unrelated_views;
    agreement.held_out = Some(all.values.clone());
    // Among many components of noise, some pass their level by a little.
    let is_far_beyond = |(value, level): (&f64, &f64)| *value > 1.5 * level;
    if all.values[0] > agreement.chance[0] {
        Ok(true)
    } else if agreement.chance[0] >= FEW_ROWS {
        Err(Doubt::FewRows)
    } else if all.values.iter().zip(&agreement.chance).any(is_far_beyond) {
        Err(Doubt::LaterComponent)
    } else if all.values[0] > all.weak_chance() {
        Err(Doubt::Weak)
    } else {
        Ok(false)
    }
}

fn of_shuffles(agreement: &mut Agreement, shuffles: &[Shuffle], variance: f64) -> Passes {
    let correlation = level(shuffles.iter().map(|shuffle| shuffle.correlation).collect());
    let by_chance = level(shuffles.iter().map(|shuffle| shuffle.shared_variance).collect());
    agreement.chance_from = Chance::Shuffles;
    agreement.chance.fill(correlation);
    agreement.chance_variance = Some(by_chance);
    match p_value(variance, shuffles) {
        ..=CLEAR if agreement.fitted[0] > correlation.min(0.5) => Ok(true),
        ..=CLEAR => Err(Doubt::OneView),
        p if p <= WEAK => Err(Doubt::Weak),
        _ if variance > PERFECT => Err(Doubt::Saturated),
        _ => Ok(false),
    }
}

/// What a further draw like `values` passes about once in 100. From [`ENOUGH`] on, a value above it has
/// a p-value of [`CLEAR`] or less.
fn level(mut values: Vec<f64>) -> f64 {
    values.sort_by(|a, b| b.total_cmp(a));
    if values.len() >= ENOUGH {
        return values[(values.len() + 1) / (ENOUGH + 1) - 1];
    }
    // Student's 99th percentile, on a scale that has no end at 1.
    let stretched = Vec::from_iter(values.iter().map(|value| value.min(1.0 - 1e-12).atanh()));
    let (count, (mean, error)) = (values.len() as f64, mean_and_error(&stretched));
    (mean + (2.33 + 4.0 / count) * error * (count + 1.0).sqrt()).tanh().max(values[0])
}
