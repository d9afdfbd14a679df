//! `--slurm` submits the missing trials as a job array for each size of memory, and a job that
//! writes the report when they end. The same command later sends only the trials that are neither
//! stored nor in the queue, on any cluster that it used, and a report job if none is waiting. Logs
//! go to `results/PROFILE/.slurm/`.
//!
//! | Setting | Default | To change it |
//! | --- | --- | --- |
//! | Work in a task | About 10 minutes, or one longer trial | `--batch 1h` |
//! | Tasks in an array | At most the cluster's `MaxArraySize` and `max_array_tasks` | `--array-limit N` |
//! | Tasks of an array at once | No limit | `--throttle N` |
//! | Cores | 4, or fewer if the submitting machine has fewer | `--threads N` or `--sbatch=--cpus-per-gpu=N` |
//! | Memory | 1.25 times the estimate, plus 0.5 GB | `--sbatch=--mem=32G` or `--sbatch=--mem-per-cpu=8G` |
//! | Time | 3 times the estimate or 10 times a guess, plus 10 minutes | `--sbatch=--time=8:00:00` |
//! | Memory budget | 80% of the submitting machine's | `--memory-gb GB` |
//!
//! Options of `--sbatch` that size a job, such as its time, memory, cores and GPUs, go to the
//! arrays alone. Others, such as the partition or the account, go to the report job too.

mod batches;
mod commands;
mod given;
mod queue;

use std::collections::{BTreeMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use maxvar_lab::Sweep;
use maxvar_lab::internal::{Work, write_atomically};

use self::commands::Job;
use self::given::Given;
use self::queue::Queue;
use super::Options;
use crate::invocation;
use crate::stop::{Stop, print};

/// The cores of a task, unless `--threads` says otherwise or this machine has fewer.
const CORES: usize = 4;

pub(super) fn submit(
    mut sweeps: Vec<Sweep>,
    names: &[String],
    options: &Options,
) -> Result<(), Stop> {
    let mut submitter = Submitter::new(options)?;
    let Queue { trials, mut arrays, reported } = Queue::read(&submitter.folder)?;
    sweeps.iter_mut().for_each(|sweep| sweep.retain_named(&trials, false));
    let mut by_memory: BTreeMap<u64, Vec<&Work>> = BTreeMap::new();
    for work in sweeps.iter().flat_map(Sweep::queue) {
        let gigabytes = (megabytes(work) / 1000.0).ceil() as u64;
        by_memory.entry(gigabytes.next_power_of_two()).or_default().push(work);
    }
    if by_memory.is_empty() {
        print("Every missing trial is in the queue already.")?;
        // A limit on submissions may have refused only the report.
        if arrays.is_subset(&reported) {
            return Ok(());
        }
        submitter.cluster = arrays.difference(&reported).next().and_then(|job| job.cluster.clone());
    }
    for work in by_memory.values() {
        let job = submitter.array(work)?;
        // A job can wait only for those on its own cluster.
        submitter.cluster.clone_from(&job.cluster);
        arrays.insert(job);
    }
    arrays.retain(|job| job.cluster == submitter.cluster);
    // A file is known by its path, and the others by their names.
    let own_names = || {
        let files = sweeps.iter().map(|sweep| sweep.experiment().origin().0);
        files.filter_map(|file| Some(file.file_stem()?.display().to_string())).collect()
    };
    submitter.report(
        &Vec::from_iter(arrays),
        if names.is_empty() { own_names() } else { names.to_vec() },
    )
}

/// The memory to ask for: a quarter above the estimate, and some for the program itself.
fn megabytes(work: &Work) -> f64 {
    (1.25 * work.bytes / 1e6).ceil() + 500.0
}

/// The names of the trials that this array task is to do.
pub(super) fn work_of_task(plan: &Path) -> Result<HashSet<String>, Stop> {
    let index = std::env::var("SLURM_ARRAY_TASK_ID").ok().and_then(|index| index.parse().ok());
    let work = index.and_then(|index| queue::line(plan, index));
    work.ok_or_else(|| {
        Stop::bad_input(format!("{} has no work for this task; submit again", plan.display()))
    })
}

fn as_text(words: &[OsString]) -> Vec<String> {
    words.iter().map(|word| word.display().to_string()).collect()
}

struct Submitter<'a> {
    options: &'a Options,
    given: Given,
    cluster: Option<String>,
    folder: PathBuf,
    program: Vec<String>,
    array_limit: usize,
}

impl<'a> Submitter<'a> {
    fn new(options: &'a Options) -> Result<Self, Stop> {
        let given = Given::new(&options.cluster.sbatch);
        let (cluster, mut array_limit) = (
            given.clusters(),
            options.cluster.array_limit.map_or(usize::MAX, |limit| limit as usize),
        );
        let named: Vec<&str> =
            cluster.iter().flat_map(|list| list.split(',')).filter(|name| *name != "all").collect();
        for name in named.iter().copied().map(Some).chain(named.is_empty().then_some(None)) {
            array_limit = array_limit.min(commands::max_array_size(name)?);
        }
        let program = as_text(&invocation::program().map_err(Stop::failed)?);
        Ok(Self {
            options,
            given,
            cluster,
            folder: options.scope.place.results().join(".slurm"),
            program,
            array_limit,
        })
    }

