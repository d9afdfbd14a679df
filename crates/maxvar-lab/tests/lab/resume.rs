//! Stored trials: what is reused, and what runs again.

use std::path::{Path, PathBuf};

use maxvar_lab::{Environment, Error, Record, Status, Sweep};

use crate::{SMALL, of_method, parse, run, run_in};

fn stored(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder.join(".trials/small")).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect()
}

#[test]
fn only_what_changed_runs_again() {
    let (folder, environment) = (tempfile::tempdir().unwrap(), Environment::default());
    let computed = |text: &str| run_in(folder.path(), text, &environment).computed;
    assert_eq!(computed(SMALL), 12);
    for (from, to, expected) in [
        ("", "", 0),
        ("[data]", "# A comment.\n[data]", 0),
        ("rank = 3", "rank = 3\nlabel = \"MVLSA\"", 0),
        ("[6, 8]", "[8, 7, 6]", 6),
        ("trials = 3", "trials = 4", 4),
        ("l21:mu=0.5", "l21:mu=0.6", 6),
        // The start changes, and with it the method that uses it.
        ("rank = 3", "rank = 4", 12),
        ("trials = 3", "trials = 3\nseed = 1", 12),
    ] {
        assert_eq!(computed(&SMALL.replacen(from, to, 1)), expected, "after `{to}`");
    }
}

#[test]
fn lost_and_damaged_records_are_made_again_with_the_same_numbers() {
    let (folder, environment) = (tempfile::tempdir().unwrap(), Environment::default());
    let first = run_in(folder.path(), SMALL, &environment);
    let files = stored(folder.path());
    std::fs::remove_file(&files[0]).unwrap();
    std::fs::write(&files[1], &std::fs::read(&files[1]).unwrap()[..40]).unwrap();
    std::fs::copy(&files[3], &files[2]).unwrap();

    let second = run_in(folder.path(), SMALL, &environment);
    assert_eq!((second.computed, second.reused), (3, 9));
    for method in ["start", "sparse"] {
        assert_eq!(of_method(&first, method, "cost"), of_method(&second, method, "cost"));
    }
}

#[test]
fn another_method_or_grid_point_changes_no_number() {
    let wider = SMALL
        .replace("[6, 8]", "[5, 6, 8]")
        .replace("[methods.start]", "[methods.first]\nsolver = \"altmaxvar\"\n[methods.start]");
    assert_eq!(
        of_method(&run(&wider), "sparse", "cost")[3..],
        of_method(&run(SMALL), "sparse", "cost")
    );
}

#[test]
fn a_cell_over_the_budget_is_marked_and_tried_again_later() {
    let text = r#"trials = 1
        components = 2
        metrics = ["cost"]
        data = { source = "synthetic", rows = 900, features = 800, density = 0.005 }
        methods.exact = { solver = "eigen", reg = "ridge:mu=0.1" }
        methods.light = { solver = "altmaxvar", reg = "ridge:mu=0.1", start = "zero" }"#;
    let (folder, mut environment) = (tempfile::tempdir().unwrap(), Environment::default());
    let mut statuses = |budget| {
        environment.memory_budget = budget;
        let results = run_in(folder.path(), text, &environment);
        results.cells.iter().map(|cell| cell.records[0].status).collect::<Vec<_>>()
    };
    assert_eq!(statuses(4e6), [Status::OutOfMemory, Status::Ok]);
    assert_eq!(statuses(4e9), [Status::Ok, Status::Ok]);
}

maxvar_lab::register_metric!("failing", "an error", |_| Err("it cannot be measured".into()));

#[test]
fn dropping_the_metric_that_failed_runs_its_trials_again() {
    let (folder, environment) = (tempfile::tempdir().unwrap(), Environment::default());
    let status = |text: &str| run_in(folder.path(), text, &environment).cells[0].records[0].status;
    assert_eq!(status(&SMALL.replace("\"metric2\"", "\"metric2\", \"failing\"")), Status::Failed);
    assert_eq!(status(SMALL), Status::Ok);
}

#[test]
fn a_record_from_a_later_format_is_refused_and_kept() {
    let (folder, environment) = (tempfile::tempdir().unwrap(), Environment::default());
    run_in(folder.path(), SMALL, &environment);
    let (file, later) = (stored(folder.path()).remove(0), r#"{"format_version": 99}"#);
    std::fs::write(&file, later).unwrap();
    let refused = Sweep::new(parse(SMALL).unwrap(), folder.path(), &environment);
    assert!(matches!(refused, Err(Error::NewerRecord { version: 99, .. })));
    assert_eq!(std::fs::read_to_string(file).unwrap(), later);
}

#[test]
fn a_version_1_record_opens_whole() {
    let stored: serde_json::Value = serde_json::from_str(include_str!("record-v1.json")).unwrap();
    let record: Record = serde_json::from_value(stored.clone()).unwrap();
    assert_eq!(
        (record.status, record.metrics["cost"][0].value),
        (Status::IterationLimit, Some(0.25))
    );
    assert_eq!(serde_json::to_value(record).unwrap(), stored);
}
