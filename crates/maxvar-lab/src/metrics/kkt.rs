//! How far a point is from meeting the paper's optimality conditions.

use maxvar::Progress;

use super::{Form, Metric, Outcome, Reading, Setup, Trace};
use crate::common::error::Failure;
use crate::register_metric;

register_metric!("kkt" => "KKT residual", "the scale-free KKT residual", |outcome| Ok(Some(
    outcome.problem.kkt_residual(&outcome.fit.point)?
)));
register_metric!(
    "kkt_by_iteration" => "KKT residual by iteration",
    "the KKT residual after each iteration",
    Form::Series { x: "iteration" },
    |_| Ok(Curve::default())
);

#[derive(Default)]
struct Curve(Trace);

impl Metric for Curve {
    fn observe(
        &mut self,
        setup: &Setup<'_>,
        Progress { iteration, point, .. }: Progress<'_>,
        _: f64,
    ) -> Result<(), Failure> {
        if self.0.keeps(iteration) {
            self.0.push(iteration, iteration as f64, setup.problem.kkt_residual(point)?);
        }
        Ok(())
    }

    fn measure(&mut self, _: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        Ok(self.0.take())
    }
}
