//! What a fit took.

use super::{Form, Metric, Outcome, Reading};
use crate::common::error::Failure;
use crate::register_metric;

register_metric!("iterations", "outer iterations, without a warm start's", |outcome| Ok((outcome
    .fit
    .iterations
    > 0)
.then_some(outcome.fit.iterations as f64)));
register_metric!(
    "seconds",
    "the solver's wall time, with its warm start's",
    Form::Resource,
    |_| Ok(Used(|outcome| Some(outcome.seconds)))
);
register_metric!(
    "minutes",
    "the solver's wall time, with its warm start's",
    Form::Resource,
    |_| Ok(Used(|outcome| Some(outcome.seconds / 60.0)))
);
register_metric!(
    "peak_mb" => "peak memory (MB)",
    "megabytes of the views and of the most that the solver held",
    Form::Resource,
    |_| Ok(Used(|outcome| Some(outcome.peak_bytes? / 1e6)))
);

struct Used(fn(&Outcome<'_>) -> Option<f64>);

impl Metric for Used {
    fn watches(&self) -> bool {
        false
    }

    fn measure(&mut self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        Ok(self.0(outcome).map(Reading::number).into_iter().collect())
    }
}
