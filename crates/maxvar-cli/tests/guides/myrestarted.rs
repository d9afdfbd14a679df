//! AltMaxVar from several random starts, keeping the lowest cost.

use serde::Deserialize;

use super::{Failure, Solver, Task};
use crate::{AltMaxVar, Fit, Iterate};

crate::register_solver!(Restarted, "myrestarted", "the best of several starts; keys: starts");

/// The fields are the solver's keys, and their comments go into the reference.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Restarted {
    /// How many to try.
    starts: u64,
}

impl Solver for Restarted {
    fn solve(&self, mut task: Task<'_, '_>) -> Result<Fit, Failure> {
        let (problem, solver) = (task.problem, AltMaxVar::new());
        let mut best = solver.solve_observed(problem, task.start_or_random(), task.observer())?;
        for number in 1..self.starts {
            let fit =
                solver.solve(problem, Iterate::random(problem, task.seed ^ (number << 20)))?;
            if fit.cost < best.cost {
                best = fit;
            }
        }
        Ok(best)
    }
}
