//! The objective: at the end, and along the way.

use maxvar::Progress;

use super::{Form, Metric, Outcome, Reading, Setup, Trace};
use crate::common::error::Failure;
use crate::register_metric;

register_metric!("cost", "the objective, with the 1/2 and the regularizers", |outcome| Ok(Some(
    outcome.problem.cost(&outcome.fit.point)?
)));
register_metric!(
    "cost_by_iteration",
    "the cost after each iteration",
    Form::Series { x: "iteration" },
    |_| Ok(Curve { by_time: false, trace: Trace::default() })
);
register_metric!(
    "cost_by_time",
    "the cost against the solver's time",
    Form::Series { x: "seconds" },
    |_| Ok(Curve { by_time: true, trace: Trace::default() })
);
register_metric!(
    "largest_rise",
    "the most that one iteration raised the cost; 0 if none did",
    Form::Number,
    |_| Ok(Rise::default())
);

struct Curve {
    by_time: bool,
    trace: Trace,
}

impl Metric for Curve {
    fn observe(
        &mut self,
        _: &Setup<'_>,
        progress: Progress<'_>,
        seconds: f64,
    ) -> Result<(), Failure> {
        let x = if self.by_time { seconds } else { progress.iteration as f64 };
        self.trace.push(progress.iteration, x, progress.cost);
        Ok(())
    }

    fn measure(&mut self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        // A direct method has one point in time, and none in iterations.
        if self.by_time && self.trace.keeps(0) {
            self.trace.push(0, outcome.seconds, outcome.fit.cost);
        }
        Ok(self.trace.take())
    }
}

#[derive(Default)]
struct Rise {
    previous: Option<f64>,
    largest: f64,
}

impl Metric for Rise {
    fn observe(&mut self, _: &Setup<'_>, progress: Progress<'_>, _: f64) -> Result<(), Failure> {
        let previous = self.previous.replace(progress.cost).unwrap_or(progress.cost);
        self.largest = self.largest.max(progress.cost - previous);
        Ok(())
    }

    fn measure(&mut self, _: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        Ok(self.previous.map(|_| Reading::number(self.largest)).into_iter().collect())
    }
}
