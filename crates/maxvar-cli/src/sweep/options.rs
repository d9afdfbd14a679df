//! The options of the commands that run experiments or look at their trials.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use maxvar_lab::{Change, Environment, Experiment, Filter, Profile};

use crate::common::{Mirror, gigabytes};
use crate::invocation;
use crate::stop::Stop;

const LIMITS: &str = "Reruns and limits";

/// Which results folder.
#[derive(Args)]
pub(crate) struct Place {
    /// How large: seconds, minutes, or the paper's sizes and trials; quick, unless a file sets
    /// paper_by_default
    #[arg(long, value_parser = profile())]
    profile: Option<Profile>,
    /// The folder that gets results/ and figures/
    #[arg(long, value_name = "DIR", default_value = ".")]
    pub out: PathBuf,
    /// Change a key of the experiment, as in data.noise=2; the run gets a name of its own. May be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub changes: Vec<Change>,
}

/// Which trials are to run, and within what limits.
#[derive(Args)]
pub(crate) struct Scope {
    #[command(flatten)]
    pub place: Place,
    /// Only these trials, such as method=eigen,svd or features=5000 or trial=1-3; may be repeated
    #[arg(long, value_name = "NAME=VALUES")]
    pub only: Vec<Filter>,
    /// Run trials again that are already stored
    #[arg(long, help_heading = LIMITS)]
    force: bool,
    /// Run trials again that failed, timed out or were killed
    #[arg(long, help_heading = LIMITS)]
    retry_failed: bool,
    /// Threads to use; all cores by default
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = LIMITS)]
    pub threads: Option<u16>,
    /// Skip or end cells that need more than this; 80% of the memory by default
    #[arg(long, value_name = "GB", value_parser = gigabytes, help_heading = LIMITS)]
    pub memory_gb: Option<f64>,
    /// End a cell's trial after this long, such as 90s, 30min or 2h; no limit by default
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration, help_heading = LIMITS)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    pub mirror: Mirror,
}

#[derive(Args)]
pub(crate) struct Options {
    #[command(flatten)]
    pub scope: Scope,
    /// Show what would run, and run nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Run part I of N and write no report; `maxvar report` gathers the parts
    #[arg(long, value_name = "I/N", value_parser = shard, conflicts_with = "slurm", help_heading = LIMITS)]
    pub shard: Option<(usize, usize)>,
    #[command(flatten)]
    pub cluster: Cluster,
}

#[derive(Args)]
#[command(next_help_heading = "Slurm")]
pub(crate) struct Cluster {
    /// Submit the missing trials as job arrays, and a job that writes the report
    #[arg(long)]
    pub slurm: bool,
    /// An option for sbatch, as in --sbatch=--partition=short; may be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    pub sbatch: Vec<String>,
    /// Short trials share a task until it is expected to take this long
    #[arg(long, value_name = "TIME", default_value = "10min", value_parser = humantime::parse_duration, requires = "slurm")]
    pub batch: Duration,
    /// The most tasks in an array, if fewer than the cluster allows
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), requires = "slurm")]
    pub array_limit: Option<u32>,
    /// The most tasks of each array that may run at once
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), requires = "slurm")]
    pub throttle: Option<u32>,
    /// Set by the submitted script: the file that lists this task's work
    #[arg(long, hide = true)]
    pub task: Option<PathBuf>,
}

impl Place {
    pub(crate) fn profile(&self) -> Profile {
        self.profile.unwrap_or(Profile::Quick)
    }

    /// Without `--profile`, a lone experiment has [its own default](Experiment::by_default).
    pub(super) fn settle(
        &mut self,
        mut experiments: Vec<Experiment>,
        mirror: &Mirror,
    ) -> Result<Vec<Experiment>, Stop> {
        if self.profile.is_none() && experiments.len() == 1 {
            let own = experiments.remove(0).by_default(&environment(mirror)?);
            let own = own.map_err(Stop::bad_input)?;
            self.profile = Some(own.profile);
            experiments.push(own);
        }
        Ok(experiments)
    }

    /// The `experiments` under any `--set`.
    pub(super) fn changed(&self, experiments: Vec<Experiment>) -> Result<Vec<Experiment>, Stop> {
        experiments
            .into_iter()
            .map(|own| own.with(&self.changes).map_err(Stop::bad_input))
            .collect()
    }

    pub(crate) fn results(&self) -> PathBuf {
        maxvar_report::results_folder(&self.out, self.profile())
    }
}

impl Scope {
    pub(crate) fn environment(&self) -> Result<Environment, Stop> {
        let mut environment = environment(&self.mirror)?;
        environment.machine.threads = self.threads.map_or(environment.machine.threads, Into::into);
        environment.memory_budget = self.memory_gb.map_or(environment.memory_budget, |gb| gb * 1e9);
        environment.only.clone_from(&self.only);
        environment.force = self.force;
        environment.retry_failed = self.retry_failed;
        environment.time_limit = self.time_limit;
        Ok(environment)
    }
}

/// This machine, with this program as its worker.
pub(super) fn environment(mirror: &Mirror) -> Result<Environment, Stop> {
    let mut environment = Environment::default();
    environment.machine.commit = env!("MAXVAR_COMMIT").into();
    environment.mirror.clone_from(&mirror.folder);
    let mut worker = invocation::running_program().map_err(Stop::failed)?;
    worker.push("worker".into());
    environment.worker = Some(worker);
    Ok(environment)
}

fn profile() -> impl TypedValueParser<Value = Profile> {
    let find = |name: String| {
        Profile::ALL
            .iter()
            .copied()
            .find(|profile| profile.as_str() == name)
            .ok_or("unknown profile")
    };
    PossibleValuesParser::new(Profile::ALL.iter().map(|profile| profile.as_str())).try_map(find)
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let parse = |(part, parts): (&str, &str)| part.parse().ok().zip(parts.parse().ok());
    let shard = text.split_once('/').and_then(parse);
    shard
        .filter(|&(part, parts)| (1..=parts).contains(&part))
        .ok_or("write it like 2/8, with I from 1 to N")
}
