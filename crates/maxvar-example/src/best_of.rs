//! A solver: AltMaxVar from several random starts, keeping the lowest cost.

use maxvar::solvers::{Failure, Solver, Task};
use maxvar::{AltMaxVar, Fit, Iterate};
use serde::Deserialize;

maxvar::register_solver!(BestOf, "best-of", "the best of several random starts; keys: starts");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct BestOf {
    starts: std::num::NonZeroU64,
}

impl Solver for BestOf {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        let run = |number: u64| {
            let start = Iterate::random(task.problem, task.seed ^ (number << 20));
            AltMaxVar::new().solve(task.problem, start)
        };
        let mut best = run(0)?;
        for number in 1..self.starts.get() {
            best = std::cmp::min_by(best, run(number)?, |a, b| a.cost.total_cmp(&b.cost));
        }
        Ok(best)
    }

    fn takes_start(&self) -> bool {
        false
    }
}
