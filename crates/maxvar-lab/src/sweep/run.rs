//! Working through a sweep's queue in one lane or several, and keeping track of it.

use std::collections::HashMap;
use std::panic::resume_unwind;
use std::sync::mpsc;

use super::forecast::Forecast;
use super::lane::{Fate, Lane, News, Queue};
use super::plan::Planned;
use super::{Sweep, Work};
use crate::worker::ALLOWANCE;
use crate::{Environment, Record, Result, Results};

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

/// Gathers what the lanes tell, and passes it on with the time that is left.
struct Tracker<'a, 'notify> {
    forecast: Forecast,
    lanes: usize,
    /// By the identity of each cell that fits in memory.
    left: HashMap<&'a str, Left<'a>>,
    fresh: Vec<Record>,
    computed: usize,
    notify: &'notify mut dyn FnMut(Event<'_>),
}

/// The trials of a cell that are still to come.
struct Left<'a> {
    planned: &'a Planned,
    trials: usize,
}

impl<'a, 'notify> Tracker<'a, 'notify> {
    fn new(
        sweep: &'a Sweep,
        forecast: Forecast,
        notify: &'notify mut dyn FnMut(Event<'_>),
    ) -> Self {
        let mut left = HashMap::new();
        let due = sweep.queue.iter().flat_map(|work| sweep.cells_of(work));
        for planned in due.filter(|planned| sweep.fits(planned)) {
            left.entry(planned.cell.identity.as_str())
                .or_insert(Left { planned, trials: 0 })
                .trials += 1;
        }
        Self { forecast, lanes: sweep.lanes(), left, fresh: Vec::new(), computed: 0, notify }
    }

    fn hear(&mut self, news: News<'_>) {
        match news {
            News::Started { planned, trial } => {
                (self.notify)(Event::Started { cell: &planned.name, trial });
            }
            News::Finished { planned, record, fate } => self.finish(planned, *record, fate),
            News::DiskFull => (self.notify)(Event::DiskFull),
        }
    }

    fn finish(&mut self, planned: &Planned, record: Record, fate: Fate) {
        if record.status.is_measured() {
            self.forecast.add(planned, record.elapsed);
        }
        if let Some(left) = self.left.get_mut(planned.cell.identity.as_str()) {
            left.trials -= 1;
        }
        let seconds = |left: &Left<'_>| left.trials as f64 * self.forecast.seconds(left.planned);
        let seconds_left = self.left.values().map(seconds).sum::<f64>() / self.lanes as f64;
        (self.notify)(Event::Finished { cell: &planned.name, record: &record, seconds_left });
        if fate == Fate::Stored {
            self.computed += 1;
        }
        if fate != Fate::Dropped {
            self.fresh.push(record);
        }
    }
}