    /// Returns the file's path.
    fn write(&self, name: String, text: &str) -> Result<String, Stop> {
        let path = self.folder.join(name);
        write_atomically(&path, |out| out.write_all(text.as_bytes())).map_err(Stop::failed)?;
        Ok(path.display().to_string())
    }

    fn array(&self, work: &[&Work]) -> Result<Job, Stop> {
        let (scope, environment) = (&self.options.scope, self.options.scope.environment()?);
        let seconds: Vec<f64> = work.iter().map(|work| work.seconds).collect();
        let tasks =
            batches::pack(&seconds, self.options.cluster.batch.as_secs_f64(), self.array_limit);
        let names = |task: &std::ops::Range<usize>| {
            work[task.clone()]
                .iter()
                .flat_map(|work| work.trial_names())
                .collect::<Vec<_>>()
                .join("/")
                + "\n"
        };
        let plan: String = tasks.iter().map(names).collect();

        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let mut own =
            vec![format!("--task={}", self.write(format!("submitted-{now}.plan"), &plan)?)];
        if scope.memory_gb.is_none() {
            own.push(format!("--memory-gb={}", environment.memory_budget / 1e9));
        }
        // Ours go right after the subcommand, and so before any `--`.
        let mut arguments = as_text(&invocation::arguments()).into_iter();
        let command: Vec<String> = self
            .program
            .iter()
            .cloned()
            .chain(arguments.next())
            .chain(own)
            .chain(arguments)
            .collect();
        // Three times the estimate, or ten times a guess, and some minutes to start.
        let generous = |work: &&Work| work.seconds * if work.is_timed { 3.0 } else { 10.0 };
        let longest = tasks
            .iter()
            .map(|task| work[task.clone()].iter().map(generous).sum())
            .fold(0.0, f64::max);
        let minutes = (longest / 60.0).ceil() + 10.0;
        let megabytes = work.iter().copied().map(megabytes).fold(0.0, f64::max);
        let cores = scope.threads.map_or(environment.machine.threads.min(CORES), Into::into);
        let mut options = vec![format!("--time={minutes}")];
        if !self.given.asks_for_cores_per_gpu() {
            options.push(format!("--cpus-per-task={cores}"));
        }
        options.extend((!self.given.asks_for_memory()).then(|| format!("--mem={megabytes}M")));
        options.extend(self.given.for_work());
        let throttle = self.options.cluster.throttle.or(self.given.throttle());
        options.push(format!(
            "--array=0-{}{}",
            tasks.len() - 1,
            throttle.map_or(String::new(), |most| format!("%{most}"))
        ));
        let job = self.sbatch("%A_%a", options, &command)?;
        self.write(format!("{job}.plan"), &plan)?;
        let trials: usize = work.iter().map(|work| work.trials()).sum();
        print(&format!(
            "Job {job}: {trials} trials in {} tasks, estimated at {minutes} min and {megabytes} MB at most",
            tasks.len()
        ))?;
        Ok(job)
    }

    fn report(&self, arrays: &[Job], names: Vec<String>) -> Result<(), Stop> {
        let place = &self.options.scope.place;
        let mut command = self.program.clone();
        command.push("report".into());
        command.extend(place.changes.iter().map(|change| format!("--set={change}")));
        command.extend([
            format!("--profile={}", place.profile().as_str()),
            format!("--out={}", place.out.display()),
            "--".into(),
        ]);
        command.extend(names);
        let numbers: Vec<String> = arrays.iter().map(|job| job.number.to_string()).collect();
        let mut options = vec!["--time=15".into(), "--mem=2G".into()];
        options.extend(self.given.for_report());
        options.push(format!("--dependency=afterany:{}", numbers.join(":")));
        let job = self.sbatch("%j", options, &command)?;
        self.write(
            format!("{job}.report"),
            &arrays.iter().map(|array| format!("{array}\n")).collect::<String>(),
        )?;
        let page = place.results().join("index.html");
        print(&format!(
            "Job {job} will write {}. Logs are in {}",
            page.display(),
            self.folder.display()
        ))
    }

    /// Of two `options` that say the same, the later counts.
    fn sbatch(&self, log: &str, options: Vec<String>, command: &[String]) -> Result<Job, Stop> {
        let log =
            format!("--output={}/{log}.log", self.folder.display().to_string().replace('%', "%%"));
        let own = ["--job-name=maxvar".into(), log];
        let options: Vec<String> =
            own.into_iter().chain(commands::on(self.cluster.as_deref())).chain(options).collect();
        let script = format!(
            "RAYON_NUM_THREADS=${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}} exec {}",
            commands::quote(command)
        );
        commands::submit(&options, &script)
    }
}
