//! `verify` checks that every number in each `NAME.csv` follows from `NAME.trials.csv`, and then
//! computes the trials again. It writes nothing into the folder, and does not compare tables,
//! figures, times or memory. Trials whose data are missing are left out with a warning. It exits
//! with 1 on any mismatch, and with 2 if it could not check a run.
//!
//! An experiment's file is looked for beside the folder `results`, then from the current folder,
//! and then among the built-in ones. Its Python file is run, so verify only what you trust.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use maxvar_lab::{Error, Experiment, Failure, Profile, Recomputer, Record, Results};
use maxvar_report::Origin;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::options::environment;
use super::{diff, tables};
use crate::common::Mirror;
use crate::library;
use crate::stop::{Stop, log, print};

/// The most mismatches that are shown of one run.
const SHOWN: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A results folder, such as results/paper
    #[arg(value_name = "FOLDER")]
    results: PathBuf,
    /// Runs in it, such as table1; all by default
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Compute only this many trials of each run, drawn at random
    #[arg(long, value_name = "N")]
    sample: Option<NonZeroUsize>,
    /// The seed of that draw; another each time by default
    #[arg(long, requires = "sample")]
    seed: Option<u64>,
    /// Leave out the trials that took longer than this, such as 10s
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
    longest: Option<Duration>,
    /// The relative difference that counts as round-off
    #[arg(long, value_name = "X", default_value = "1e-5", value_parser = diff::tolerance)]
    tolerance: f64,
    #[command(flatten)]
    mirror: Mirror,
}

/// What came of one run.
#[derive(Default)]
struct Checked {
    computed: usize,
    stored: usize,
    mismatches: Vec<String>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Stop> {
    let folder = &arguments.results;
    let known = tables::names(folder)
        .map_err(|cause| Stop::bad_input(format!("cannot read {}: {cause}", folder.display())))?;
    if let Some(name) = arguments.names.iter().find(|name| !known.contains(name)) {
        return Err(Stop::bad_input(maxvar::suggest(
            "run",
            name,
            known.iter().map(String::as_str),
        )));
    }
    let seed = arguments.seed.unwrap_or_else(|| {
        SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.subsec_micros().into())
    });
    if arguments.sample.is_some() {
        log(&format!("The sample is that of --seed {seed}."));
    }
    let (mut computed, mut wrong, mut unread) = (0, 0, 0);
    for name in if arguments.names.is_empty() { &known } else { &arguments.names } {
        match check(arguments, name, seed) {
            Ok(Checked { computed: own, stored, mismatches }) => {
                let count = mismatches.len();
                print(&format!(
                    "{name}: {own} of {stored} trials computed again; mismatches: {count}"
                ))?;
                mismatches
                    .iter()
                    .take(SHOWN)
                    .try_for_each(|line| print(&format!("  {}", line.trim_end())))?;
                computed += own;
                wrong += count;
            }
            Err(cause) => {
                log(&format!("{name}: {cause}"));
                unread += 1;
            }
        }
    }
    match (wrong, unread, computed) {
        (1.., _, _) => Err(Stop::failed(format!("stored numbers that do not match: {wrong}"))),
        (_, 1.., _) => Err(Stop::bad_input(format!(
            "{unread} runs could not be checked, for the reasons above"
        ))),
        (_, _, 0) => Err(Stop::bad_input(
            "no trial could be computed again; fetch the data, or raise --longest",
        )),
        _ => print(
            "All match: every mean follows from the stored trials, and those that were computed again came out the same. \
             Tables and figures are not compared; `maxvar report` writes them again from the trials.",
        ),
    }
}

