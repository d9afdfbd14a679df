//! A Python method in a solver's place.

use maxvar::{Block, Fit, Iterate, Observer, Problem, Progress, Status, View, dense};

use super::Ended;
use super::stopwatch::Stopwatch;
use crate::common::error::Failure;
use crate::metrics::Setup;
use crate::script::{Call, Found, Map, Method, Step};

/// The metrics that would take the scores of a method without weights for features.
pub(super) const NEED_WEIGHTS: [&str; 5] =
    ["kept", "kkt", "stability", "feature_norms", "row_norms"];

pub(super) fn fit(
    method: &dyn Method,
    setup: Setup<'_>,
    start: Option<Iterate>,
    seed: u64,
    stopwatch: &mut Stopwatch<'_>,
) -> Result<Ended, Failure> {
    let (Setup { data, problem, .. }, mut reports) = (setup, 0_usize);
    let mut report = |step: Step, seconds: f64| {
        let (cost, point) = match step {
            Step::Point(point) => (problem.cost(&point)?, point),
            Step::Cost(cost) => (
                cost,
                Iterate::from_shared(problem, Block::zeros(problem.rows(), problem.components())),
            ),
        };
        stopwatch.set(seconds);
        // A metric's failure is told when the clock stops.
        let _ = stopwatch.observe(Progress::new(reports, cost, &point));
        reports += 1;
        Ok(())
    };
    let call = Call { problem, held_out: &data.held_out, start, seed, report: &mut report };
    let Found { shared, map, seconds } = method.fit(call)?;
    stopwatch.set(seconds);

    let (size, iterations) = (shared.columns(), reports.saturating_sub(1));
    let identity = Block::from_fn(size, size, |row, column| f64::from(row == column));
    let mut error = dense::cross(&shared, &shared);
    error.add_scaled(-1.0, &identity);
    let is_askew = error.squared_norm() > 1e-10 && !problem.views().iter().any(View::is_masked);
    let remark = is_askew
        .then(|| "warning: G'G is not I, so its cost cannot be compared with the others'".into());
    let finish = |problem: &Problem<'_>, weights| {
        Fit::new(problem, Iterate { shared, weights }, iterations, Status::Converged)
    };
    match map {
        Map::Weights(weights) => Ok(Ended { fit: finish(problem, weights)?, remark, scores: None }),
        Map::Scores(fitted, held_out) => {
            let [fitted, held_out] = [fitted, held_out]
                .map(|each| each.into_iter().map(View::dense).collect::<Result<Vec<_>, _>>());
            let scores = data.mapped(fitted?, held_out?, true);
            let fit =
                finish(&Problem::new(&scores.views, size)?, vec![identity; scores.views.len()])?;
            Ok(Ended { fit, remark, scores: Some(scores) })
        }
    }
}
