//! Working through a sweep's queue in one lane or several.

use std::panic::resume_unwind;
use std::sync::mpsc;

use super::lane::{Lane, News, Queue};
use super::plan::Planned;
use super::tracker::{Event, Tracker};
use super::{Sweep, Work};
use crate::common::environment::Environment;
use crate::common::error::Result;
use crate::stored::Results;
use crate::worker::ALLOWANCE;

impl Sweep {
    /// Runs the queue, storing each trial as it ends.
    pub fn run(mut self, notify: &mut dyn FnMut(Event<'_>)) -> Result<Results> {
        let forecast = std::mem::take(&mut self.forecast);
        let mut environment = self.environment.clone();
        if self.is_side_by_side() {
            environment.machine.threads = 1;
        }
        let mut tracker = Tracker::new(&self, forecast, notify);
        self.drain(&environment, &mut |news| tracker.hear(news))?;

        let Tracker { fresh, computed, .. } = tracker;
        self.records.extend(fresh.into_iter().map(|new| ((new.cell.clone(), new.trial), new)));
        let results = Results::gather(self.experiment, |cell, trials| {
            let record = |trial| self.records.get(&(cell.to_owned(), trial)).cloned();
            Ok((1..=trials).filter_map(record).collect())
        })?;
        Ok(Results { computed, reused: self.records.len() - computed, ..results })
    }

    /// How many trials run at once: one, or as many as the threads and the memory allow.
    #[doc(hidden)]
    pub fn lanes(&self) -> usize {
        if !self.is_side_by_side() {
            return 1;
        }
        let largest = self.queue.iter().map(|work| work.bytes).fold(0.0, f64::max);
        let room = (self.environment.memory_budget / (largest + ALLOWANCE)) as usize;
        self.environment.machine.threads.min(room).min(self.queue.len()).max(1)
    }

    /// Overrules the experiment's `side_by_side`.
    #[doc(hidden)]
    pub fn keep_to_one_lane(&mut self) {
        self.experiment.side_by_side = false;
    }

    /// Trials in one process would share its threads and its count of memory.
    fn is_side_by_side(&self) -> bool {
        self.experiment.side_by_side && self.environment.worker.is_some()
    }

    pub(super) fn cells_of(&self, work: &Work) -> impl Iterator<Item = &Planned> {
        work.cells.iter().map(|&at| &self.groups[work.group][at])
    }

    /// `hear` is called on this thread alone.
    fn drain<'a>(
        &'a self,
        environment: &'a Environment,
        hear: &mut dyn FnMut(News<'a>),
    ) -> Result<()> {
        let queue = &Queue::new(&self.queue);
        if self.lanes() == 1 {
            return Lane::new(self, environment, hear).drain(queue);
        }
        std::thread::scope(|scope| {
            let (sender, inbox) = mpsc::channel();
            let mut lanes = Vec::new();
            for _ in 0..self.lanes() {
                let sender = sender.clone();
                let mut tell = move |news| drop(sender.send(news));
                lanes.push(
                    scope.spawn(move || Lane::new(self, environment, &mut tell).drain(queue)),
                );
            }
            drop(sender);
            inbox.into_iter().for_each(hear);
            lanes.into_iter().try_for_each(|lane| lane.join().unwrap_or_else(|p| resume_unwind(p)))
        })
    }
}
