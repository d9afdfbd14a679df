//! Dense views with far more rows than features.

use anyhow::{Result, ensure};
use maxvar::{Block, Problem, View};
use maxvar_io::{Matrix, Table};
use maxvar_model::{Missing, Settings, Views, fit};

use crate::agreement::cost_of;
use crate::data::{COMPONENTS, RIDGE, correlated, ridge_problem};
use crate::exchange::Exchange;
use crate::solo::solve;
use crate::timing::{Race, at_most, fastest, judge};
use crate::worker::Worker;

/// The solver alone.
pub fn solver() -> Result<()> {
    let views = correlated(30_000, 500, 2)?;
    let problem = ridge_problem(&views)?;
    let times = race(&problem, "as-given", || Ok(solve("auto", &problem)?.1))?;
    judge("against the faster", &times, 1.0);
    Ok(())
}

/// The whole fit: centring, solving, the test against chance and the description.
pub fn whole_fit() -> Result<()> {
    let views = correlated(40_000, 300, 3)?;
    let table = |view: &View| {
        let cells = view.to_dense().as_slice().into();
        Table::new("view", Matrix::dense(view.rows(), view.columns(), cells))
    };
    let tables = Views::align(views.iter().map(table).collect(), Missing::Error)?;
    let mut settings = Settings::new(COMPONENTS);
    settings.regularizers = vec![format!("ridge:mu={RIDGE}")];

    let centred = Vec::from_iter(views.iter().cloned().map(View::centered));
    let problem = ridge_problem(&centred)?;
    let optimum = solve("auto", &problem)?.0.cost;
    let ours = || {
        let summary = fit(&tables, &settings)?.summary;
        ensure!((summary.cost - optimum).abs() < 1e-10, "the fit is not at the optimum");
        Ok(summary.seconds)
    };
    let times = race(&problem, "centred", ours)?;
    at_most("over the faster", times[0] / fastest(&times[1..]), 0.8);
    Ok(())
}

/// The times of `ours`, and of NumPy with `columns` that are `as-given` or that it has `centred`.
fn race(
    problem: &Problem<'_>,
    columns: &str,
    ours: impl FnMut() -> Result<f64>,
) -> Result<Vec<f64>> {
    let (exchange, count) = (Exchange::new(&[])?, problem.views().len());
    exchange.put("dense", &problem.views().iter().map(View::to_dense).collect::<Vec<Block>>())?;
    let (numpy, optimum) = (&Worker::python("gram.py", &exchange)?, solve("auto", problem)?.0.cost);

    let mut race = Race::default();
    race.enter("maxvar", ours);
    for pairs in ["top", "all"] {
        race.enter(format!("NumPy's X'X and eigh, {pairs} pairs"), move || {
            let reply = numpy.ask(&format!("{count} {RIDGE} {columns} {COMPONENTS} {pairs}"))?;
            let error = (cost_of(problem, &reply.answer)? - optimum).abs();
            ensure!(error < 1e-10, "NumPy's cost differs from ours by {error:e}");
            Ok(reply.seconds)
        });
    }
    race.run(5)
}
