//! Solvers that hang, hog, panic, crash or change. This binary is its own `maxvar`, with them added.

use std::path::Path;
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Trial};
use maxvar::{Eigen, Fit, Mvlsa};
use maxvar_lab::Failure;
use maxvar_lab::solvers::{Solver, Task};

/// Set in the runs under test. Its value stands for the version of the solver's code.
const VERSION: &str = "MAXVAR_TEST_SOLVER_VERSION";

#[derive(Debug, serde::Deserialize)]
struct Faulty {
    fault: String,
}

maxvar_lab::register_solver!(Faulty, "faulty", "goes wrong as told");

impl Solver for Faulty {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        let version = std::env::var(VERSION)?;
        // Faults strike only the experiment's data, as those of size and chance do.
        let strikes = task.problem.rows() == 40 && version == "broken";
        match self.fault.as_str() {
            "hang" if strikes => loop {
                std::thread::park();
            },
            "hog" if strikes => {
                let _held = std::hint::black_box(vec![1_u8; 600_000_000]);
                std::thread::park();
            }
            "panic" if strikes => panic!("a bug"),
            "abort" if strikes => std::process::abort(),
            "kill" if strikes => {
                Command::new("sh").args(["-c", "kill -9 $PPID"]).status()?;
                std::thread::park();
            }
            "meet" if strikes => {
                std::fs::write(format!("met/{}", std::process::id()), "")?;
                while std::fs::read_dir("met")?.count() < 2 {
                    std::thread::sleep(std::time::Duration::from_millis(10));
                }
            }
            "print" => print!("chatter, with no end of line"),
            "edited" if version == "edited" => return Ok(Mvlsa::new(2).solve(task.problem)?),
            _ => {}
        }
        Ok(Eigen::new().solve(task.problem)?)
    }
}

/// Standard output, with single spaces, of a run that exits with `code`.
fn run(folder: &Path, version: &str, arguments: &str, code: i32) -> String {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(arguments.split(' ')).current_dir(folder).env(VERSION, version);
    let output = command.output().unwrap();
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    String::from_utf8(output.stdout).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn folder_with(methods: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let head = "trials = 1\ncomponents = 2\nmetrics = ['cost']\n\
        data = { source = 'synthetic', rows = 40, features = 6 }\n";
    std::fs::write(folder.path().join("a.toml"), format!("{head}{methods}")).unwrap();
    folder
}

fn a_fault_is_one_cells_status(fault: &str, limit: &str, status: &str) {
    let folder = folder_with(&format!(
        "methods.bad = {{ solver = 'faulty', fault = '{fault}' }}\n\
         methods.good = {{ solver = 'faulty', fault = 'print' }}"
    ));
    let folder = folder.path();
    let statuses = || {
        let mut table = csv::Reader::from_path(folder.join("results/quick/a.csv")).unwrap();
        table.records().map(|row| row.unwrap()[5].to_owned()).collect::<Vec<_>>()
    };
    assert!(
        run(folder, "broken", &format!("run a.toml {limit}"), 1).starts_with("a 2 trials computed")
    );
    assert_eq!(statuses(), [status, "ok"]);
    assert!(std::fs::read_to_string(folder.join("results/quick/a.md")).unwrap().contains(status));

    assert!(run(folder, "fixed", &format!("run a.toml {limit}"), 1).contains("0 trials computed"));
    // Lifting the time limit is enough for a trial that passed it.
    let retry = if status == "timeout" { "run a.toml" } else { "run a.toml --retry-failed" };
    assert!(run(folder, "fixed", retry, 0).contains("1 trials computed"));
    assert_eq!(statuses(), ["ok", "ok"]);
    // A forced rerun that fails says so, and keeps the readings that were there.
    run(folder, "broken", &format!("run a.toml --force {limit}"), 1);
    assert_eq!(statuses(), ["ok", "ok"]);
}

fn changed_code_makes_its_trials_stale_and_no_others() {
    let folder = folder_with(
        "methods.edited = { solver = 'faulty', fault = 'edited' }\n\
         methods.follower = { solver = 'altmaxvar', start = 'edited' }\n\
         methods.other = { solver = 'faulty', fault = 'none' }",
    );
    let folder = folder.path();
    assert!(run(folder, "first", "run a.toml", 0).contains("3 trials computed"));
    assert!(run(folder, "rebuilt", "run a.toml", 0).contains("0 trials computed"));
    assert!(run(folder, "edited", "status a.toml", 0).contains("memory a 1 0 2 0 2 "));
    assert!(run(folder, "edited", "run a.toml", 0).contains("2 trials computed, 1 reused"));
}

/// A trial of `meet` ends only once a second process has begun one.
fn trials_run_side_by_side_where_the_memory_allows() {
    let methods = "side_by_side = true\nprofiles.quick.trials = 2\n\
        methods.bad = { solver = 'faulty', fault = 'abort' }\n\
        methods.pair = { solver = 'faulty', fault = 'meet' }";
    for (limits, expected) in [
        ("--memory-gb=2 --time-limit=5min", ["failed", "failed", "ok", "ok"]),
        // The first is ended while it waits, and the second finds what the first left.
        ("--memory-gb=0.5 --time-limit=3s", ["failed", "failed", "timeout", "ok"]),
    ] {
        let folder = folder_with(methods);
        let folder = folder.path();
        std::fs::create_dir(folder.join("met")).unwrap();
        run(folder, "broken", &format!("run a.toml --threads=2 {limits}"), 1);
        let mut trials = csv::Reader::from_path(folder.join("results/quick/a.trials.csv")).unwrap();
        let at = trials.headers().unwrap().iter().position(|name| name == "status").unwrap();
        let statuses: Vec<_> = trials.records().map(|row| row.unwrap()[at].to_owned()).collect();
        assert_eq!(statuses, expected);
    }
}

fn main() -> ExitCode {
    if std::env::var_os(VERSION).is_some() {
        return maxvar_cli::main();
    }
    let mut faults = vec![
        ("hang", "--time-limit=3s", "timeout"),
        ("hog", "--memory-gb=0.1", "killed"),
        ("panic", "--threads=1", "failed"),
        ("abort", "--threads=1", "failed"),
    ];
    faults.extend(cfg!(unix).then_some(("kill", "--threads=1", "killed")));
    let test = |(fault, limit, status)| {
        Trial::test(format!("a_{fault}_is_one_cells_status"), move || {
            a_fault_is_one_cells_status(fault, limit, status);
            Ok(())
        })
    };
    let mut tests: Vec<_> = faults.into_iter().map(test).collect();
    tests.push(Trial::test("changed_code_makes_its_trials_stale_and_no_others", || {
        changed_code_makes_its_trials_stale_and_no_others();
        Ok(())
    }));
    tests.push(Trial::test("trials_run_side_by_side_where_the_memory_allows", || {
        trials_run_side_by_side_where_the_memory_allows();
        Ok(())
    }));
    libtest_mimic::run(&Arguments::from_args(), tests).exit_code()
}
