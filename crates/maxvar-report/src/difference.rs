//! Paired differences, with 95% intervals.

use std::cell::RefCell;
use std::collections::HashMap;

use maxvar_lab::internal::Selection;
use maxvar_lab::metrics::Reading;
use maxvar_lab::{Point, Record};
use maxvar_text::{Pairs, paired_bootstrap};
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::hardware::of;
use crate::number::mean_and_sd;
use crate::rows::{Row, Rows};

pub(crate) const METHOD: &str = "Differences are paired, with a 95% interval: Student's t over the trials, or, for a single \
    trial of word-similarity tasks, percentiles of 2,000 resamples of each task's word pairs.";

pub(crate) const BATCHES: &str = "For a single trial, the interval of a mean over held-out rows is Student's t over up \
    to 100 batches of those.";

pub(crate) const OVERLAP: &str = "The trials are splits of the same rows, so the intervals are widened for their overlap, \
    by Nadeau and Bengio's correction.";

const RESAMPLES: usize = 2000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(crate) fn around(middle: f64, reach: f64) -> Self {
        Self { low: middle - reach, high: middle + reach }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Difference {
    pub mean: f64,
    pub interval: Option<Interval>,
    /// The trials that both sides have.
    pub trials: usize,
    /// Whether either side comes from inputs or code that have changed since.
    pub is_stale: bool,
}

/// The bootstraps made so far, by their two cells. One serves all the tasks, and their average and median.
#[derive(Default)]
pub(crate) struct Bootstraps(RefCell<HashMap<[Point; 2], HashMap<String, Interval>>>);

impl Rows<'_> {
    /// `row` minus its baseline, unless it is the baseline or they share no trial.
    pub(crate) fn difference(&self, row: &Row<'_>, baseline: &Selection) -> Option<Difference> {
        let changes = baseline
            .iter()
            .filter_map(|(dimension, values)| Some((dimension, values.first()?.as_str())));
        let baseline =
            self.moved(&row.point, changes).filter(|baseline| baseline.point != row.point)?;
        let pair = |(ours, value): (&Record, f64)| {
            let is_partner = |theirs: &Record| {
                theirs.trial == ours.trial && (!row.is_timed || of(ours) == of(theirs))
            };
            let (_, theirs) = baseline.values().find(|(theirs, _)| is_partner(theirs))?;
            Some(value - theirs)
        };
        let differences: Vec<f64> = row.values().filter_map(pair).collect();
        let difference = over_trials(&differences, row.overlap.max(baseline.overlap))?;
        let over_rows = || over_batches(difference.mean, &row.batches()?, &baseline.batches()?);
        let interval =
            difference.interval.or_else(over_rows).or_else(|| self.task_interval(row, baseline));
        Some(Difference { interval, is_stale: row.is_stale || baseline.is_stale, ..difference })
    }

    /// The interval of `row` minus `baseline`, if they are one trial of the same task.
    pub(crate) fn task_interval(&self, row: &Row<'_>, baseline: &Row<'_>) -> Option<Interval> {
        let mut cells = [row.point.clone(), baseline.point.clone()];
        let [task, other] = cells.each_mut().map(|cell| cell.remove("task"));
        if task.is_none() || task != other || row.readings.len() != 1 {
            return None;
        }
        let mut known = self.bootstraps.0.borrow_mut();
        let intervals =
            known.entry(cells).or_insert_with(|| bootstrap(row, baseline).unwrap_or_default());
        intervals.get(&task?).copied()
    }
}

/// Splits of the same rows are correlated, by about the share of rows that each holds out. That adds
/// `overlap` times a trial's variance to that of the mean, however many trials there are.
pub(crate) fn over_trials(differences: &[f64], overlap: f64) -> Option<Difference> {
    let (mean, sd) = mean_and_sd(differences);
    let (mean, count) = (mean?, differences.len() as f64);
    let quantile = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|t| t.inverse_cdf(0.975));
    let reach = sd
        .zip(quantile)
        .map(|(sd, quantile)| quantile * sd / count.sqrt() * (1.0 + count * overlap).sqrt());
    let interval = reach.map(|reach| Interval::around(mean, reach));
    Some(Difference { mean, interval, trials: differences.len(), is_stale: false })
}

/// The interval of a `difference` between two means over the same batches of rows.
pub(crate) fn over_batches(difference: f64, left: &[f64], right: &[f64]) -> Option<Interval> {
    let differences = Vec::from_iter(left.iter().zip(right).map(|(left, right)| left - right));
    let over = over_trials(&differences, 0.0).filter(|_| left.len() == right.len())?;
    Some(Interval::around(difference, over.interval?.high - over.mean))
}

fn bootstrap(row: &Row<'_>, baseline: &Row<'_>) -> Option<HashMap<String, Interval>> {
    let tasks = |row: &Row<'_>| -> Option<(Vec<String>, Vec<Pairs>)> {
        let (record, _) = row.readings.first()?;
        let readings = record.metrics.get(&row.point["metric"])?;
        let pairs = |reading: &Reading| {
            let (human, cosine) = reading.series.iter().copied().unzip();
            Some((reading.task.clone()?, Pairs { human, cosine }))
        };
        readings.iter().filter(|reading| !reading.series.is_empty()).map(pairs).collect()
    };
    let ((names, ours), (_, theirs)) = (tasks(row)?, tasks(baseline)?);
    let comparison = paired_bootstrap(&ours, &theirs, RESAMPLES, 0).ok()?;
    let all = names
        .into_iter()
        .zip(comparison.tasks)
        .chain([("average".into(), comparison.mean), ("median".into(), comparison.median)]);
    Some(
        all.filter_map(|(task, difference)| {
            difference
                .map(|difference| (task, Interval { low: difference.low, high: difference.high }))
        })
        .collect(),
    )
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_interval_is_students() {
        // Mean 3, sd 2, and the tabulated t(0.975; 2) = 4.3027.
        let Interval { low, high } = over_trials(&[1.0, 3.0, 5.0], 0.0).unwrap().interval.unwrap();
        let reach = 4.3027 * 2.0 / 3_f64.sqrt();
        assert!((low - (3.0 - reach)).abs() < 1e-3 && (high - (3.0 + reach)).abs() < 1e-3);
        assert!(over_trials(&[1.0], 0.0).unwrap().interval.is_none());
    }

    /// Each row favours one method by a random amount whose mean is 0, and a trial is the mean over
    /// 30 held-out rows of 100.
    #[test]
    fn intervals_over_splits_cover_only_with_the_overlap() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut covered = [0.0; 2];
        for _ in 0..1000 {
            let mut rows: Vec<f64> = (0..100).map(|_| rng.random_range(-1.0..1.0)).collect();
            let trial = |_| {
                rows.shuffle(&mut rng);
                rows[..30].iter().sum::<f64>() / 30.0
            };
            let trials: Vec<f64> = (0..30).map(trial).collect();
            for (share, overlap) in covered.iter_mut().zip([0.0, 30.0 / 70.0]) {
                let Interval { low, high } =
                    over_trials(&trials, overlap).unwrap().interval.unwrap();
                *share += f64::from(low < 0.0 && high > 0.0) / 1000.0;
            }
        }
        assert!(covered[0] < 0.5 && (0.93..0.97).contains(&covered[1]), "{covered:?}");
    }
}
