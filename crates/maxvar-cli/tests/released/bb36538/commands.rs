//! The release's options, its model folders, and the commands that wrote and applied them.

use super::compare::assert_same_folder;
use super::fixture;
use crate::shared::{assert_has_flags, named_lines, run, run_words};

/// Each line `NAME: ARGUMENTS` of `list` writes what `outputs/NAME` has.
fn assert_same_outputs(prefix: &str, list: &str, outputs: &str, tolerance: f64) {
    for (name, arguments) in named_lines(&fixture(list)) {
        let out = tempfile::tempdir().unwrap();
        let line = format!("{prefix}{arguments} --out");
        run_words(&fixture(""), line.split(' ').chain(out.path().to_str()));
        assert_same_folder(out.path(), &fixture(outputs).join(name), tolerance);
    }
}

#[test]
fn every_option_is_still_there() {
    assert_has_flags(&fixture("flags.txt"));
}

#[test]
fn every_name_is_still_listed() {
    let list = run(&fixture(""), "list");
    let listed = list.lines().filter_map(|line| line.trim_start().split([' ', ':']).next());
    let listed: Vec<&str> = listed.collect();
    for name in std::fs::read_to_string(fixture("names.txt")).unwrap().lines() {
        assert!(listed.contains(&name), "`list` has lost {name}");
    }
}

#[test]
fn its_models_give_its_scores_and_predictions() {
    assert_same_outputs("", "applications.txt", "applied", 1e-10);
}

#[test]
fn its_fits_write_the_same_models() {
    assert_same_outputs("fit ", "fits.txt", "models", 1e-6);
}