fn check(arguments: &Arguments, name: &str, seed: u64) -> Result<Checked, Failure> {
    let (folder, scratch) = (&arguments.results, tempfile::tempdir()?);
    // The file alone is what a reader gets. The folder's own records are held against it.
    let file = format!("{name}.trials.csv");
    std::fs::copy(folder.join(&file), scratch.path().join(&file))?;
    let results = Results::stored(experiment(folder, name)?, scratch.path())?;
    let mut checked = Checked { mismatches: wrong_means(&results, folder)?, ..Checked::default() };
    let mut records = by_trial(&results);
    for record in by_trial(&Results::stored(experiment(folder, name)?, folder)?) {
        let twin = records.binary_search_by_key(&key(record), |own| key(own)).map(|at| records[at]);
        let differs = |twin: &Record| {
            twin.metrics
                .iter()
                .any(|(name, own)| record.metrics.get(name).is_some_and(|other| other != own))
        };
        if twin.is_ok_and(differs) {
            checked.mismatches.push(format!(
                "{file} differs from .trials/{name}/{}-{}.json",
                record.cell, record.trial
            ));
        }
    }

    checked.stored = records.len();
    let longest = arguments.longest.map_or(f64::INFINITY, |time| time.as_secs_f64());
    records.retain(|record| record.status.is_measured() && record.elapsed <= longest);
    if let Some(count) = arguments.sample {
        records.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        records.truncate(count.get());
    }
    let environment = environment(&arguments.mirror).map_err(|stop| stop.message)?;
    let (mut recomputer, mut lacking) =
        (Recomputer::new(&results.experiment, &environment, scratch.path()), None);
    for record in records {
        match recomputer.mismatches(record, arguments.tolerance) {
            Ok(found) => {
                checked.computed += 1;
                checked.mismatches.extend(found);
            }
            Err(error @ Error::NoData { .. }) => lacking = Some(error),
            Err(error) => return Err(error.into()),
        }
    }
    if let Some(error) = lacking {
        log(&format!("warning: some trials are left out: {error}"));
    }
    Ok(checked)
}

fn key(record: &Record) -> (&str, usize) {
    (&record.cell, record.trial)
}

/// Each record once, in the order of its [`key`].
fn by_trial(results: &Results) -> Vec<&Record> {
    let mut records = Vec::from_iter(results.cells.iter().flat_map(|cell| &cell.records));
    records.sort_by_key(|record| key(record));
    records.dedup_by_key(|record| key(record));
    records
}

/// The experiment of the run `name`. Its file is looked for beside the results, and then from here.
fn experiment(folder: &Path, name: &str) -> Result<Experiment, Failure> {
    let origin = Origin::of(folder, name)?;
    let by_folder =
        || Profile::ALL.iter().copied().find(|profile| folder.ends_with(profile.as_str()));
    let profile = origin.as_ref().map(|origin| origin.profile).or_else(by_folder);
    let profile =
        profile.ok_or("its profile is not known; call the folder smoke, quick or paper")?;
    let (file, changes) =
        origin.map_or((format!("{name}.toml"), Vec::new()), |origin| (origin.file, origin.changes));
    let (path, beside) = (Path::new(&file), folder.join("../.."));
    let places =
        [beside.join(path), beside.join(path.file_name().unwrap_or_default()), path.into()];
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let experiment = match places.iter().find(|place| place.is_file()) {
        Some(place) => Experiment::read(place, profile)?,
        None if library::shelved(&stem).is_some() => {
            library::one(&stem, profile).map_err(|stop| stop.message)?.0
        }
        None => {
            return Err(
                format!("its file {file} is missing; put it beside the folder `results`").into()
            );
        }
    };
    Ok(experiment.with(&changes)?)
}

/// How the stored `NAME.csv` differs from the one that the trials give.
fn wrong_means(results: &Results, folder: &Path) -> Result<Vec<String>, Failure> {
    let (name, mut table) = (&results.experiment.name, Vec::new());
    maxvar_report::write_means(results, &mut table)?;
    let expected: HashMap<_, _> =
        tables::means(&table[..])?.into_iter().map(|cell| (cell.name(), cell.fields)).collect();
    let mut wrong = Vec::new();
    for cell in tables::stored_means(folder, name)? {
        let Some(expected) = expected.get(&cell.name()) else {
            wrong.push(format!("{name}.csv: no trial of today's experiment gives {}", cell.name()));
            continue;
        };
        for column in ["mean", "sd", "trials", "published", "verdict"] {
            let (stored, found) = (&cell.fields[column], &expected[column]);
            let is_near = |(a, b): (f64, f64)| {
                (a - b).abs() <= 1e-9 * a.abs().max(cell.mean.unwrap_or(0.0).abs())
            };
            // A stale cell has no verdict.
            let is_excused = column == "verdict" && stored.is_empty();
            if stored != found
                && !is_excused
                && !stored.parse().ok().zip(found.parse().ok()).is_some_and(is_near)
            {
                wrong.push(format!(
                    "{name}.csv: {}: `{column}` is {stored}, and the trials give {found}",
                    cell.name()
                ));
            }
        }
    }
    Ok(wrong)
}
