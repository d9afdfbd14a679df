//! What the Python package adds to a fit, in time and in memory.
//!
//! Each side is a process that holds the views as compressed rows. It is timed from those to the
//! fitted model. Its memory is counted from before it reads them, which leaves out the interpreter.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use maxvar::Block;
use maxvar_io::Table;
use maxvar_model::{Missing, Settings, Views};

use crate::data::{COMPONENTS, RIDGE, table2};
use crate::exchange::{Exchange, read_matrices};
use crate::timing::{Race, verdict};
use crate::worker::{Worker, reply};

/// The most time from Python, as a multiple of that from Rust.
const TARGET: f64 = 1.1;

/// The request that does nothing.
const IDLE: &str = "idle";

pub fn run() -> Result<()> {
    let views = table2(20_000).generate(0)?.views;
    let entries: usize = views.iter().filter_map(|view| view.shape().nonzeros).sum();
    let one_copy = (12 * entries + 8 * views.len() * views[0].rows()) as f64 / 1e6;
    let exchange = Exchange::new(&views)?;
    let (rust, python) = (Worker::ours(&exchange)?, Worker::package("estimator.py", &exchange)?);
    let request = format!("estimator ridge:mu={RIDGE} {COMPONENTS}");

    let (expected, rust_memory) = first_fit(&rust, &request)?;
    let (found, python_memory) = first_fit(&python, &request)?;
    let error = (found.as_faer() - expected.as_faer()).norm_l2();
    ensure!(error < 1e-6, "G from Python differs from G from Rust by {error:e}");

    let mut race = Race::default();
    race.enter("maxvar_model::fit", || Ok(rust.ask(&request)?.seconds));
    race.enter("MaxVar.fit", || Ok(python.ask(&request)?.seconds));
    let times = race.run(5)?;
    let ratio = times[1] / times[0];
    println!(
        "  => time from Python: {ratio:.2}×; the target of at most {TARGET}× is {}",
        verdict(ratio <= TARGET)
    );
    if let Some((rust, python)) = rust_memory.zip(python_memory) {
        println!(
            "  => peak memory: {python:.0} MB from Python and {rust:.0} MB from Rust; the target of \
             at most one more copy of the views, {one_copy:.0} MB, is {}",
            verdict(python - rust <= one_copy)
        );
    }
    Ok(())
}

/// `G`, and the megabytes by which reading the views and fitting them raised the worker's peak.
fn first_fit(worker: &Worker<'_>, request: &str) -> Result<(Block, Option<f64>)> {
    worker.ask(&format!("estimator {IDLE}"))?;
    let before = worker.peak_megabytes();
    let shared = worker.ask(request)?.answer;
    Ok((shared, worker.peak_megabytes().zip(before).map(|(after, before)| after - before)))
}

/// The Rust side's worker, which does as `peers/estimator.py` does.
pub fn answer(folder: &Path, request: &str) -> Result<()> {
    let Some((regularizer, components)) = request.split_once(' ') else {
        return reply(folder, &[], 0.0, 0);
    };
    let mut settings = Settings::new(components.parse()?);
    settings.regularizers = vec![regularizer.into()];
    let tables = read_matrices(folder)?.into_iter().map(|view| Table::new("view", view.into()));

    let clock = Instant::now();
    let fitted = maxvar_model::fit(&Views::align(tables.collect(), Missing::Error)?, &settings)?;
    let seconds = clock.elapsed().as_secs_f64();
    let shared = &fitted.shared;
    let shared = Block::from_slice(shared.rows(), shared.columns(), shared.values())?;
    reply(folder, &[shared], seconds, fitted.summary.iterations)
}
