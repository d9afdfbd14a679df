//! `--slurm` against scripts that stand in for Slurm's commands. `.ci/slurm` tests a real one.

#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use tempfile::TempDir;

use crate::{command, number, rows, run, text};

/// Keeps each job's options and script, and a line for each task in its cluster's queue.
const SBATCH: &str = r#"job=$(($(cat jobs 2>/dev/null | wc -l) + 1))
cluster=; last=
for option; do case $option in
    --clusters=*) cluster=${option#*=} ;;
    --array=*) last=${option#*0-}; last=${last%%%*} ;;
    --dependency=*) [ ! -e full ] || { echo QOSMaxSubmitJobPerUserLimit >&2; exit 1; } ;;
esac; done
echo "$*" >>jobs; cat >script$job
for task in $([ -z "$last" ] && echo N/A || seq 0 "$last"); do echo "$job $task"; done >>queue$cluster
echo "$job${cluster:+;$cluster}""#;

const SQUEUE: &str = r#"[ -z "${SQUEUE_PARTITION-}" ] || exit 0
cluster=; for option; do case $option in --clusters=*) cluster=${option#*=} ;; esac; done
cat queue$cluster 2>/dev/null || true"#;

const SCONTROL: &str =
    "echo 'MaxArraySize = 1001'; echo 'SchedulerParameters = bf_continue,max_array_tasks=2'";

struct Cluster(TempDir);

impl Cluster {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, script) in [("sbatch", SBATCH), ("squeue", SQUEUE), ("scontrol", SCONTROL)] {
            let path = folder.path().join(name);
            // Written by a child, since a file that this process has open cannot be run from another test.
            let mut write = std::process::Command::new("sh");
            write.args(["-c", r#"printf '#!/bin/sh\n%s\n' "$0" >"$1""#, script]).arg(&path);
            assert!(write.status().unwrap().success());
            std::fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).unwrap();
        }
        Self(folder)
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    /// Returns the options of the jobs that it submitted.
    fn submit(&self, arguments: &str, code: i32) -> Vec<String> {
        let jobs = || std::fs::read_to_string(self.path().join("jobs")).unwrap_or_default();
        let (before, path) =
            (jobs().lines().count(), format!("{}:{}", self.path().display(), env!("PATH")));
        let output = command(self.path(), arguments)
            .env("PATH", path)
            .env("SQUEUE_PARTITION", "other")
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(code), "{output:?}");
        jobs().lines().skip(before).map(String::from).collect()
    }

    /// Runs all that is in the queue, in order.
    fn work(&self) {
        for (job, task) in
            text(self.path(), "queue").lines().filter_map(|line| line.split_once(' '))
        {
            let mut shell = std::process::Command::new("sh");
            shell
                .arg(format!("script{job}"))
                .current_dir(self.path())
                .env("SLURM_ARRAY_TASK_ID", task);
            let output = shell.output().unwrap();
            assert!(output.status.success(), "{output:?}");
        }
    }
}

const SWEEP: &str = "reproduce --profile smoke --slurm --batch 0s";

#[test]
fn queued_work_is_known_by_its_methods() {
    let cluster = Cluster::new();
    assert_eq!(cluster.submit(&format!("{SWEEP} --only method=eigen -- table1"), 0).len(), 2);
    let rest = cluster.submit(&format!("{SWEEP} -- table1"), 0);
    assert!(rest[0].ends_with("--array=0-1") && rest[1].ends_with("afterany:1:3"), "{rest:?}");
    assert_eq!(cluster.submit(&format!("{SWEEP} table1"), 0), [""; 0]);
    cluster.work();
    let cells = rows(cluster.path(), "results/smoke/table1.csv");
    assert!(
        cells.iter().all(|cell| number(cell, "trials") == 3.0)
            && cells.iter().any(|cell| cell["method"] != "eigen")
    );
}

#[test]
fn options_for_the_work_stay_off_the_report() {
    let options = "--sbatch=--mem-per-cpu=2G --sbatch=--time=99 --sbatch=--array=0-7%3 --sbatch=--partition=short";
    let jobs = Cluster::new().submit(&format!("{SWEEP} table1 {options}"), 0);
    assert!(
        jobs[0].ends_with("--mem-per-cpu=2G --time=99 --partition=short --array=0-1%3")
            && !jobs[0].contains("--mem=")
    );
    assert!(
        jobs[1].ends_with("--time=15 --mem=2G --partition=short --dependency=afterany:1"),
        "{jobs:?}"
    );
    assert!(
        Cluster::new().submit(&format!("{SWEEP} table1 --throttle 1"), 0)[0]
            .ends_with("--array=0-1%1")
    );
}

#[test]
fn cores_are_not_asked_for_in_two_ways() {
    let jobs = Cluster::new().submit(&format!("{SWEEP} table1 --sbatch=--cpus-per-gpu=2"), 0);
    assert!(
        jobs[0].contains("--cpus-per-gpu=2") && !jobs[0].contains("--cpus-per-task"),
        "{jobs:?}"
    );
}

#[test]
fn jobs_on_another_cluster_are_found() {
    let (cluster, arguments) = (Cluster::new(), format!("{SWEEP} table1 --sbatch=--clusters=far"));
    assert!(cluster.submit(&arguments, 0).iter().all(|job| job.contains("--clusters=far")));
    assert_eq!(cluster.submit(&arguments, 0), [""; 0]);
}

#[test]
fn a_report_that_was_refused_is_submitted_by_a_rerun() {
    let (cluster, arguments) = (Cluster::new(), format!("{SWEEP} table1"));
    std::fs::write(cluster.path().join("full"), "").unwrap();
    assert_eq!(cluster.submit(&arguments, 1).len(), 1);
    std::fs::remove_file(cluster.path().join("full")).unwrap();
    assert!(matches!(&cluster.submit(&arguments, 0)[..], [only] if only.ends_with("afterany:1")));
    assert_eq!(cluster.submit(&arguments, 0), [""; 0]);
}

#[test]
fn small_files_ask_for_little_memory() {
    let cluster = Cluster::new();
    let experiment = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/own_data/fixtures/faults");
    for file in ["files.toml", "x.npy", "y.npy"] {
        std::fs::copy(Path::new(experiment).join(file), cluster.path().join(file)).unwrap();
    }
    assert!(cluster.submit("run files.toml --slurm", 0)[0].contains("--mem=50"));
}

/// The committed trial took under 3 minutes.
#[test]
fn the_first_guess_for_table_3_is_a_few_minutes() {
    let folder = tempfile::tempdir().unwrap();
    let (table, _) = run(
        folder.path(),
        "reproduce table3 --profile paper --only trial=1 --dry-run --memory-gb 20",
        0,
    );
    let words: Vec<&str> = table.split_whitespace().collect();
    let minutes = words
        .windows(2)
        .find(|pair| pair[1].starts_with("minute"))
        .map(|pair| pair[0].parse::<f64>());
    assert!(matches!(minutes, Some(Ok(1.0..=8.0))), "{table}");
}
