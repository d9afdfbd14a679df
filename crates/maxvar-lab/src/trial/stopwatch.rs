//! The clock that runs while a solver does.

use std::ops::ControlFlow;
use std::time::Instant;

use maxvar::solvers::Host;
use maxvar::{Observer, Progress, TruncatedSvd, View};

use crate::common::error::Failure;
use crate::metrics::{Metric, Setup};

/// Times a solver, and stands still while the metrics look at an iterate.
pub(crate) struct Stopwatch<'a> {
    setup: Setup<'a>,
    probes: &'a mut [Box<dyn Metric>],
    began: Instant,
    charged: f64,
    adjustment: f64,
    paused_at: Option<f64>,
    failure: Option<Failure>,
    remark: Option<String>,
}

impl<'a> Stopwatch<'a> {
    /// Starts at `charged`, the seconds of a warm start.
    pub(crate) fn start(setup: Setup<'a>, probes: &'a mut [Box<dyn Metric>], charged: f64) -> Self {
        Self {
            setup,
            probes,
            began: Instant::now(),
            charged,
            adjustment: charged,
            paused_at: None,
            failure: None,
            remark: None,
        }
    }

    fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64() + self.adjustment
    }

    /// Goes by a method's own clock, which has run for these `seconds`.
    pub(super) fn set(&mut self, seconds: f64) {
        self.paused_at = Some(self.charged + seconds);
    }

    /// The seconds in all and the solver's remark, unless a metric failed.
    pub(crate) fn stop(self) -> Result<(f64, Option<String>), Failure> {
        let seconds = self.paused_at.unwrap_or_else(|| self.seconds());
        self.failure.map_or(Ok((seconds, self.remark)), Err)
    }
}

impl Observer for Stopwatch<'_> {
    fn observe(&mut self, progress: Progress<'_>) -> ControlFlow<()> {
        let seconds = self.paused_at.take().unwrap_or_else(|| self.seconds());
        self.failure = self
            .probes
            .iter_mut()
            .try_for_each(|probe| probe.observe(&self.setup, progress, seconds))
            .err();
        self.adjustment -= self.seconds() - seconds;
        if self.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn pause(&mut self) {
        self.paused_at = Some(self.seconds());
    }
}

impl Host for Stopwatch<'_> {
    fn is_watching(&self) -> bool {
        self.probes.iter().any(|probe| probe.watches())
    }

    fn remark(&mut self, text: String) {
        self.remark = Some(text);
    }

    fn factors(&mut self, _: &[View], rank: usize) -> Result<Vec<TruncatedSvd>, Failure> {
        let began = Instant::now();
        let (factors, seconds) = self.setup.data.factors(rank)?;
        self.adjustment += seconds - began.elapsed().as_secs_f64();
        Ok(factors)
    }
}
