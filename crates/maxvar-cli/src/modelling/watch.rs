//! A fit's progress, and Ctrl-C.

use std::mem::{Discriminant, discriminant};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use maxvar_model::Event;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::progress::bar;
use crate::stop::{Stop, log};

/// The least time between two lines of a log about the same stage.
const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub(super) struct Watch {
    bar: ProgressBar,
    interrupted: Arc<AtomicBool>,
    /// The stage last logged, and when.
    logged: Option<(Discriminant<Event>, Instant)>,
}

impl Watch {
    /// From here on, one Ctrl-C stops the fit at its next iterate, and a second ends the program.
    pub(super) fn new() -> Result<Self, Stop> {
        let interrupted = Arc::new(AtomicBool::new(false));
        flag::register_conditional_default(SIGINT, interrupted.clone())
            .and_then(|_| flag::register(SIGINT, interrupted.clone()))
            .map_err(Stop::failed)?;
        let bar = bar("{spinner} {elapsed} {wide_msg}", 0).with_message("preparing");
        bar.enable_steady_tick(Duration::from_millis(200));
        Ok(Self { bar, interrupted, logged: None })
    }

    pub(super) fn show(&mut self, event: Event) -> ControlFlow<()> {
        let stage = discriminant(&event);
        if !self.bar.is_hidden() {
            self.bar.set_message(event.describe());
        } else if self
            .logged
            .is_none_or(|(last, when)| last != stage || when.elapsed() >= LOG_INTERVAL)
        {
            log(&event.describe());
            self.logged = Some((stage, Instant::now()));
        }
        if self.interrupted.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub(super) fn finish(self) {
        self.bar.finish_and_clear();
    }
}
