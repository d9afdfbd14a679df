//! `--slurm`: a job array for each size of memory, and a job that then writes the report.
//!
//! A task runs the very command that was submitted, on the work that one line of a plan names.
//! Plans and logs are kept in `results/PROFILE/.slurm/`.

mod batches;
mod commands;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use maxvar_lab::Sweep;
use maxvar_lab::internal::{Work, write_atomically};

use super::Options;
use crate::stop::{Stop, print};

/// The cores of a task, unless `--threads` says otherwise or this machine has fewer.
const CORES: usize = 4;

pub(super) fn submit(
    mut sweeps: Vec<Sweep>,
    names: &[String],
    options: &Options,
) -> Result<(), Stop> {
    let submitter = Submitter::new(options)?;
    let queued = submitter.queued()?;
    sweeps.iter_mut().for_each(|sweep| sweep.retain(|work| !queued.contains(&work.name)));
    let mut by_memory: BTreeMap<u64, Vec<&Work>> = BTreeMap::new();
    for work in sweeps.iter().flat_map(Sweep::queue) {
        let gigabytes = (megabytes(work) / 1000.0).ceil() as u64;
        by_memory.entry(gigabytes.next_power_of_two()).or_default().push(work);
    }
    if by_memory.is_empty() {
        return print("Every missing trial is in the queue already.");
    }
    let arrays = by_memory.values().map(|work| submitter.array(work).map(|job| job.to_string()));
    let arrays = arrays.collect::<Result<Vec<_>, _>>()?;
    // A file is known by its path, and the others by their names.
    let own_names = || sweeps.iter().map(|sweep| sweep.experiment().name.clone()).collect();
    submitter.report(&arrays, if names.is_empty() { own_names() } else { names.to_vec() })
}

/// The memory to ask for: a quarter above the estimate, and some for the program itself.
fn megabytes(work: &Work) -> f64 {
    (1.25 * work.bytes / 1e6).ceil() + 500.0
}

/// The names of the work that this array task is to do.
pub(super) fn work_of_task(plan: &Path) -> Result<HashSet<String>, Stop> {
    let index = std::env::var("SLURM_ARRAY_TASK_ID").ok().and_then(|index| index.parse().ok());
    let work = index.and_then(|index| line(plan, index));
    work.ok_or_else(|| {
        Stop::bad_input(format!("{} has no work for this task; submit again", plan.display()))
    })
}

/// A plan has a line for each task, with the names of its work between slashes.
fn line(plan: &Path, index: usize) -> Option<HashSet<String>> {
    Some(
        std::fs::read_to_string(plan)
            .ok()?
            .lines()
            .nth(index)?
            .split('/')
            .map(Into::into)
            .collect(),
    )
}

struct Submitter<'a> {
    options: &'a Options,
    folder: PathBuf,
    program: String,
    array_limit: usize,
}

impl<'a> Submitter<'a> {
    fn new(options: &'a Options) -> Result<Self, Stop> {
        let limit = options.cluster.array_limit.map_or(usize::MAX, |limit| limit as usize);
        Ok(Self {
            options,
            folder: options.scope.place.results().join(".slurm"),
            program: std::env::current_exe().map_err(Stop::failed)?.display().to_string(),
            array_limit: commands::max_array_size()?.min(limit),
        })
    }

    /// The work that earlier submissions still have in the queue.
    fn queued(&self) -> Result<HashSet<String>, Stop> {
        let work = |(job, index)| line(&self.folder.join(format!("{job}.plan")), index);
        Ok(commands::live_tasks()?.into_iter().filter_map(work).flatten().collect())
    }

    fn array(&self, work: &[&Work]) -> Result<u64, Stop> {
        let (scope, environment) = (&self.options.scope, self.options.scope.environment()?);
        let seconds: Vec<f64> = work.iter().map(|work| work.seconds).collect();
        let tasks =
            batches::pack(&seconds, self.options.cluster.batch.as_secs_f64(), self.array_limit);
        let names = |task: &std::ops::Range<usize>| {
            work[task.clone()].iter().map(|work| work.name.as_str()).collect::<Vec<_>>().join("/")
                + "\n"
        };
        let plan: String = tasks.iter().map(names).collect();
        let write = |name: String| {
            let path = self.folder.join(name);
            write_atomically(&path, |out| out.write_all(plan.as_bytes())).map_err(Stop::failed)?;
            Ok::<_, Stop>(path.display().to_string())
        };

        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let mut command = vec![self.program.clone()];
        command.extend(std::env::args().skip(1));
        command.push(format!("--task={}", write(format!("submitted-{now}.plan"))?));
        if scope.memory_gb.is_none() {
            command.push(format!("--memory-gb={}", environment.memory_budget / 1e9));
        }
        // Three times the estimate, or ten times a guess, and some minutes to start.
        let generous = |work: &&Work| work.seconds * if work.is_timed { 3.0 } else { 10.0 };
        let longest = tasks
            .iter()
            .map(|task| work[task.clone()].iter().map(generous).sum())
            .fold(0.0, f64::max);
        let minutes = (longest / 60.0).ceil() + 10.0;
        let megabytes = work.iter().copied().map(megabytes).fold(0.0, f64::max);
        let cores = scope.threads.map_or(environment.machine.threads.min(CORES), Into::into);
        let job = self.sbatch(
            "%A_%a",
            &[
                format!("--time={minutes}"),
                format!("--mem={megabytes}M"),
                format!("--cpus-per-task={cores}"),
            ],
            format!("--array=0-{}", tasks.len() - 1),
            &command,
        )?;
        write(format!("{job}.plan"))?;
        let trials: usize = work.iter().map(|work| work.trials()).sum();
        print(&format!(
            "Job {job}: {trials} trials in {} tasks, estimated at {minutes} min and {megabytes} MB at most",
            tasks.len()
        ))?;
        Ok(job)
    }

    fn report(&self, arrays: &[String], names: Vec<String>) -> Result<(), Stop> {
        let place = &self.options.scope.place;
        let mut command = vec![self.program.clone(), "report".into()];
        command.extend([
            format!("--profile={}", place.profile.as_str()),
            format!("--out={}", place.out.display()),
        ]);
        command.extend(names);
        let after = format!("--dependency=afterany:{}", arrays.join(":"));
        let job = self.sbatch("%j", &["--time=15".into(), "--mem=2G".into()], after, &command)?;
        let page = place.results().join("index.html");
        print(&format!(
            "Job {job} will write {}. Logs are in {}",
            page.display(),
            self.folder.display()
        ))
    }

    /// The user's options override the `defaults`, but not what is `required`.
    fn sbatch(
        &self,
        log: &str,
        defaults: &[String],
        required: String,
        command: &[String],
    ) -> Result<u64, Stop> {
        let log =
            format!("--output={}/{log}.log", self.folder.display().to_string().replace('%', "%%"));
        let own = ["--job-name=maxvar".into(), log];
        let options = [&own, defaults, &self.options.cluster.sbatch, &[required]].concat();
        let script = format!(
            "RAYON_NUM_THREADS=${{SLURM_CPUS_PER_TASK:-1}} exec {}",
            commands::quote(command)
        );
        commands::submit(&options, &script)
    }
}
