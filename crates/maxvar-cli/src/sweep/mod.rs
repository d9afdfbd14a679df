//! `reproduce`, `ablate` and `run`; and `status`, `report`, `diff` and `verify`, which look at their trials.

pub(crate) mod diff;
mod options;
mod progress;
pub(crate) mod report;
mod slurm;
mod status;
mod tables;
pub(crate) mod verify;

use maxvar_lab::{Error, Experiment, Sweep};
pub(crate) use options::{Options, Place, Scope};

use self::progress::Progress;
use self::report::Outcome;
use crate::stop::{Stop, log, print};

/// Runs `experiments`, which `names` asked for, and writes their reports. Those without their data
/// are named at the start and skipped, which is an error only if they were asked for by name.
pub(crate) fn run(
    experiments: Vec<Experiment>,
    names: &[String],
    mut options: Options,
) -> Result<(), Stop> {
    let experiments = options.scope.place.settle(experiments, &options.scope.mirror)?;
    let (mut sweeps, skipped) = plan(experiments, &options.scope)?;
    let task = options.cluster.task.as_deref().map(slurm::work_of_task).transpose()?;
    for sweep in &mut sweeps {
        if let Some(trials) = &task {
            sweep.retain_named(trials, true);
            // A task has asked for the memory of one trial.
            sweep.keep_to_one_lane();
        }
        sweep.retain(|work| {
            options.shard.is_none_or(|(part, parts)| work.place % parts == part - 1)
        });
    }
    if options.dry_run {
        return print(&status::table(&sweeps));
    }
    let folder = options.scope.place.results();
    std::fs::create_dir_all(&folder).map_err(|error| {
        Stop::bad_input(format!(
            "cannot create {}: {error}; choose another --out",
            folder.display()
        ))
    })?;
    let is_part = task.is_some() || options.shard.is_some();
    let has_work = sweeps.iter().any(|sweep| !sweep.queue().is_empty());
    if options.cluster.slurm && !is_part && has_work {
        slurm::submit(sweeps, names, &options)?;
    } else {
        run_here(sweeps, &skipped, (!is_part).then_some(&options.scope.place))?;
    }
    if skipped.is_empty() || names.is_empty() {
        return Ok(());
    }
    Err(Stop::bad_input(format!("{} did not run, for the reason above", skipped.join(" and "))))
}

pub(crate) fn status(experiments: Vec<Experiment>, mut scope: Scope) -> Result<(), Stop> {
    let experiments = scope.place.settle(experiments, &scope.mirror)?;
    print(&status::table(&plan(experiments, &scope)?.0))
}

/// The sweeps, and the names of the experiments that lack their data.
fn plan(experiments: Vec<Experiment>, scope: &Scope) -> Result<(Vec<Sweep>, Vec<String>), Stop> {
    let experiments = scope.place.changed(experiments)?;
    let refuse = |message| Stop::bad_input(format!("--only: {message}"));
    scope.only.iter().try_for_each(|only| only.check(&experiments)).map_err(refuse)?;
    let (environment, folder) = (scope.environment()?, scope.place.results());
    let (mut sweeps, mut skipped) = (Vec::new(), Vec::new());
    for experiment in experiments {
        let name = experiment.name.clone();
        match Sweep::new(experiment, &folder, &environment) {
            Ok(sweep) => sweeps.push(sweep),
            Err(error @ Error::NoData { .. }) => {
                log(&error.to_string());
                skipped.push(name);
            }
            Err(error) => return Err(Stop::bad_input(error)),
        }
    }
    Ok((sweeps, skipped))
}

/// A part of a sweep has no `place` to report to.
fn run_here(sweeps: Vec<Sweep>, skipped: &[String], place: Option<&Place>) -> Result<(), Stop> {
    let mut outcome = Outcome::default();
    for sweep in sweeps {
        let mut progress = Progress::new(&sweep);
        let results = sweep.run(&mut |event| progress.show(event)).map_err(Stop::failed)?;
        outcome.failed |= progress.finish();
        let trials = format!("{} trials computed, {} reused", results.computed, results.reused);
        match place.filter(|_| !results.is_empty()) {
            Some(place) => outcome.report(&results, trials, place)?,
            None => outcome.lines.push([results.experiment.name, trials, String::new()]),
        }
    }
    let skip =
        |name: &String| [name.clone(), "skipped".into(), "its data is missing or unusable".into()];
    outcome.lines.extend(skipped.iter().map(skip));
    outcome.end()
}
