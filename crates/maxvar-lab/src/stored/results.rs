//! An experiment with its trials, ready for a report.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::{Store, trial_file};
use crate::common::error::Result;
use crate::common::files::write_atomically;
use crate::experiment::{Experiment, Point, Slot};
use crate::stored::record::Record;

/// An experiment with the trials that each cell has so far.
#[derive(Debug)]
#[non_exhaustive]
pub struct Results {
    /// What was run.
    pub experiment: Experiment,
    /// Method by method, and within a method in the grid's order.
    pub cells: Vec<CellResults>,
    /// How many trials this sweep computed.
    pub computed: usize,
    /// How many it found stored.
    pub reused: usize,
}

/// The trials of one method at one grid point.
#[derive(Debug)]
#[non_exhaustive]
pub struct CellResults {
    /// The method and the axis values.
    pub point: Point,
    /// Whether data and method are exactly those of the `paper` profile.
    pub as_published: bool,
    /// How many trials it is to have.
    pub trials: usize,
    /// In order of their numbers. Those that have not run are missing.
    pub records: Vec<Record>,
    /// Its source's [overlap](crate::sources::Source::overlap).
    pub overlap: f64,
    /// Whether [`Results::mark_stale`] found that its trials would not come out so today.
    pub is_stale: bool,
}

impl Results {
    pub(crate) fn gather(
        experiment: Experiment,
        mut records: impl FnMut(&str, usize) -> Result<Vec<Record>>,
    ) -> Result<Self> {
        // A source may read its files for this, so each is asked once.
        let mut overlaps = HashMap::new();
        let collect = |slot: &Slot| {
            let Slot { trials, as_published, .. } = *slot;
            let records = records(&slot.cell.identity, trials)?;
            let data = &slot.cell.data;
            let known = overlaps.entry(data.settings.to_string());
            let overlap = *known.or_insert_with(|| data.source.overlap(&experiment.folder));
            let point = slot.point.clone();
            Ok(CellResults { point, as_published, trials, records, overlap, is_stale: false })
        };
        let cells = experiment.slots.iter().map(collect).collect::<Result<_>>()?;
        Ok(Self { experiment, cells, computed: 0, reused: 0 })
    }

    /// What `folder` holds of `experiment`. It needs no data, and runs nothing.
    pub fn stored(experiment: Experiment, folder: &Path) -> Result<Self> {
        let store = Store::open(folder, &experiment)?;
        Self::gather(experiment, |cell, trials| {
            let mut records: Vec<Record> = Vec::new();
            for trial in 1..=trials {
                // A rerun begins with the first trial, so those unlike it are from before.
                let fits = |record: &Record| {
                    records
                        .first()
                        .is_none_or(|first| record.agrees(&first.inputs, &first.whole_behaviour()))
                };
                records.extend(store.load(cell, trial)?.into_iter().find(fits));
            }
            Ok(records)
        })
    }

    /// Its cells, each at its [reduced](Experiment::reduced) point, and only once there.
    pub fn distinct(&self) -> Vec<(Point, &CellResults)> {
        let mut seen = HashSet::new();
        let each = self.cells.iter().map(|cell| (self.experiment.reduced(&cell.point), cell));
        each.filter(|(point, _)| seen.insert(point.clone())).collect()
    }

    /// Whether no cell has a trial.
    pub fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| cell.records.is_empty())
    }

    /// Writes `NAME.trials.csv`, from which [`Self::stored`] and a sweep get every trial back.
    pub fn write_trials(&self, folder: &Path) -> Result<()> {
        let records = self.cells.iter().flat_map(|cell| &cell.records);
        let kept = records.map(|record| (record.cell.clone(), record.trial)).collect();
        Store::open(folder, &self.experiment)?.rescue_all_but(&kept)?;
        let path = folder.join(format!("{}.trials.csv", self.experiment.name));
        write_atomically(&path, |out| Ok(trial_file::write(self, out)?))
    }
}
