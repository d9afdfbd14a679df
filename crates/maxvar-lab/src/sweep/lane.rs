//! One worker's share of a sweep, beside other lanes and any other runner in the same folder.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::plan::Planned;
use super::{Sweep, Work};
use crate::common::environment::Environment;
use crate::common::error::Result;
use crate::stored::record::Record;
use crate::trial::Job;
use crate::worker::Runner;

/// What a lane tells its sweep.
pub(super) enum News<'a> {
    Started { planned: &'a Planned, trial: usize },
    Finished { planned: &'a Planned, record: Box<Record>, fate: Fate },
    DiskFull,
}

/// What became of a finished trial's record.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Stored,
    StoredByAnotherRunner,
    /// It is a forced rerun that failed, which must not cost the readings that were there.
    Dropped,
}

/// The work that no lane has taken yet.
pub(super) struct Queue<'a>(Mutex<VecDeque<Turn<'a>>>);

struct Turn<'a> {
    work: &'a Work,
    /// Whether another runner had it at its last turn, and is now to be waited for.
    waits: bool,
}

impl<'a> Queue<'a> {
    pub(super) fn new(work: &'a [Work]) -> Self {
        Self(Mutex::new(work.iter().map(|work| Turn { work, waits: false }).collect()))
    }

    fn turns(&self) -> MutexGuard<'_, VecDeque<Turn<'a>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next(&self) -> Option<Turn<'a>> {
        self.turns().pop_front()
    }
}

pub(super) struct Lane<'a, 'tell> {
    sweep: &'a Sweep,
    environment: &'a Environment,
    runner: Runner<'a>,
    tell: &'tell mut dyn FnMut(News<'a>),
}

impl<'a, 'tell> Lane<'a, 'tell> {
    pub(super) fn new(
        sweep: &'a Sweep,
        environment: &'a Environment,
        tell: &'tell mut dyn FnMut(News<'a>),
    ) -> Self {
        let runner = Runner::new(&sweep.experiment, environment, &sweep.folder);
        Self { sweep, environment, runner, tell }
    }

    /// Works until `queue` is empty. An error empties it, so that the other lanes stop too.
    pub(super) fn drain(mut self, queue: &Queue<'a>) -> Result<()> {
        while let Some(turn) = queue.next() {
            self.take(turn, queue).inspect_err(|_| queue.turns().clear())?;
        }
        Ok(())
    }

    /// Work that another runner has claimed goes to the back.
    fn take(&mut self, Turn { work, waits }: Turn<'a>, queue: &Queue<'a>) -> Result<()> {
        match self.sweep.store.claim(&work.name, waits)? {
            Some(_claim) => self.work(work)?,
            None => queue.turns().push_back(Turn { work, waits: true }),
        }
        Ok(())
    }

    fn work(&mut self, work: &Work) -> Result<()> {
        let sweep = self.sweep;
        let mut due = Vec::new();
        for planned in sweep.cells_of(work) {
            let cell = &planned.cell.identity;
            let stored = sweep.best(planned, sweep.store.load(cell, work.trial)?);
            let known = sweep.records.get(&(cell.clone(), work.trial));
            match stored.filter(|stored| Some(stored) != known) {
                Some(record) => self.finish(planned, record, Fate::StoredByAnotherRunner),
                None => due.push(planned),
            }
        }
        let job = |planned: &&Planned| Job {
            cell: planned.cell.identity.clone(),
            name: planned.name.clone(),
        };
        let jobs: Vec<Job> = due.iter().map(job).collect();
        for (done, planned) in due.into_iter().enumerate() {
            let record = self.compute(planned, work.trial, &jobs[done..])?;
            let known = sweep.records.get(&(record.cell.clone(), work.trial));
            if known.is_some_and(|old| old.status.is_measured()) && !record.status.is_measured() {
                self.finish(planned, record, Fate::Dropped);
            } else {
                sweep.store.save(&record, &mut || (self.tell)(News::DiskFull))?;
                self.finish(planned, record, Fate::Stored);
            }
        }
        Ok(())
    }

    fn compute(&mut self, planned: &'a Planned, trial: usize, jobs: &[Job]) -> Result<Record> {
        (self.tell)(News::Started { planned, trial });
        let began = Instant::now();
        let mut ending = self.runner.run(trial, jobs)?;
        for metric in &self.sweep.experiment.metrics {
            ending.metrics.entry(metric.name.into()).or_default();
        }
        let behaviour = planned.behaviour.shortened();
        Ok(Record {
            format_version: Record::FORMAT_VERSION,
            cell: planned.cell.identity.clone(),
            inputs: planned.inputs.clone(),
            behaviour: behaviour.method,
            data_behaviour: behaviour.data,
            metric_behaviour: behaviour.metrics,
            trial,
            status: ending.status,
            metrics: ending.metrics,
            message: ending.message,
            elapsed: (began.elapsed().as_secs_f64() * 1e4).round() / 1e4,
            machine: self.environment.machine.clone(),
        })
    }

    fn finish(&mut self, planned: &'a Planned, record: Record, fate: Fate) {
        (self.tell)(News::Finished { planned, record: Box::new(record), fate });
    }
}
