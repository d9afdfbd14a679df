//! Our solvers as a [`crate::worker::Worker`], so that a process's peak memory is one solver's.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, anyhow};
use maxvar::solvers::{self, Task};
use maxvar::{AltMaxVar, Fit, Iterate, Problem, Progress};
use maxvar_model::Settings;

use crate::data::{COMPONENTS, ridge_problem};
use crate::exchange::read_views;
use crate::rows::counts::load;
use crate::rows::{estimator, nystroem};
use crate::untested::fit_untested;
use crate::worker::reply;

/// The first argument that makes this program a worker.
pub const FLAG: &str = "--worker";

/// Answers `SOLVER` with a whole ridge fit, `SOLVER N` with the time of `N` iterations, and
/// `fit SPEC…` with the time of a fit to the counts under these regularizers. `halves KERNEL` is
/// [`nystroem::fit`], and `estimator …` is [`estimator::answer`].
pub fn serve(folder: &Path) -> Result<()> {
    let (mut views, mut counts) = (Vec::new(), None);
    for request in std::io::stdin().lines() {
        let request = request?;
        if let Some(request) = request.strip_prefix("estimator ") {
            estimator::answer(folder, request)?;
            continue;
        }
        if views.is_empty() {
            views = read_views(folder)?;
        }
        let (fit, seconds) = match request.split_once(' ') {
            Some(("fit", specs)) => {
                let views = counts.take().map_or_else(|| load(folder), Ok)?;
                let mut settings = Settings::new(COMPONENTS);
                settings.regularizers = specs.split(' ').map(String::from).collect();
                let summary = fit_untested(counts.insert(views), &settings)?.summary;
                reply(folder, &[], summary.seconds, summary.iterations)?;
                continue;
            }
            Some(("halves", kernel)) => {
                nystroem::fit(folder, kernel)?;
                continue;
            }
            Some((solver, count)) => iterate(solver, &ridge_problem(&views)?, count.parse()?)?,
            None => solve(&request, &ridge_problem(&views)?)?,
        };
        reply(folder, &fit.point.weights, seconds, fit.iterations)?;
    }
    Ok(())
}

/// The fit of the registered solver that `spec` names, and its seconds.
pub fn solve(spec: &str, problem: &Problem<'_>) -> Result<(Fit, f64)> {
    let (solver, clock) = (solvers::parse(spec)?, Instant::now());
    let fit = solver.solve(Task::new(problem)).map_err(|failure| anyhow!(failure))?;
    Ok((fit, clock.elapsed().as_secs_f64()))
}

/// Takes `count` iterations from the start of seed 0. Their seconds leave out the setting up.
pub fn iterate(solver: &str, problem: &Problem<'_>, count: usize) -> Result<(Fit, f64)> {
    if solver != "altmaxvar" {
        // An observer would slow the others, so a run that only sets up is subtracted.
        let (_, setup) = solve(&format!("{solver}:max_iterations=0"), problem)?;
        let (fit, seconds) = solve(&format!("{solver}:max_iterations={count}"), problem)?;
        return Ok((fit, seconds - setup));
    }
    let (mut began, mut seconds) = (None, 0.0);
    let mut clock = |_: Progress<'_>| {
        seconds = began.get_or_insert_with(Instant::now).elapsed().as_secs_f64();
    };
    let solver = AltMaxVar::new().tolerance(0.0).max_iterations(count);
    let fit = solver.solve_observed(problem, Iterate::random(problem, 0), &mut clock)?;
    Ok((fit, seconds))
}
