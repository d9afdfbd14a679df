//! The residual at which a solver stops, and whether it has then converged.

use crate::regularizers::curvature;
use crate::{Problem, Status};

/// How much further a solver goes where its residual hides a larger one.
const TIGHTENING: f64 = 1e-2;

/// Where a column's energy is this many times its typical one, going on would be in vain.
const HOPELESS: f64 = 1e9;

pub(super) struct Goal {
    asked: f64,
    /// Residuals below this are round-off.
    floor: f64,
    is_tightened: bool,
}

impl Goal {
    pub(super) fn new(tolerance: f64, floor: f64) -> Self {
        Self { asked: tolerance, floor, is_tightened: false }
    }

    /// The residual to reach.
    pub(super) fn tolerance(&self) -> f64 {
        let share = if self.is_tightened { TIGHTENING } else { 1.0 };
        (share * self.asked).max(self.floor)
    }

    /// Whether a point with this `residual` is to be [judged](Self::judge). The last point of a
    /// solver that was sent on always is.
    pub(super) fn is_due(&self, residual: f64, at_limit: bool) -> bool {
        residual <= self.tolerance() || (at_limit && self.is_tightened)
    }

    /// The status of a point, or `None` if the solver should go on to a tighter tolerance. `hides`
    /// tells whether that point [hides](Problem::hides_residual) a residual above some tolerance.
    pub(super) fn judge(
        &mut self,
        problem: &Problem<'_>,
        residual: f64,
        hides: impl FnOnce(f64) -> bool,
    ) -> Option<Status> {
        if !hides(self.asked) {
            return Some(Status::Converged);
        }
        let was_tightened = std::mem::replace(&mut self.is_tightened, true);
        let is_over = was_tightened || residual <= self.tolerance() || is_hopeless(problem);
        is_over.then_some(Status::StoppedShort)
    }
}

fn is_hopeless(problem: &Problem<'_>) -> bool {
    let mut each = problem.views().iter().zip(problem.regularizers());
    problem.team().any(each.any(|(view, own)| view.swamping(curvature(own.as_ref())) > HOPELESS))
}
