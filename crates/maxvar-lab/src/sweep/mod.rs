//! A *sweep* runs what is left of an experiment, given the trials that are stored. Trials run in a
//! child process, with all first trials before any second one, and each is stored atomically as it
//! ends.
//!
//! | Event | Result |
//! | --- | --- |
//! | The solver reaches its limit | The status is `iteration-limit` (‡), and the readings count. |
//! | The estimate passes the memory budget | The status is `out-of-memory` (†), which is no failure. A larger budget runs the cell. |
//! | The time limit passes | The status is `timeout`. A longer limit runs the trial again. |
//! | A trial passes the budget by 0.3 GB, or the system kills it | The status is `killed`. |
//! | An error, a panic or a crash | The status is `failed`, with the message. |
//! | The sweep is killed, or a record is damaged | The trial runs again. `report` gives whole tables with fewer trials. |
//! | The disk is full | The sweep holds its trial, and waits up to 10 minutes for room. |
//! | Two runners share a folder | They share the work through file locks. Without locks, work may be done twice but counts once. |
//!
//! After a failure the sweep goes on, and exits with 1. A failing claim is no failure. A forced
//! rerun that fails keeps the readings that were there.

mod current;
mod filter;
mod forecast;
mod lane;
mod plan;
mod recompute;
mod run;
mod tracker;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
pub use recompute::Recomputer;
pub use tracker::Event;

use self::forecast::Forecast;
use self::plan::Planned;
use crate::common::environment::Environment;
use crate::common::error::Result;
use crate::experiment::Experiment;
use crate::stored::Store;
use crate::stored::record::Record;

/// An experiment whose data has been found and whose stored trials have been read.
pub struct Sweep {
    experiment: Experiment,
    environment: Environment,
    folder: PathBuf,
    store: Store,
    groups: IndexMap<String, Vec<Planned>>,
    /// The stored trials that still hold, by cell and trial.
    records: HashMap<(String, usize), Record>,
    forecast: Forecast,
    tally: Tally,
    queue: Vec<Work>,
}

/// An experiment's trials, by what is stored of them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Measured, or too large for the memory budget.
    pub done: usize,
    /// Ended in a failure.
    pub failed: usize,
    /// From other input files or other code, or without a metric that is now asked for.
    pub stale: usize,
    /// Not stored.
    pub missing: usize,
}

/// One trial of the cells that share its data, as far as they are to be run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Work {
    /// The same in every process that reads the experiment.
    pub name: String,
    /// Its place among all the experiment's work, done or not. Neighbours have different data.
    pub place: usize,
    /// An estimate of its time.
    pub seconds: f64,
    /// Whether that comes from stored trials of its cells, and not from their size.
    pub is_timed: bool,
    /// An estimate of its memory.
    pub bytes: f64,
    group: usize,
    trial: usize,
    cells: Vec<usize>,
    /// Those cells' identities.
    identities: Vec<String>,
}

impl Work {
    /// The number of trials in it: one per cell.
    pub fn trials(&self) -> usize {
        self.cells.len()
    }

    /// A name for each of them, which is the same in every process.
    pub fn trial_names(&self) -> impl Iterator<Item = String> {
        self.identities.iter().map(|cell| format!("{}:{cell}", self.name))
    }
}

impl Sweep {
    /// Prepares `experiment` to store its trials under `folder`, usually `results/PROFILE`.
    pub fn new(experiment: Experiment, folder: &Path, environment: &Environment) -> Result<Self> {
        let mut sweep = Self {
            groups: plan::groups(&experiment, environment, folder)?,
            store: Store::open(folder, &experiment)?,
            experiment,
            environment: environment.clone(),
            folder: folder.to_owned(),
            records: HashMap::new(),
            forecast: Forecast::default(),
            tally: Tally::default(),
            queue: Vec::new(),
        };
        sweep.read_store()?;
        // Breadth first, so that a sweep that is stopped has whole tables with fewer trials.
        let groups = 0..sweep.groups.len();
        let all = (1..=sweep.experiment.trials)
            .flat_map(|trial| groups.clone().map(move |group| (group, trial)));
        sweep.queue = all.filter_map(|(group, trial)| sweep.work(group, trial)).collect();
        Ok(sweep)
    }

