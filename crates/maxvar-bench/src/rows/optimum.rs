//! The ridge optimum of Table 2, to the same residual.
//!
//! At full size a peer takes many minutes. So the peers first race on smaller views, and the winner
//! is stopped once it has taken longer than the target allows.

use anyhow::{Result, ensure};
use maxvar::Status;

use crate::agreement::cost_of;
use crate::data::{COMPONENTS, RIDGE, ridge_problem, table2};
use crate::exchange::Exchange;
use crate::solo::solve;
use crate::timing::{judge, show};
use crate::worker::Worker;

const TARGET: f64 = 10.0;

/// `lobpcg`'s own.
const TOLERANCE: f64 = 1e-6;

/// A name, and the method and block width that were fastest for it.
type Peer = (&'static str, &'static str);

const PEERS: [Peer; 2] = [("SciPy's lobpcg", "scipy 12"), ("PRIMME", "GD_Olsen_plusK 1")];

pub fn run() -> Result<()> {
    let times = race(5_000, &PEERS, 10.0 * TARGET)?;
    judge("M = 5,000, against the faster", &times, TARGET);
    let winner = PEERS[usize::from(times[2] < times[1])];
    let times = race(50_000, &[winner], 1.05 * TARGET)?;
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
    for (name, settings) in peers {
        let request = format!("{RIDGE} {COMPONENTS} {TOLERANCE} {} {settings}", patience * ours);
        let reply = Worker::native("pencil.py", &exchange)?.ask(&request)?;
        if reply.iterations == 0 {
            show(&format!("{name}, stopped unfinished, so the ratio is a bound"), reply.seconds);
        } else {
            let error = (cost_of(&problem, &reply.answer)? - fit.cost).abs();
            ensure!(error < 1e-7, "the cost of {name} differs from ours by {error:e}");
            show(&format!("{name}, {} iterations", reply.iterations), reply.seconds);
        }
        times.push(reply.seconds);
    }
    Ok(times)
}
