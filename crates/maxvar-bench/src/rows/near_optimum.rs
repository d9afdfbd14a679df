//! The time to come within 1% of Table 2's optimal cost.
//!
//! No solver knows the optimum, so each is timed over the fewest iterations that reach the goal.

use std::cell::Cell;
use std::ops::ControlFlow;

use anyhow::{Result, ensure};
use maxvar::{AltMaxVar, Lobpcg, Mvlsa, Observer, Problem, Progress, Status};

use crate::data::{RANK, ridge_problem, table2};
use crate::timing::{Race, judge, timed};

pub fn run() -> Result<()> {
    let views = table2(5_000).generate(0)?.views;
    let problem = &ridge_problem(&views)?;
    let (start, iterations) = (Mvlsa::new(RANK).solve(problem)?.point, &Cell::new(0));
    let solver = AltMaxVar::new().tolerance(0.0).max_iterations(1_000_000);
    let (mut race, goal) = enter_ours(problem)?;
    race.enter("altmaxvar, from the warm start, which is not timed", move || {
        let mut goal = goal;
        let (fit, seconds) = timed(|| solver.solve_observed(problem, start.clone(), &mut goal))?;
        iterations.set(fit.iterations);
        goal.check("altmaxvar", fit.cost).map(|()| seconds)
    });
    // It takes minutes, so once must do.
    let times = race.run(1)?;
    println!("  altmaxvar takes {} iterations", iterations.get());
    judge("against altmaxvar", &times, 30.0);
    Ok(())
}

/// A race with our `lobpcg` in it, and the goal.
fn enter_ours<'a>(problem: &'a Problem<'_>) -> Result<(Race<'a>, Goal)> {
    let best = Lobpcg::new().solve(problem, None)?;
    ensure!(best.status == Status::Converged, "lobpcg does not find the optimum");
    println!("  the optimal cost is {:.8}", best.cost);
    let mut goal = Goal { optimum: best.cost };
    let iterations = Lobpcg::new().solve_observed(problem, None, &mut goal)?.iterations;
    let mut race = Race::default();
    race.enter(format!("maxvar lobpcg, {iterations} iterations"), move || {
        let (fit, seconds) =
            timed(|| Lobpcg::new().max_iterations(iterations).solve(problem, None))?;
        goal.check("lobpcg", fit.cost).map(|()| seconds)
    });
    Ok((race, goal))
}

/// Stops a solver within 1% of the optimum.
#[derive(Clone, Copy)]
struct Goal {
    optimum: f64,
}

impl Goal {
    fn cost(self) -> f64 {
        1.01 * self.optimum
    }

    fn check(self, who: &str, cost: f64) -> Result<()> {
        let range = self.optimum - 1e-8..=self.cost();
        ensure!(range.contains(&cost), "{who} ends at a cost of {cost}, outside {range:?}");
        Ok(())
    }
}

impl Observer for Goal {
    fn observe(&mut self, progress: Progress<'_>) -> ControlFlow<()> {
        if progress.cost <= self.cost() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
