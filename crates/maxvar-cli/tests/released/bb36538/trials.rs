//! The release's experiment files, and the trials that it stored.

use std::path::PathBuf;

use maxvar_lab::{Experiment, Profile, Record, Results};
use serde_json::json;

use super::compare::assert_same;
use super::fixture;
use crate::shared::{
    assert_experiments_are_read, assert_trials_open_whole, results_folders, sweep,
};

/// The files in `sweeps/` but `cv.toml`, each with its number of trials.
const SWEEPS: [(&str, usize); 6] =
    [("ties", 1), ("metrics", 1), ("planted", 10), ("sparse", 8), ("kernels", 5), ("files", 12)];

fn file(name: &str) -> PathBuf {
    fixture(&format!("sweeps/{name}.toml"))
}

fn experiment(name: &str) -> Experiment {
    Experiment::read(&file(name), Profile::Quick).unwrap()
}

fn records(results: Results) -> Vec<Record> {
    results.cells.into_iter().flat_map(|cell| cell.records).collect()
}

/// Each stored trial, in both of its forms, beside the same trial computed now.
fn before_and_now(name: &str) -> Vec<(Record, Record)> {
    let scratch = tempfile::tempdir().unwrap();
    let now = records(sweep(experiment(name), &scratch.path().join("now")));
    let mut pairs = Vec::new();
    for (_, folder) in results_folders(name, &fixture("trials").join(name), scratch.path()) {
        let before = records(Results::stored(experiment(name), &folder).unwrap());
        assert_eq!(before.len(), now.len(), "{name} has lost stored trials");
        pairs.extend(before.into_iter().zip(now.clone()));
    }
    pairs
}

#[test]
fn its_experiment_files_are_read_under_every_profile() {
    assert_experiments_are_read(&fixture("experiments"), 19);
}

#[test]
fn its_trials_open_whole_and_stay_valid() {
    for (name, trials) in SWEEPS {
        assert_trials_open_whole(&file(name), &fixture("trials").join(name), trials);
    }
}

#[test]
fn its_trials_are_computed_again_with_the_same_numbers() {
    for (name, _) in SWEEPS {
        for (before, now) in before_and_now(name) {
            let place = format!("{name}, cell {}, trial {}", before.cell, before.trial);
            assert_eq!(now.status, before.status, "{place}");
            assert_same(&json!(now.metrics), &json!(before.metrics), 1e-6, &place);
        }
    }
}

/// Their numbers are no promise: the release prepared the views before it split them into folds.
#[test]
fn its_trials_with_folds_keep_their_identities_and_run() {
    let pairs = before_and_now("cv");
    assert_eq!(pairs.len(), 2 * 3);
    for (before, now) in pairs {
        assert_eq!((&now.cell, now.trial), (&before.cell, before.trial));
        for record in [before, now] {
            assert!(record.status.is_measured(), "{record:?}");
            assert!(record.metrics["agreement"][0].value.is_some(), "{record:?}");
        }
    }
}
