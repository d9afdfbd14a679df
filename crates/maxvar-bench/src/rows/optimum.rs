//! The ridge optimum of Table 2, to the same residual.
//!
//! At full size a peer takes many minutes. So the peers first race on smaller views, and the winner
//! is stopped once it has taken longer than the target allows.

use std::cell::Cell;

use anyhow::{Result, ensure};
use maxvar::{AltMaxVar, Mvlsa, Problem, Status};

use crate::agreement::cost_of;
use crate::data::{RANK, ridge_problem, table2};
use crate::exchange::Exchange;
use crate::solo::solve;
use crate::timing::{Race, at_most, judge, show, timed};
use crate::worker::Worker;

const TARGET: f64 = 10.0;

/// `lobpcg`'s own.
const TOLERANCE: f64 = 1e-6;

/// An eigensolver, with the settings that were fastest for it.
pub(super) struct Peer {
    name: &'static str,
    method: &'static str,
    /// The width of its block, for some number of components.
    width: fn(usize) -> usize,
}

pub(super) const PEERS: [Peer; 2] = [
    Peer { name: "SciPy's lobpcg", method: "scipy", width: |count| count * 6 / 5 },
    Peer { name: "PRIMME", method: "GD_Olsen_plusK", width: |count| count.div_ceil(12) },
];

pub fn run() -> Result<()> {
    let times = race(5_000, &PEERS, 10.0 * TARGET)?;
    judge("M = 5,000, against the faster", &times, TARGET);
    let winner = usize::from(times[2] < times[1]);
    let times = race(50_000, &PEERS[winner..=winner], 1.05 * TARGET)?;
    judge("M = 50,000, against that one", &times, TARGET);
    Ok(())
}

/// Our time and each peer's, which may take `patience` times as long.
fn race(features: usize, peers: &[Peer], patience: f64) -> Result<Vec<f64>> {
    let views = table2(features).generate(0)?.views;
    let (problem, exchange) = (ridge_problem(&views)?, Exchange::new(&views)?);
    let (fit, ours) = solve(&format!("lobpcg:tolerance={TOLERANCE:e}"), &problem)?;
    ensure!(fit.status == Status::Converged, "lobpcg does not find the optimum");
    show(&format!("maxvar lobpcg, {} iterations", fit.iterations), ours);

    let mut times = vec![ours];
    for peer in peers {
        times.push(time_peer(peer, &problem, &exchange, fit.cost, patience * ours)?);
    }
    Ok(times)
}

/// The seconds, up to `limit`, in which `peer` finds the `optimum` of `problem`. `exchange` holds
/// its views.
pub(super) fn time_peer(
    peer: &Peer,
    problem: &Problem<'_>,
    exchange: &Exchange,
    optimum: f64,
    limit: f64,
) -> Result<f64> {
    let (Peer { name, method, width }, count) = (peer, problem.components());
    let (ridge, width) = (problem.regularizers()[0].ridge().get(), width(count));
    let columns = if problem.views()[0].to_sparse().is_some() { "as-given" } else { "centred" };
    let request = format!("{ridge} {columns} {count} {TOLERANCE} {limit} {method} {width}");
    let reply = Worker::native("pencil.py", exchange)?.ask(&request)?;
    if reply.iterations == 0 {
        show(&format!("{name}, stopped unfinished, so the ratio is a bound"), reply.seconds);
    } else {
        let error = (cost_of(problem, &reply.answer)? - optimum).abs();
        ensure!(error < 1e-7, "the cost of {name} differs from ours by {error:e}");
        show(&format!("{name}, {} iterations", reply.iterations), reply.seconds);
    }
    Ok(reply.seconds)
}

/// The optimum at M = 50,000, beside the paper's method, which stops above it.
pub fn beside_the_stop() -> Result<()> {
    let views = table2(50_000).generate(0)?.views;
    let problem = &ridge_problem(&views)?;
    let costs = [Cell::new(0.0), Cell::new(0.0)];

    let mut race = Race::default();
    race.enter("maxvar lobpcg", || {
        let (fit, seconds) = solve("lobpcg", problem)?;
        let residual = problem.kkt_residual(&fit.point)?;
        ensure!(residual < 1e-5, "lobpcg leaves a KKT residual of {residual:e}");
        costs[0].set(fit.cost);
        Ok(seconds)
    });
    race.enter("altmaxvar to its stop, with its warm start, as in Table 2", || {
        let paper = || AltMaxVar::new().solve(problem, Mvlsa::new(RANK).solve(problem)?.point);
        let (fit, seconds) = timed(paper)?;
        ensure!(fit.cost > costs[0].get(), "altmaxvar ends below the optimum");
        costs[1].set(fit.cost);
        Ok(seconds)
    });
    let times = race.run(3)?;
    println!("  the costs are {:.6} and {:.6}", costs[0].get(), costs[1].get());
    at_most("over altmaxvar", times[0] / times[1], 1.3);
    Ok(())
}
