//! How well an outcome is predicted on rows that took no part in any choice.

use serde::Serialize;

use crate::measure::outcome::Outcome;

/// The standard errors on each side of a 95% interval.
const REACH: f64 = 1.96;

/// The test of a fit to an outcome.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct OutcomeSummary {
    /// Its column.
    pub name: String,
    /// Its classes. None for numbers.
    pub classes: Vec<String>,
    /// The entities that have it.
    pub rows: usize,
    /// Those of them that were predicted.
    pub tested: usize,
    /// The folds that were held out. The whole fit, with all its choices, was made without each.
    pub folds: usize,
    /// `balanced error`, which is the mean over the classes of the share that is missed, or `R²`.
    pub measure: &'static str,
    /// Its value on the tested rows.
    pub value: f64,
    /// The ends of its 95% interval.
    pub interval: [f64; 2],
    /// Its value for a prediction that knows nothing.
    pub chance: f64,
    /// Whether all of the interval is better than that.
    pub beats_chance: bool,
    /// For each true class, how many rows were given each class.
    pub confusion: Vec<Vec<usize>>,
    /// The true and the predicted value of each tested row.
    #[serde(skip)]
    pub(crate) pairs: Vec<(f64, f64)>,
}

impl OutcomeSummary {
    /// `predicted` has each tested row and its prediction, and `groups` every row's group.
    pub(crate) fn new(
        outcome: &Outcome,
        predicted: &[(usize, f64)],
        groups: Option<&[usize]>,
        folds: usize,
    ) -> Self {
        let pair = |&(row, predicted): &(usize, f64)| Some((outcome.values[row]?, predicted));
        let pairs = Vec::from_iter(predicted.iter().filter_map(pair));
        let classes = outcome.classes.len();
        let mut confusion = vec![vec![0; classes]; classes];
        for &(truth, predicted) in pairs.iter().filter(|_| classes > 0) {
            confusion[truth as usize][predicted as usize] += 1;
        }
        let estimate =
            if outcome.is_numbers() { explained(&pairs) } else { missed(&pairs, &confusion) };

        // The rows of a group err together.
        let mut sums = vec![0.0; outcome.values.len()];
        for (&(row, _), term) in predicted.iter().zip(&estimate.terms) {
            sums[groups.map_or(row, |groups| groups[row])] += term;
        }
        let variance = sums.iter().map(|sum| sum * sum).sum::<f64>().max(estimate.least_variance);
        // Each fold's rows are fitted by the others, which can double the variance.
        let reach = REACH * (variance * if folds > 1 { 2.0 } else { 1.0 }).sqrt();
        let (low, high) = (estimate.value - reach, (estimate.value + reach).min(1.0));
        Self {
            name: outcome.name.clone(),
            classes: outcome.classes.clone(),
            rows: outcome.known().count(),
            tested: pairs.len(),
            folds,
            measure: if outcome.is_numbers() { "R²" } else { "balanced error" },
            value: estimate.value,
            interval: [if outcome.is_numbers() { low } else { low.max(0.0) }, high],
            chance: estimate.chance,
            beats_chance: if outcome.is_numbers() {
                low > estimate.chance
            } else {
                high < estimate.chance
            },
            confusion,
            pairs,
        }
    }

    /// In two sentences.
    pub(super) fn finding(&self) -> String {
        let Self { measure, value, interval: [low, high], tested, chance, .. } = self;
        let verdict = if self.beats_chance { "better than" } else { "not clearly better than" };
        format!(
            "The outcome's {measure} is {value:.3} (95% interval {low:.3} to {high:.3}), on {tested} rows that took no part in any choice. \
             That is {verdict} chance, which is {chance:.3}."
        )
    }
}

struct Estimate {
    value: f64,
    chance: f64,
    /// What each row adds to the value's deviation from its expectation.
    terms: Vec<f64>,
    /// For where no row errs, so that the terms are all zero.
    least_variance: f64,
}

fn explained(pairs: &[(f64, f64)]) -> Estimate {
    let mean = pairs.iter().map(|(truth, _)| truth).sum::<f64>() / pairs.len() as f64;
    let total =
        pairs.iter().map(|(truth, _)| (truth - mean).powi(2)).sum::<f64>().max(f64::MIN_POSITIVE);
    let left =
        pairs.iter().map(|(truth, predicted)| (truth - predicted).powi(2)).sum::<f64>() / total;
    let term = |(truth, predicted): &(f64, f64)| {
        ((truth - predicted).powi(2) - left * (truth - mean).powi(2)) / total
    };
    Estimate {
        value: 1.0 - left,
        chance: 0.0,
        terms: pairs.iter().map(term).collect(),
        least_variance: 0.0,
    }
}

fn missed(pairs: &[(f64, f64)], confusion: &[Vec<usize>]) -> Estimate {
    let sizes = Vec::from_iter(confusion.iter().map(|row| row.iter().sum::<usize>() as f64));
    let tested = Vec::from_iter((0..sizes.len()).filter(|&class| sizes[class] > 0.0));
    let share = |class: usize| 1.0 - confusion[class][class] as f64 / sizes[class];
    let count = tested.len() as f64;
    let term = |&(truth, predicted): &(f64, f64)| {
        (f64::from(truth != predicted) - share(truth as usize)) / (count * sizes[truth as usize])
    };
    // That of a share with one more miss and one more hit.
    let variance = |&class: &usize| {
        let share = (share(class) * sizes[class] + 1.0) / (sizes[class] + 2.0);
        share * (1.0 - share) / (sizes[class] + 2.0)
    };
    Estimate {
        value: tested.iter().map(|&class| share(class)).sum::<f64>() / count,
        chance: 1.0 - 1.0 / count,
        terms: pairs.iter().map(term).collect(),
        least_variance: tested.iter().map(variance).sum::<f64>() / (count * count),
    }
}
