//! Working through a sweep's queue, beside any other runner in the same folder.

use std::collections::{HashMap, VecDeque};
use std::time::Instant;

use super::forecast::Forecast;
use super::plan::Planned;
use super::{Sweep, Work};
use crate::trial::Job;
use crate::worker::Runner;
use crate::{Record, Result, Results};

/// What a sweep tells of its progress.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields' names say what they are")]
pub enum Event<'a> {
    /// A trial of a cell begins.
    Started { cell: &'a str, trial: usize },
    /// It has ended, here or in another runner. The time left is an estimate.
    Finished { cell: &'a str, record: &'a Record, seconds_left: f64 },
    /// The disk is full. The sweep holds the trial that has ended, and waits a while for room.
    DiskFull,
}

/// A sweep under way.
struct Run<'a> {
    sweep: &'a Sweep,
    runner: Runner<'a>,
    forecast: Forecast,
    /// By group and cell: the trials still to come.
    left: HashMap<(usize, usize), usize>,
    fresh: Vec<Record>,
    computed: usize,
    notify: &'a mut dyn FnMut(Event<'_>),
}

impl Sweep {
    /// Runs the queue, storing each trial as it ends.
    pub fn run(mut self, notify: &mut dyn FnMut(Event<'_>)) -> Result<Results> {
        let (forecast, mut left) = (std::mem::take(&mut self.forecast), HashMap::new());
        for work in &self.queue {
            work.cells.iter().for_each(|&at| *left.entry((work.group, at)).or_default() += 1);
        }
        let runner = Runner::new(&self.experiment, &self.environment, &self.folder);
        let mut run =
            Run { sweep: &self, runner, forecast, left, fresh: Vec::new(), computed: 0, notify };
        // Work that another runner has claimed goes to the back, to be waited for at the end.
        let mut queue: VecDeque<_> = self.queue.iter().map(|work| (work, false)).collect();
        while let Some((work, wait)) = queue.pop_front() {
            match self.store.claim(&work.name, wait)? {
                Some(_claim) => run.work(work)?,
                None => queue.push_back((work, true)),
            }
        }

        let Run { fresh, computed, runner, .. } = run;
        drop(runner);
        self.records.extend(fresh.into_iter().map(|new| ((new.cell.clone(), new.trial), new)));
        let results = Results::gather(self.experiment, |cell, trials| {
            let record = |trial| self.records.get(&(cell.to_owned(), trial)).cloned();
            Ok((1..=trials).filter_map(record).collect())
        })?;
        Ok(Results { computed, reused: self.records.len() - computed, ..results })
    }
}

impl Run<'_> {
    fn work(&mut self, work: &Work) -> Result<()> {
        let (sweep, mut due) = (self.sweep, Vec::new());
        let group = &sweep.groups[work.group];
        for &at in &work.cells {
            let (planned, cell) = (&group[at], &group[at].cell.identity);
            let stored = sweep.best(planned, sweep.store.load(cell, work.trial)?);
            let known = sweep.records.get(&(cell.clone(), work.trial));
            match stored.filter(|stored| Some(stored) != known) {
                Some(from_another_runner) => self.finish(work, at, from_another_runner),
                None => due.push(at),
            }
        }
        let job = |&at: &usize| Job {
            cell: group[at].cell.identity.clone(),
            name: group[at].name.clone(),
        };
        let jobs: Vec<Job> = due.iter().map(job).collect();
        for (done, &at) in due.iter().enumerate() {
            let record = self.compute(&group[at], work.trial, &jobs[done..])?;
            let known = sweep.records.get(&(record.cell.clone(), work.trial));
            // A forced rerun that fails must not cost the readings that were there.
            let earlier =
                known.filter(|old| old.status.is_measured() && !record.status.is_measured());
            if earlier.is_none() {
                sweep.store.save(&record, &mut || (self.notify)(Event::DiskFull))?;
                self.computed += 1;
            }
            self.finish(work, at, record);
            self.fresh.extend(earlier.cloned());
        }
        Ok(())
    }

    fn compute(&mut self, planned: &Planned, trial: usize, jobs: &[Job]) -> Result<Record> {
        (self.notify)(Event::Started { cell: &planned.name, trial });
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
            machine: self.sweep.environment.machine.clone(),
        })
    }

    fn finish(&mut self, work: &Work, at: usize, record: Record) {
        let groups = &self.sweep.groups;
        let planned = &groups[work.group][at];
        if record.status.is_measured() {
            self.forecast.add(planned, record.elapsed);
        }
        self.left.entry((work.group, at)).and_modify(|left| *left -= 1);
        let seconds_left = (self.left.iter())
            .map(|(&(group, at), &left)| (&groups[group][at], left as f64))
            .filter(|(planned, _)| self.sweep.fits(planned))
            .map(|(planned, left)| left * self.forecast.seconds(planned))
            .sum();
        (self.notify)(Event::Finished { cell: &planned.name, record: &record, seconds_left });
        self.fresh.push(record);
    }
}
