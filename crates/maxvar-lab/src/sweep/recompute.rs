//! Single trials computed again, without storing them, and their data.

use std::path::Path;

use super::plan::describe;
use crate::common::environment::Environment;
use crate::common::error::{Error, Result};
use crate::experiment::{Experiment, Point, Slot};
use crate::metrics::Reading;
use crate::sources::{Context, Dataset};
use crate::stored::record::Record;
use crate::trial::Job;
use crate::worker::Runner;

/// Differences below this are round-off, whatever the size of the numbers.
const FLOOR: f64 = 1e-9;

/// Holds stored trials against today's code.
pub struct Recomputer<'a> {
    experiment: &'a Experiment,
    context: Context<'a>,
    runner: Runner<'a>,
}

impl<'a> Recomputer<'a> {
    /// Whatever the trials keep on the way goes to the folder `scratch`.
    pub fn new(
        experiment: &'a Experiment,
        environment: &'a Environment,
        scratch: &'a Path,
    ) -> Self {
        let context = Context { environment, folder: &experiment.folder, results: scratch };
        Self { experiment, context, runner: Runner::new(experiment, environment, scratch) }
    }

    /// The data of this `trial`, counted from 1, at the grid points that have the values of `point`.
    pub fn data(&self, point: &Point, trial: usize) -> Result<Dataset> {
        let has =
            |slot: &&Slot| point.iter().all(|(name, value)| slot.point.get(name) == Some(value));
        let slots = Vec::from_iter(self.experiment.slots.iter().filter(has));
        let axes = self
            .experiment
            .axes
            .iter()
            .map(|axis| format!("{} = {}", axis.name, axis.values.join(" or ")));
        let axes = Vec::from_iter(axes).join("; ");
        let Some(first) = slots.first().map(|slot| &slot.cell.data) else {
            return Err(self.no_data(format!("it has no such grid point. Its axes are: {axes}")));
        };
        if slots.iter().any(|slot| slot.cell.data.settings != first.settings) {
            return Err(self.no_data(format!(
                "its data differ between grid points; name one by its axes: {axes}"
            )));
        }
        first
            .source
            .load(self.experiment.seed_of(trial), self.context)
            .map_err(|failure| self.no_data(failure.to_string()))
    }

    /// Computes the trial of `record` again, and returns each way in which it differs by more than
    /// this relative `tolerance`. Times, memory and arbitrary metrics are not compared.
    pub fn mismatches(&mut self, record: &Record, tolerance: f64) -> Result<Vec<String>> {
        let experiment = self.experiment;
        let slot = experiment.slots.iter().find(|slot| slot.cell.identity == record.cell);
        let slot = slot.ok_or_else(|| self.no_data(format!("it has no cell {}", record.cell)))?;
        slot.cell
            .data
            .source
            .fingerprint(self.context)
            .map_err(|failure| self.no_data(failure.to_string()))?;
        let name = describe(experiment, &slot.point);
        let now = self
            .runner
            .run(record.trial, &[Job { cell: record.cell.clone(), name: name.clone() }])?;

        let place = format!("{name}, trial {}", record.trial);
        if now.status != record.status {
            let (stored, found) = (record.status.as_str(), now.status.as_str());
            return Ok(vec![format!(
                "{place}: it was {stored}, and is now {found}. {}",
                now.message.unwrap_or_default()
            )]);
        }
        let method = experiment.methods.iter().find(|method| method.name == slot.point["method"]);
        let is_arbitrary = |name: &str| {
            method.is_some_and(|method| method.arbitrary.iter().any(|own| own == name))
        };
        let mut found = Vec::new();
        for metric in
            experiment.metrics.iter().filter(|own| !own.is_timed() && !is_arbitrary(own.name))
        {
            if let Some((stored, now)) =
                record.metrics.get(metric.name).zip(now.metrics.get(metric.name))
            {
                found.extend(
                    difference(stored, now, tolerance)
                        .map(|how| format!("{place}: {} {how}", metric.name)),
                );
            }
        }
        Ok(found)
    }

    fn no_data(&self, reason: String) -> Error {
        Error::NoData { experiment: self.experiment.name.clone(), reason }
    }
}

/// The first number that differs. A curve's numbers are held against its largest.
fn difference(stored: &[Reading], now: &[Reading], tolerance: f64) -> Option<String> {
    let lists = |readings: &[Reading]| -> Vec<Vec<f64>> {
        let each = readings.iter().flat_map(|own| {
            let (xs, ys) = own.series.iter().copied().unzip();
            [Vec::from_iter(own.value), xs, ys]
        });
        each.collect()
    };
    let (stored, now) = (lists(stored), lists(now));
    if !stored.iter().map(Vec::len).eq(now.iter().map(Vec::len)) {
        return Some("has another number of values than is stored".into());
    }
    stored.iter().zip(&now).find_map(|(stored, now)| {
        let size = stored.iter().fold(0.0, |most, value| value.abs().max(most));
        let (stored, now) =
            stored.iter().zip(now).find(|(a, b)| (*a - *b).abs() > FLOOR + tolerance * size)?;
        Some(format!("is stored as {stored}, and comes out as {now}"))
    })
}
