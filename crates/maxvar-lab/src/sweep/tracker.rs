//! The progress of a sweep under way.

use std::collections::HashMap;

use super::Sweep;
use super::forecast::Forecast;
use super::lane::{Fate, News};
use super::plan::Planned;
use crate::stored::record::Record;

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

/// Gathers what the lanes tell, and passes it on with the time that is left.
pub(super) struct Tracker<'a, 'notify> {
    forecast: Forecast,
    lanes: usize,
    /// By the identity of each cell that fits in memory.
    left: HashMap<&'a str, Left<'a>>,
    pub fresh: Vec<Record>,
    pub computed: usize,
    notify: &'notify mut dyn FnMut(Event<'_>),
}

/// The trials of a cell that are still to come.
struct Left<'a> {
    planned: &'a Planned,
    trials: usize,
}

impl<'a, 'notify> Tracker<'a, 'notify> {
    pub(super) fn new(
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

    pub(super) fn hear(&mut self, news: News<'_>) {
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
