//! `fit` on counts of a single-cell experiment's size, from files.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use maxvar_io::Options;
use maxvar_model::{Missing, Settings, Views, fit};
use rayon::prelude::*;

use crate::data::COMPONENTS;
use crate::exchange::Exchange;
use crate::python;
use crate::timing::{median, show, verdict};
use crate::worker::Worker;

/// How many fits' time cross-validation may take.
const TARGET_FITS: f64 = 15.0;

const TARGET_MEGABYTES: f64 = 1300.0;

pub fn run() -> Result<()> {
    let exchange = Exchange::new(&[])?;
    let written = python::script("counts.py")?.arg(exchange.path()).status()?;
    ensure!(written.success(), "the counts could not be written");
    let clock = Instant::now();
    let views = load(exchange.path())?;
    show("reading and aligning", clock.elapsed().as_secs_f64());

    let mut settings = Settings::new(COMPONENTS);
    settings.folds = Some(5);
    let validated = fit(&views, &settings)?.summary;
    let validation = validated.validation.context("there is no validation")?;
    let (tried, chosen) = (validation.path.len(), &validation.path[validation.chosen]);
    show(&format!("5 folds of {tried} weights, and the fit"), validated.seconds);

    let worker = Worker::ours(&exchange)?;
    let request = format!("fit {}", chosen.regularizers.join(" "));
    let one = median((0..3).map(|_| Ok(worker.ask(&request)?.seconds)).collect::<Result<_>>()?);
    show(&format!("one {request}"), one);
    let fits = validated.seconds / one;
    println!(
        "  => {fits:.1} fits' time; the target of {TARGET_FITS} is {}",
        verdict(fits <= TARGET_FITS)
    );
    if let Some(peak) = worker.peak_megabytes() {
        let verdict = verdict(peak < TARGET_MEGABYTES);
        println!(
            "  => reading and one fit peak at {peak:.0} MB; the target of {TARGET_MEGABYTES} is {verdict}"
        );
    }
    Ok(())
}

/// Reads the counts in `folder` side by side, as `maxvar fit` does.
pub fn load(folder: &Path) -> Result<Views> {
    let read =
        |name: &&str| Ok(maxvar_io::read(&folder.join(name), &Options::default())?.remove(0));
    let tables = ["counts1.npz", "counts2.npz"].par_iter().map(read).collect::<Result<_>>()?;
    Ok(Views::align(tables, Missing::Error)?)
}
