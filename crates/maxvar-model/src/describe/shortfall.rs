//! A fit that its solver's rule ended can be far from the optimum. Its status is then
//! `stopped-short`, and a warning says what to do.
//!
//! One row of 9999999 makes all the columns of a view nearly parallel, and so do large means
//! without centring. A residual that is measured against the columns' lengths is then small at any
//! point. So each column also has a *typical* length, which comes from the median distance of its
//! cells from their median. Where the two lengths are within a factor of 10, nothing can hide, and
//! nothing more is done.
//!
//! | Solver | On a badly scaled view | It has stopped short if |
//! | --- | --- | --- |
//! | `eigen`, and `mvlsa` at full rank | It takes the SVD of a dense copy, after shortening huge columns as far as leaves the ridge without effect on them. | Round-off has still taken part of the view. |
//! | `mvlsa` at a lower rank | It truncates as usual. | The weights are not the best for its `G`. |
//! | `lobpcg`, `accelerated` | When the tolerance is met, it measures the gradient again, as `g'(X'X + T)^-1 g`, where the diagonal `T` holds the typical squared lengths and the ridge. If that is too large, it goes on to a hundredth of the tolerance, unless a column is over 30,000 times its typical length. | That measure is still too large. |
//! | `altmaxvar`, `cg-qr` | The iterates and the stopping rule stay the paper's. On any views, `fit` then lets `auto` go on for up to 50 iterations, and keeps only its cost. Under MPI, regularizers other than a ridge get 200 more of `altmaxvar`. Experiments do not go on. | That cost is lower by over 1e-4 plus 0.1%, or the measure above is too large. |
//!
//! Far values that are 1e15 times the rest leave nothing of it after centring, so `fit` then
//! reports `stopped-short` under any solver. An experiment records a solver that stopped short as
//! it does one at its iteration limit, with a message that says why.

use maxvar::regularizers::Spec;
use maxvar::solvers::{Solver, Task};
use maxvar::{Accelerated, AltMaxVar, Auto, Fit, Problem};

use super::far_values;
use crate::common::{Message, Result, message};
use crate::describe::summary::{Status, Summary};
use crate::solve::Prepared;

/// The iterations of the solver that goes on from the fit.
const FURTHER: usize = 50;

/// A cost that falls by more than this, and this share of itself besides, was not the optimum.
const LEAST_FALL: f64 = 1e-4;
const LEAST_SHARE: f64 = 1e-3;

/// The tolerance on a residual that allows about as much.
const RESIDUAL: f64 = 1e-3;

/// Corrects the status in `summary`, and warns if `fit` or the folds' fits ended short of the optimum.
pub(crate) fn check(
    prepared: &Prepared<'_>,
    specs: &[Spec],
    fit: &Fit,
    summary: &mut Summary,
) -> Result<()> {
    let problem = &prepared.posed.regularized(specs)?;
    let mut warning = None;
    let has_converged = summary.status == Status::Converged;
    if has_converged && far_values::erase_the_rest(prepared.job) {
        warning = Some(message!(
            "the fit stopped short of the optimum, since centring loses the other cells in the \
             round-off of the far values; correct those"
        ));
    } else if has_converged && prepared.job.plan.solver.habits.stops_on_change {
        warning = by_going_on(prepared, problem, fit, summary.solver);
    } else if summary.status == Status::StoppedShort {
        let finding = message!("{} stopped short of the optimum", summary.solver);
        warning = Some(finding.then(badly_scaled(summary.solver, problem.is_only_ridge())));
    }
    if warning.is_some() {
        summary.status = Status::StoppedShort;
    } else if has_converged {
        warning = in_folds(summary);
    }
    let spelling = prepared.job.plan.context.spelling;
    summary.warnings.extend(warning.map(|warning| warning.words(spelling)));
    Ok(())
}

/// Lets another solver go on from `fit`, whose own result stays as it is.
fn by_going_on(
    prepared: &Prepared<'_>,
    problem: &Problem<'_>,
    fit: &Fit,
    solver: &str,
) -> Option<Message> {
    let finding = message!(
        "{} stopped short of the optimum: the paper's rule ends it when an iteration hardly changes \
         the cost",
        solver
    );
    // A check that fails must not cost the user a finished fit.
    let further = further_solver(prepared, problem).and_then(|further| {
        let start = Some(fit.point.clone());
        further.solve(Task::hosted(problem, start, prepared.job.plan.seed, None)).ok()
    });
    let least = LEAST_FALL + LEAST_SHARE * fit.cost.abs();
    if let Some(further) = further.filter(|further| fit.cost - further.cost > least) {
        return Some(finding.then(message!(
            ", which is {} and can fall to {} or less; use <solver=auto>, or lower <tol> and, if \
             the columns differ in units, pass <scale=true>",
            format!("{:.6}", fit.cost),
            format!("{:.6}", further.cost)
        )));
    }
    let is_stuck = problem.hides_residual(&fit.point, RESIDUAL);
    is_stuck.then(|| finding.then(badly_scaled(solver, problem.is_only_ridge())))
}

/// The fastest that suits `problem` and the memory budget, if any does.
fn further_solver(prepared: &Prepared<'_>, problem: &Problem<'_>) -> Option<Box<dyn Solver>> {
    let (plan, team) = (&prepared.job.plan, problem.team());
    let shapes = Vec::from_iter(problem.views().iter().map(maxvar::View::shape));
    let spare =
        plan.context.memory_budget - 2.0 * shapes.iter().map(maxvar::Shape::bytes).sum::<f64>();
    let mut solvers: Vec<Box<dyn Solver>> = Vec::new();
    if team.size() == 1 || problem.is_only_ridge() {
        solvers.push(Box::new(Auto::new().max_iterations(FURTHER)));
    }
    if team.size() == 1 {
        solvers.push(Box::new(Accelerated::new().max_iterations(FURTHER)));
    }
    solvers.push(Box::new(AltMaxVar::new().tolerance(0.0).max_iterations(4 * FURTHER)));
    solvers.into_iter().find(|solver| {
        !team.any(solver.bytes(&shapes, plan.components, problem.regularizers()) > spare)
    })
}

/// The cause and the fix, as the rest of a sentence.
fn badly_scaled(solver: &str, is_ridge: bool) -> Message {
    let cause = message!(
        ", since far values, large means or a huge column swamp the rest of a view; correct far \
         values, centre the columns, and pass <scale=true> if they differ in units"
    );
    if is_ridge && solver != "eigen" {
        cause.then(message!(", or use <solver=eigen>"))
    } else {
        cause
    }
}

fn in_folds(summary: &Summary) -> Option<Message> {
    let count = summary.validation.as_ref()?.unfinished;
    (count > 0).then(|| {
        message!(
            "{} of the folds' fits ended short of their optimum, so the held-out correlations and \
             the chosen weight may be off; correct far values, pass <scale=true> if the columns \
             differ in units, or raise <max_iter>",
            count
        )
    })
}
