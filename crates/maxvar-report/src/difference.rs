//! Paired differences, with 95% intervals.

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

const RESAMPLES: usize = 2000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Difference {
    pub mean: f64,
    pub interval: Option<(f64, f64)>,
    /// The trials that both sides have.
    pub trials: usize,
}

/// Differences from one baseline.
pub(crate) struct Differences<'r, 'a> {
    rows: &'r Rows<'a>,
    baseline: &'r Selection,
    /// One bootstrap serves all the tasks of a cell, and their average and median.
    intervals: HashMap<Point, HashMap<String, (f64, f64)>>,
}

impl<'r, 'a> Differences<'r, 'a> {
    pub(crate) fn new(rows: &'r Rows<'a>, baseline: &'r Selection) -> Self {
        Self { rows, baseline, intervals: HashMap::new() }
    }

    /// `row` minus its baseline, unless it is the baseline or they share no trial.
    pub(crate) fn of(&mut self, row: &Row<'_>) -> Option<Difference> {
        let changes = self
            .baseline
            .iter()
            .filter_map(|(dimension, values)| Some((dimension, values.first()?.as_str())));
        let baseline =
            self.rows.moved(&row.point, changes).filter(|baseline| baseline.point != row.point)?;
        let pair = |(ours, value): (&Record, f64)| {
            let comparable = |theirs: &Record| !row.is_timed || of(ours) == of(theirs);
            let mut all = baseline.values();
            Some(
                value - all.find(|(theirs, _)| theirs.trial == ours.trial && comparable(theirs))?.1,
            )
        };
        let paired: Vec<f64> = row.values().filter_map(pair).collect();
        let mut difference = over_trials(&paired)?;
        let mut cell = row.point.clone();
        if let (Some(task), 1) = (cell.remove("task"), row.readings.len()) {
            let intervals = self
                .intervals
                .entry(cell)
                .or_insert_with(|| bootstrap(row, baseline).unwrap_or_default());
            difference.interval =
                intervals.get(&task).copied().filter(|_| baseline.point.get("task") == Some(&task));
        }
        Some(difference)
    }
}

fn over_trials(differences: &[f64]) -> Option<Difference> {
    let ((mean, sd), count) = (mean_and_sd(differences), differences.len() as f64);
    let mean = mean?;
    let quantile = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|t| t.inverse_cdf(0.975));
    let reach = sd.zip(quantile).map(|(sd, quantile)| quantile * sd / count.sqrt());
    let interval = reach.map(|reach| (mean - reach, mean + reach));
    Some(Difference { mean, interval, trials: differences.len() })
}

fn bootstrap(row: &Row<'_>, baseline: &Row<'_>) -> Option<HashMap<String, (f64, f64)>> {
    let tasks = |row: &Row<'_>| -> Option<(Vec<String>, Vec<Pairs>)> {
        let readings = row.readings.first()?.0.metrics.get(&row.point["metric"])?;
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
            difference.map(|difference| (task, (difference.low, difference.high)))
        })
        .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_students() {
        // Mean 3, sd 2, and the tabulated t(0.975; 2) = 4.3027.
        let (low, high) = over_trials(&[1.0, 3.0, 5.0]).unwrap().interval.unwrap();
        let reach = 4.3027 * 2.0 / 3_f64.sqrt();
        assert!((low - (3.0 - reach)).abs() < 1e-3 && (high - (3.0 + reach)).abs() < 1e-3);
        assert!(over_trials(&[1.0]).unwrap().interval.is_none());
    }
}
