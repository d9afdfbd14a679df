//! A sweep in parts, beside another, or from its trial file alone.

use std::path::Path;
use std::process::Stdio;

use tempfile::TempDir;

use crate::{command, find, number, rows, run, text};

const FILE: &str = r#"
trials = 6
components = 2
metrics = ["cost", "f1", "cost_by_iteration"]
data = { source = "synthetic", rows = 50, features = "{features}" }
axes = [{ features = [6, 9] }]
methods.rough = { solver = "mvlsa", rank = 3 }
methods.sparse = { solver = "altmaxvar", reg = "l1:mu=0.1", start = "rough" }
tables = [{}, { minus = { method = "rough" } }]
figures = [{ panels = [{ y = "cost_by_iteration" }] }]
"#;

const TABLE: &str = "results/quick/a.csv";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), FILE).unwrap();
    folder
}

fn whole() -> TempDir {
    let folder = folder();
    run(folder.path(), "run a.toml", 0);
    folder
}

fn computed(summary: &str) -> usize {
    summary.split_whitespace().nth(1).unwrap().parse().unwrap()
}

fn counts(folder: &Path, arguments: &str) -> String {
    let (out, _) = run(folder, arguments, 0);
    out.lines().nth(1).unwrap().split_whitespace().skip(1).take(5).collect::<Vec<_>>().join(" ")
}

#[test]
fn shards_and_a_report_equal_one_run() {
    let parts = folder();
    let shard = |part| computed(&run(parts.path(), &format!("run a.toml --shard {part}/3"), 0).0);
    assert_eq!([1, 2, 3, 1].map(shard), [8, 8, 8, 0]);
    run(parts.path(), "report a.toml", 0);
    assert_eq!(text(parts.path(), TABLE), text(whole().path(), TABLE));
    run(parts.path(), "run a.toml --shard 0/3", 2);
}

#[test]
fn two_runners_in_one_folder_compute_each_trial_once() {
    let shared = folder();
    let start = || {
        command(shared.path(), "run a.toml").stdout(Stdio::piped()).stderr(Stdio::null()).spawn()
    };
    let outputs = [start(), start()].map(|child| child.unwrap().wait_with_output().unwrap());
    assert!(outputs.iter().all(|output| output.status.success()));
    let each = outputs.map(|output| computed(&String::from_utf8(output.stdout).unwrap()));
    assert_eq!(each[0] + each[1], 24);
    assert_eq!(text(shared.path(), TABLE), text(whole().path(), TABLE));
}

#[test]
fn trials_side_by_side_equal_trials_in_turn_and_stay_current_without_the_key() {
    let folder = folder();
    let folder = folder.path();
    std::fs::write(folder.join("a.toml"), format!("side_by_side = true{FILE}")).unwrap();
    assert_eq!(computed(&run(folder, "run a.toml --threads 3", 0).0), 24);
    assert_eq!(text(folder, TABLE), text(whole().path(), TABLE));
    assert!(rows(folder, "results/quick/a.trials.csv").iter().all(|row| row["threads"] == "1"));

    std::fs::write(folder.join("a.toml"), FILE).unwrap();
    assert_eq!(computed(&run(folder, "run a.toml", 0).0), 0);
}

#[test]
fn the_trial_file_alone_rebuilds_every_byte_and_resumes() {
    let (first, clone) = (whole(), folder());
    let trials = "results/quick/a.trials.csv";
    std::fs::create_dir_all(clone.path().join("results/quick")).unwrap();
    std::fs::copy(first.path().join(trials), clone.path().join(trials)).unwrap();
    run(clone.path(), "report a.toml", 0);
    let tables = ["a.csv", "a.trials.csv", "a.differences.csv", "a.md", "a.tex", "index.html"];
    for file in tables.map(|file| format!("results/quick/{file}")) {
        assert!(text(first.path(), &file) == text(clone.path(), &file), "{file}");
    }
    // Trials that an edit takes out of the file are there again when the edit is undone.
    let with_trials = |count: &str| {
        std::fs::write(clone.path().join("a.toml"), FILE.replacen('6', count, 1)).unwrap();
        computed(&run(clone.path(), "run a.toml", 0).0)
    };
    assert_eq!(["2", "7"].map(with_trials), [0, 4]);
}

