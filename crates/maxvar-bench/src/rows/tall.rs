//! Two dense views with far more rows than features.

use anyhow::{Result, ensure};
use maxvar::{Block, View};

use crate::agreement::cost_of;
use crate::data::{COMPONENTS, RIDGE, correlated, ridge_problem};
use crate::exchange::Exchange;
use crate::solo::solve;
use crate::timing::{Race, judge};
use crate::worker::Worker;

pub fn run() -> Result<()> {
    let views = &correlated(30_000, 500, 2)?;
    let exchange = Exchange::new(&[])?;
    exchange.put("dense", &views.iter().map(View::to_dense).collect::<Vec<Block>>())?;
    let (problem, numpy) = (&ridge_problem(views)?, &Worker::python("gram.py", &exchange)?);
    let optimum = solve("auto", problem)?.0.cost;

    let mut race = Race::default();
    race.enter("maxvar auto", || Ok(solve("auto", problem)?.1));
    for pairs in ["top", "all"] {
        race.enter(format!("NumPy's X'X and eigh, {pairs} pairs"), move || {
            let reply = numpy.ask(&format!("{RIDGE} {COMPONENTS} {pairs}"))?;
            let error = (cost_of(problem, &reply.answer)? - optimum).abs();
            ensure!(error < 1e-10, "NumPy's cost differs from ours by {error:e}");
            Ok(reply.seconds)
        });
    }
    judge("against the faster", &race.run(5)?, 1.0);
    Ok(())
}
