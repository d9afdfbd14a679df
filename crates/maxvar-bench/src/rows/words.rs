//! The whole command on Multi30k's word counts, at K = 100 and 300.

use std::cell::{Cell, RefCell};

use anyhow::{Context, Result, ensure};
use maxvar::{Problem, TruncatedSvd, View, regularizers, sprs};

use super::optimum::{PEERS, time_peer};
use super::svd::residual;
use crate::program::Program;
use crate::real::RealSet;
use crate::timing::{Race, at_most, fastest, judge};
use crate::worker::Worker;

const PREPARATION: &str = "log,tf-idf,unit-rows";
const COMPONENTS: usize = 100;
const RIDGE: f64 = 1.0;

/// How many times as long as ours an eigensolver of the peers may take.
const PATIENCE: f64 = 10.0;

/// The largest KKT residuals of a ridge optimum, and of any other fit.
pub(super) const EXACT: f64 = 1e-5;
const STATIONARY: f64 = 1.1e-4;

fn ridge_options(components: usize) -> String {
    format!("-k {components} --prepare {PREPARATION} --reg ridge:mu={RIDGE}")
}

pub fn ridge() -> Result<()> {
    let (set, ours, baseline) = (&RealSet::multi30k()?, &Program::ours()?, Program::baseline());
    let views = set.views(vec![PREPARATION.into()])?;
    set.exchange.put_views(&views)?;
    let (scipy, joined) = (&Worker::python("truncated_svd.py", &set.exchange)?, &join(&views)?);
    let (optimum, peak) = (&Cell::new(0.0), &Cell::new(0.0));

    let mut race = Race::default();
    race.enter(format!("maxvar, K = {COMPONENTS}"), || {
        let run = ours.fit(&set.files, &ridge_options(COMPONENTS))?;
        optimum.set(set.checked_cost(&run, EXACT)?);
        peak.set(run.megabytes.unwrap_or(f64::NAN));
        Ok(run.seconds)
    });
    race.enter(format!("maxvar, K = {}", 3 * COMPONENTS), || {
        let run = ours.fit(&set.files, &ridge_options(3 * COMPONENTS))?;
        set.checked_cost(&run, EXACT).map(|_| run.seconds)
    });
    for layout in ["csr", "csc"] {
        race.enter(format!("SciPy's svds of the joined views, PROPACK, {layout}"), move || {
            let reply = scipy.ask(&format!("{COMPONENTS} propack 1e-13 {layout}"))?;
            residual("SciPy", &TruncatedSvd::from_right(joined, reply.answer)?, joined)?;
            Ok(reply.seconds)
        });
    }
    if let Some(baseline) = &baseline {
        race.enter(format!("{}, K = {COMPONENTS}", baseline.name), || {
            let run = baseline.fit(&set.files, &ridge_options(COMPONENTS))?;
            let error = (set.checked_cost(&run, EXACT)? - optimum.get()).abs();
            ensure!(error < 1e-7, "the baseline's cost differs from ours by {error:e}");
            Ok(run.seconds)
        });
    }
    let times = race.run(3)?;
    at_most("over the faster svds", times[0] / fastest(&times[2..4]), 6.0);
    at_most("three times the components, over that", times[1] / times[0], 4.5);
    at_most("peak megabytes", peak.get(), 650.0);

    let ridge = regularizers::parse(&format!("ridge:mu={RIDGE}"))?;
    let problem = Problem::new(&views, COMPONENTS)?.regularize_all(ridge);
    let mut all = vec![times[0]];
    for peer in &PEERS {
        let limit = PATIENCE * times[0];
        all.push(time_peer(peer, &problem, &set.exchange, optimum.get(), limit)?);
    }
    judge("against the faster eigensolver", &all, 1.0);
    Ok(())
}

/// The stored entries of the views, side by side.
fn join(views: &[View]) -> Result<View> {
    let stored: Option<Vec<_>> = views.iter().map(View::stored).collect();
    let stored = stored.context("a view is dense")?;
    Ok(View::sparse(sprs::hstack(&Vec::from_iter(stored.iter().map(|own| own.view()))))?)
}

pub fn l21() -> Result<()> {
    let set = &RealSet::multi30k()?;
    let options = &format!("-k {COMPONENTS} --prepare {PREPARATION} --reg l21:mu=1%");
    let programs = Vec::from_iter([Program::ours()?].into_iter().chain(Program::baseline()));
    let costs = &RefCell::new(vec![0.0; programs.len()]);

    let mut race = Race::default();
    for (at, program) in programs.iter().enumerate() {
        race.enter(program.name, move || {
            let run = program.fit(&set.files, options)?;
            costs.borrow_mut()[at] = set.checked_cost(&run, STATIONARY)?;
            Ok(run.seconds)
        });
    }
    let (times, costs) = (race.run(1)?, costs.borrow());
    println!("  the costs are {costs:.6?}");
    if programs.len() > 1 {
        judge("against the baseline", &times, 3.0);
        at_most("our cost, less the baseline's", costs[0] - costs[1], 0.0);
    }
    Ok(())
}
