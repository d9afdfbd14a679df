//! Slurm's own commands.

use std::fmt::{self, Display};
use std::io::Write;
use std::process::{Command, Stdio};

use crate::stop::Stop;

/// A job, on the cluster that `sbatch` named, or else on the usual one.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Job {
    pub number: u64,
    pub cluster: Option<String>,
}

impl Job {
    /// From `123` or `123;cluster`.
    pub(super) fn parse(text: &str, separator: char) -> Option<Self> {
        let (number, cluster) = text
            .trim()
            .split_once(separator)
            .map_or((text, None), |(number, name)| (number, Some(name)));
        Some(Self { number: number.trim().parse().ok()?, cluster: cluster.map(String::from) })
    }
}

impl Display for Job {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.number)?;
        self.cluster.iter().try_for_each(|cluster| write!(out, "@{cluster}"))
    }
}

pub(super) fn on(cluster: Option<&str>) -> Option<String> {
    cluster.map(|name| format!("--clusters={name}"))
}

/// The most tasks that an array may have.
pub(super) fn max_array_size(cluster: Option<&str>) -> Result<usize, Stop> {
    let options: Vec<String> =
        on(cluster).into_iter().chain(["show".into(), "config".into()]).collect();
    let config = call("scontrol", &options, "")?;
    let value = |key: &str| {
        Some(config.lines().find_map(|line| line.strip_prefix(key)?.split_once('='))?.1.trim())
    };
    let parameters = value("SchedulerParameters").unwrap_or_default().to_lowercase();
    let tasks = parameters
        .split(',')
        .find_map(|pair| pair.trim().strip_prefix("max_array_tasks=")?.parse().ok());
    let size = value("MaxArraySize").and_then(|size| size.parse::<usize>().ok());
    let limit = size.map(|size| size.min(tasks.unwrap_or(size))).filter(|&limit| limit > 0);
    limit.ok_or_else(|| Stop::failed("this cluster allows no job arrays; submit jobs with --shard"))
}

/// Each job that is waiting or running, with its index if it is an array's task.
pub(super) fn live(cluster: Option<&str>) -> Result<Vec<(Job, Option<usize>)>, Stop> {
    // Under `--states`, a job with a flag such as REQUEUE_HOLD is neither pending nor running.
    let options = ["--noheader", "--all", "--array", "--format=%F %K %T"];
    let listing = call(
        "squeue",
        &Vec::from_iter(options.map(String::from).into_iter().chain(on(cluster))),
        "",
    )?;
    let task = |line: &str| {
        let mut words = line.split_whitespace();
        let (number, index) = (words.next()?, words.next()?);
        if matches!(words.next(), Some("COMPLETING" | "STAGE_OUT")) {
            return None;
        }
        Some((
            Job { number: number.parse().ok()?, cluster: cluster.map(String::from) },
            index.parse().ok(),
        ))
    };
    Ok(listing.lines().filter_map(task).collect())
}

/// Submits a shell script.
pub(super) fn submit(options: &[String], script: &str) -> Result<Job, Stop> {
    let options = [&["--parsable".into()], options].concat();
    let answer = call("sbatch", &options, &format!("#!/bin/sh\n{script}\n"))?;
    let job = answer.lines().find_map(|line| Job::parse(line, ';'));
    job.ok_or_else(|| Stop::failed(format!("sbatch gave no job number: {answer}")))
}

/// `words` as one shell command.
pub(super) fn quote(words: &[String]) -> String {
    let one = |word: &String| format!("'{}'", word.replace('\'', r"'\''"));
    words.iter().map(one).collect::<Vec<_>>().join(" ")
}

fn call(program: &str, options: &[String], input: &str) -> Result<String, Stop> {
    let missing = |error| {
        let advice = "use --slurm on a Slurm login node, or --shard with another scheduler";
        Stop::bad_input(format!("cannot run {program}: {error}; {advice}"))
    };
    let mut command = Command::new(program);
    command.args(options).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    // These would hide jobs from the listing, or make an array of the report.
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        if (program == "squeue" && text.starts_with("SQUEUE_")) || text == "SBATCH_ARRAY_INX" {
            command.env_remove(&name);
        }
    }
    let mut child = command.spawn().map_err(missing)?;
    // A program that refuses its options never reads, and says why below.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().map_err(missing)?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(Stop::failed(format!("{program} refused: {}", complaint.trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
