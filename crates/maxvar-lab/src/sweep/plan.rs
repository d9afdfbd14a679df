//! The distinct cells of an experiment, with what decides whether their stored trials still hold.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;

use super::current::Current;
use super::forecast::Size;
use crate::behaviour::Behaviour;
use crate::cell::Cell;
use crate::common::environment::Environment;
use crate::common::error::{Error, Result};
use crate::common::files::digest;
use crate::experiment::{Experiment, Point, Slot};
use crate::stored::record::{Record, Status};

pub(super) struct Planned {
    pub cell: Arc<Cell>,
    /// The grid points that it stands for.
    pub points: Vec<Point>,
    /// The most that any of them asks for.
    pub trials: usize,
    /// The method and the axis values, in words.
    pub name: String,
    /// Stands for the files of its data and of its side information.
    pub inputs: String,
    pub behaviour: Behaviour,
    /// The memory estimate, if the views' sizes are known without loading them.
    pub bytes: Option<f64>,
    /// The same for guesses and requests, from the input files if need be.
    pub size: Size,
}

impl Planned {
    /// Whether running the trial again would give `record`, but for chance failures.
    pub(super) fn is_current(
        &self,
        record: &Record,
        experiment: &Experiment,
        environment: &Environment,
    ) -> bool {
        let metrics = &experiment.metrics;
        let has_all = metrics.iter().all(|metric| record.metrics.contains_key(metric.name));
        let had_the_time = |limit: Duration| limit.as_secs_f64() <= record.elapsed;
        record.agrees(&self.inputs, &self.behaviour)
            && has_all
            && match record.status {
                Status::Ok | Status::IterationLimit => true,
                Status::OutOfMemory => {
                    self.bytes.is_some_and(|bytes| bytes > environment.memory_budget)
                }
                Status::Timeout => environment.time_limit.is_some_and(had_the_time),
                // A metric that is no longer asked for may have been the cause.
                Status::Killed | Status::Failed => record.metrics.len() == metrics.len(),
            }
    }
}

/// The cells under a digest of their data, each after those that it needs.
pub(super) fn groups(
    experiment: &Experiment,
    environment: &Environment,
    results: &Path,
) -> Result<IndexMap<String, Vec<Planned>>> {
    let mut current = Current::new(experiment, environment, results)?;
    let context = current.context;
    let (mut groups, mut read): (IndexMap<String, Vec<Planned>>, _) =
        (IndexMap::new(), HashMap::new());
    for Slot { point, cell, trials, .. } in &experiment.slots {
        let group = groups.entry(digest(&cell.data.settings.to_string())).or_default();
        if let Some(planned) = group.iter_mut().find(|other| other.cell.identity == cell.identity) {
            planned.points.push(point.clone());
            planned.trials = planned.trials.max(*trials);
            continue;
        }
        let source = &cell.data.source;
        let no_data =
            |reason: String| Error::NoData { experiment: experiment.name.clone(), reason };
        let mut inputs = current.data_inputs(cell).map_err(no_data)?;
        inputs += &cell.fingerprint(context).map_err(|failure| no_data(failure.to_string()))?;
        let size = match source.shapes() {
            Some(shapes) => Size::of(cell, &shapes, 0.0),
            None => {
                let shapes = read
                    .entry(cell.data.settings.to_string())
                    .or_insert_with(|| source.measure(context));
                // The files, the tables and their split.
                shapes.as_ref().map_or(Size::UNKNOWN, |shapes| Size::of(cell, shapes, 3.0))
            }
        };
        group.push(Planned {
            size,
            cell: cell.clone(),
            points: vec![point.clone()],
            trials: *trials,
            name: describe(experiment, point),
            inputs,
            behaviour: current.behaviour(cell)?,
            bytes: source.shapes().map(|shapes| cell.bytes(&shapes)),
        });
    }
    groups.values_mut().for_each(|group| group.sort_by_key(|planned| depth(&planned.cell)));
    Ok(groups)
}

fn depth(cell: &Cell) -> usize {
    cell.needs().map(|needed| 1 + depth(needed)).max().unwrap_or(0)
}

/// Of axes that are zipped together, only the first is named.
pub(super) fn describe(experiment: &Experiment, point: &Point) -> String {
    let leaders = experiment.axes.chunk_by(|a, b| a.group == b.group).map(|axes| &axes[0].name);
    leaders.fold(point["method"].clone(), |text, axis| format!("{text} {axis}={}", point[axis]))
}