#[test]
fn only_chooses_trials_and_status_counts_them() {
    let folder = folder();
    let folder = folder.path();
    let only = "--only method=sparse --only features=9.0 --only trial=1,3-4";
    assert_eq!(counts(folder, &format!("run a.toml --dry-run {only}")), "0 0 0 24 3");
    assert!(!folder.join("results").exists());
    assert_eq!(computed(&run(folder, &format!("run a.toml {only}"), 0).0), 3);
    assert_eq!(counts(folder, "status a.toml"), "3 0 0 21 21");
    assert!(text(folder, "results/quick/a.md").contains("The sweep is not finished"));
    assert!(run(folder, "run a.toml --only method=sprase", 2).1.contains("did you mean `sparse`"));

    // Differences pair trials by number, so only trial 3 counts here.
    run(folder, "run a.toml --only method=rough --only trial=2-3", 0);
    let trials = rows(folder, "results/quick/a.trials.csv");
    let cost = |method| {
        let wanted = [("method", method), ("features", "9"), ("trial", "3"), ("metric", "cost")];
        number(find(&trials, &wanted), "value")
    };
    let differences = rows(folder, "results/quick/a.differences.csv");
    assert_eq!(number(&differences[0], "difference"), cost("sparse") - cost("rough"));
}

#[test]
fn times_from_other_hardware_are_not_averaged() {
    let folder = folder();
    let folder = folder.path();
    std::fs::write(folder.join("a.toml"), FILE.replace("\"f1\"", "\"seconds\"")).unwrap();
    run(folder, "run a.toml --threads 2 --only trial=1-2", 0);
    run(folder, "run a.toml --threads 1", 0);
    let (table, trials) = (rows(folder, TABLE), rows(folder, "results/quick/a.trials.csv"));
    assert_eq!(find(&table, &[("metric", "cost")])["trials"], "6");
    let cell = [("method", "rough"), ("features", "6"), ("metric", "seconds"), ("threads", "1")];
    let on_one =
        trials.iter().filter(|row| cell.iter().all(|(column, value)| row[*column] == *value));
    let mean = on_one.map(|row| number(row, "value")).sum::<f64>() / 4.0;
    assert!((number(find(&table, &cell[..3]), "mean") - mean).abs() < 1e-15);
}

#[test]
fn diff_shows_the_cells_that_moved() {
    let folder = whole();
    let folder = folder.path();
    std::fs::write(folder.join("a.toml"), FILE.replace("mu=0.1", "mu=0.2")).unwrap();
    run(folder, "run a.toml --out other", 0);
    let (out, _) = run(folder, "diff results/quick other/results/quick", 0);
    assert!(
        out.contains("a sparse features=6 cost") && out.ends_with("4 of 8 cells moved\n"),
        "{out}"
    );
    assert_eq!(run(folder, "diff results/quick results/quick", 0).0, "0 of 8 cells moved\n");
    assert!(run(folder, "diff results other", 2).1.contains("results/quick"));
}

const OWN_FILES: &str = r#"trials = 1
components = 2
metrics = ["cost"]
data = { source = "files", paths = ["view1.csv", "view2.csv"] }
methods.exact = { solver = "eigen" }"#;

#[test]
fn a_report_marks_the_numbers_of_changed_files_as_stale() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("own.toml"), OWN_FILES).unwrap();
    let marks = || {
        let (out, _) = run(folder, "report own.toml", 0);
        let written = ["own.csv", "own.md", "own.tex", "index.html"]
            .map(|file| text(folder, &format!("results/quick/{file}")));
        written.iter().chain([&out]).filter(|text| text.contains("stale")).count()
    };
    run(folder, "generate --rows 40 --features 4 --out .", 0);
    run(folder, "run own.toml", 0);
    assert_eq!(marks(), 0);

    run(folder, "generate --rows 40 --features 4 --seed 1 --force --out .", 0);
    assert_eq!(marks(), 5);
    run(folder, "run own.toml", 0);
    assert_eq!(marks(), 0);
}

#[test]
fn a_metric_that_the_data_cannot_serve_stops_the_run_before_it_starts() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    run(folder, "generate --rows 40 --features 4 --out .", 0);
    for (metric, cause) in [
        ("metric2", "outlying"),
        ("f1", "outlying"),
        ("precision", "outlying"),
        ("nmi", "no labels"),
        ("correlation", "no held-out rows"),
    ] {
        std::fs::write(folder.join("own.toml"), OWN_FILES.replace("cost", metric)).unwrap();
        let error = run(folder, "run own.toml", 2).1;
        assert!(error.contains(metric) && error.contains(cause), "{error}");
        assert!(!folder.join("results").exists());
    }
}
