//! Cells that are the mean of others over an axis, trial by trial.

use indexmap::IndexMap;

use super::record::Record;
use super::{CellResults, Results};
use crate::experiment::{Axis, Point};
use crate::metrics::Reading;

impl Results {
    /// Those of the experiment's `mean_over`. A mean lacks each trial and each number that any of
    /// its cells lacks, and a method that is confined to some values of the axis has none.
    pub fn means(&self) -> Vec<CellResults> {
        let axes = Vec::from_iter(
            self.experiment
                .axes
                .iter()
                .filter(|axis| Some(axis.group) == self.experiment.mean_over),
        );
        let Some(count) = axes.first().map(|axis| axis.values.len() - 1) else { return Vec::new() };
        let mut alike: IndexMap<Point, Vec<&CellResults>> = IndexMap::new();
        for cell in &self.cells {
            let mut point = cell.point.clone();
            point.extend(axes.iter().map(|axis| (axis.name.clone(), Axis::MEAN.into())));
            alike.entry(point).or_default().push(cell);
        }
        alike.retain(|_, cells| cells.len() == count);
        let mean = |(point, cells): (Point, Vec<&CellResults>)| CellResults {
            point,
            as_published: cells.iter().all(|cell| cell.as_published),
            trials: cells.iter().map(|cell| cell.trials).min().unwrap_or(0),
            records: cells[0].records.iter().filter_map(|first| of_trial(first, &cells)).collect(),
            overlap: cells.iter().map(|cell| cell.overlap).fold(0.0, f64::max),
            is_stale: cells.iter().any(|cell| cell.is_stale),
        };
        alike.into_iter().map(mean).collect()
    }
}

fn of_trial(first: &Record, cells: &[&CellResults]) -> Option<Record> {
    let own =
        cells.iter().map(|cell| cell.records.iter().find(|record| record.trial == first.trial));
    let records: Vec<&Record> = own.collect::<Option<_>>()?;
    let mut mean = first.clone();
    mean.status = records.iter().map(|record| record.status).max()?;
    for (metric, readings) in &mut mean.metrics {
        let average = |reading: Reading| {
            let value = |record: &&Record| {
                record.metrics.get(metric)?.iter().find(|own| own.task == reading.task)?.value
            };
            let sum: f64 = records.iter().map(value).sum::<Option<f64>>()?;
            Some(Reading { task: reading.task, ..Reading::number(sum / records.len() as f64) })
        };
        *readings = std::mem::take(readings).into_iter().filter_map(average).collect();
    }
    Some(mean)
}
