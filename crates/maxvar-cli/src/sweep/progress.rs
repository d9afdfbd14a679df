//! A bar on a terminal, and plain lines in a log.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar};
use maxvar_lab::internal::Work;
use maxvar_lab::{Event, Sweep};

use crate::progress::bar;
use crate::stop::log;

/// The least time between two lines of a log.
const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub(crate) struct Progress {
    name: String,
    bar: ProgressBar,
    left: String,
    logged: Instant,
    /// The cells that have had a warning, so that their other trials do not repeat it.
    warned: HashSet<String>,
    failed: bool,
}

impl Progress {
    pub(crate) fn new(sweep: &Sweep) -> Self {
        let (name, total) = (
            sweep.experiment().name.clone(),
            sweep.queue().iter().map(Work::trials).sum::<usize>(),
        );
        let bar = bar("{prefix} [{bar:24}] {pos}/{len} {elapsed} {wide_msg}", total as u64)
            .with_prefix(name.clone());
        if bar.is_hidden() {
            log(&format!("{name}: {total} trials to run"));
        } else {
            bar.enable_steady_tick(Duration::from_secs(1));
        }
        Self {
            name,
            bar,
            left: String::new(),
            logged: Instant::now(),
            warned: HashSet::new(),
            failed: false,
        }
    }

    pub(crate) fn show(&mut self, event: Event<'_>) {
        match event {
            Event::Started { cell, trial } => {
                self.bar.set_message(format!("{}{cell}, trial {trial}", self.left))
            }
            Event::Finished { cell, record, seconds_left } => {
                self.bar.inc(1);
                self.failed |= record.status.is_failure();
                self.left = format!(
                    "about {} left; ",
                    HumanDuration(Duration::try_from_secs_f64(seconds_left).unwrap_or_default())
                );
                if let Some(message) = &record.message
                    && self.warned.insert(format!("{cell} {}", record.status.as_str()))
                {
                    let kind = if record.status.is_measured() {
                        String::new()
                    } else {
                        format!("{}: ", record.status.as_str())
                    };
                    self.bar.suspend(|| {
                        log(&format!(
                            "{}: {cell}, trial {}: {kind}{message}",
                            self.name, record.trial
                        ))
                    });
                }
                if self.bar.is_hidden() && self.logged.elapsed() >= LOG_INTERVAL {
                    let (done, total) =
                        (self.bar.position(), self.bar.length().unwrap_or_default());
                    log(&format!(
                        "{}: {done}/{total}, {}{cell}, trial {} took {:.1} s",
                        self.name, self.left, record.trial, record.elapsed
                    ));
                    self.logged = Instant::now();
                }
            }
            Event::DiskFull => self.bar.suspend(|| {
                log("the disk is full; free some space within 10 minutes, and nothing is lost")
            }),
            _ => {}
        }
    }

    /// Returns whether any trial failed.
    pub(crate) fn finish(self) -> bool {
        self.bar.finish_and_clear();
        log(&format!("{}: done in {:.1} s", self.name, self.bar.elapsed().as_secs_f64()));
        self.failed
    }
}