    fn read_store(&mut self) -> Result<()> {
        for planned in self.groups.values().flatten() {
            for trial in 1..=planned.trials {
                let stored = self.store.load(&planned.cell.identity, trial)?;
                let measured = stored.iter().find(|record| record.status.is_measured());
                if let Some(record) = measured {
                    self.forecast.add(planned, record.elapsed);
                }
                let is_stale = measured.is_some();
                let current = self.best(planned, stored);
                *match &current {
                    Some(record) if record.status.is_failure() => &mut self.tally.failed,
                    Some(_) => &mut self.tally.done,
                    None if is_stale => &mut self.tally.stale,
                    None => &mut self.tally.missing,
                } += 1;
                self.records.extend(current.map(|record| ((record.cell.clone(), trial), record)));
            }
        }
        Ok(())
    }

    /// The first of `stored` that still holds, preferring one with readings.
    fn best(&self, planned: &Planned, mut stored: Vec<Record>) -> Option<Record> {
        stored.retain(|record| planned.is_current(record, &self.experiment, &self.environment));
        stored.into_iter().min_by_key(|record| !record.status.is_measured())
    }

    fn work(&self, group: usize, trial: usize) -> Option<Work> {
        let (all, environment) = (&self.groups[group], &self.environment);
        let is_due = |planned: &Planned| {
            let stored = self.records.get(&(planned.cell.identity.clone(), trial));
            let chosen = |point| environment.only.iter().all(|only| only.allows(point, trial));
            trial <= planned.trials
                && planned.points.iter().any(chosen)
                && stored.is_none_or(|record| {
                    environment.force || environment.retry_failed && record.status.is_failure()
                })
        };
        self.work_of(group, trial, (0..all.len()).filter(|&at| is_due(&all[at])).collect())
    }

    fn work_of(&self, group: usize, trial: usize, cells: Vec<usize>) -> Option<Work> {
        let (data, all) = self.groups.get_index(group)?;
        let running = cells.iter().map(|&at| &all[at]).filter(|planned| self.fits(planned));
        let count = self.groups.len();
        (!cells.is_empty()).then(|| Work {
            name: format!("{}-{data}-{trial}", self.experiment.name),
            place: (trial - 1) * count + (group + trial) % count,
            seconds: running.clone().map(|planned| self.forecast.seconds(planned)).sum(),
            is_timed: running.clone().all(|planned| self.forecast.is_timed(planned)),
            bytes: running.map(|planned| planned.size.in_all).fold(0.0, f64::max),
            group,
            trial,
            identities: cells.iter().map(|&at| all[at].cell.identity.clone()).collect(),
            cells: cells.clone(),
        })
    }

    fn fits(&self, planned: &Planned) -> bool {
        planned.bytes.is_none_or(|bytes| bytes <= self.environment.memory_budget)
    }

    /// What it runs.
    pub fn experiment(&self) -> &Experiment {
        &self.experiment
    }

    /// What the folder held when the sweep was made.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// What [`Self::run`] will do, in order.
    #[doc(hidden)]
    pub fn queue(&self) -> &[Work] {
        &self.queue
    }

    /// Leaves the work that `keep` refuses to another process.
    #[doc(hidden)]
    pub fn retain(&mut self, keep: impl FnMut(&Work) -> bool) {
        self.queue.retain(keep);
    }

    /// Keeps the trials that are among `names`, or else those that are not. A [`Work::name`] stands
    /// for all its [trials](Work::trial_names).
    #[doc(hidden)]
    pub fn retain_named(&mut self, names: &HashSet<String>, are_among: bool) {
        let remaining = |work: &Work| {
            let stays = |(_, name): &(&usize, String)| {
                (names.contains(name) || names.contains(&work.name)) == are_among
            };
            let cells = work.cells.iter().zip(work.trial_names()).filter(stays).map(|(&at, _)| at);
            self.work_of(work.group, work.trial, cells.collect())
        };
        self.queue = self.queue.iter().filter_map(remaining).collect();
    }
}
