//! The checks that are the same for every release.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use maxvar_io::Matrix;
use maxvar_lab::{Environment, Event, Experiment, Profile, Results, Sweep};

/// What the command prints. It must succeed.
pub fn run(folder: &Path, arguments: &str) -> String {
    run_words(folder, arguments.split(' '))
}

pub fn run_words<'a>(folder: &Path, words: impl Iterator<Item = &'a str>) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_maxvar"));
    let output = command.args(words).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

pub fn sweep(experiment: Experiment, folder: &Path) -> Results {
    let sweep = Sweep::new(experiment, folder, &Environment::default()).unwrap();
    sweep.run(&mut |_: Event<'_>| {}).unwrap()
}

/// The lines `NAME: REST` of `file`.
pub fn named_lines(file: &Path) -> Vec<(String, String)> {
    let text = fs::read_to_string(file).unwrap();
    let pairs = text.lines().map(|line| line.split_once(": ").unwrap());
    pairs.map(|(name, rest)| (name.into(), rest.into())).collect()
}

/// The files directly in `folder`. There must be some.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = paths.filter(|path| path.is_file()).collect();
    assert!(!files.is_empty(), "{} is empty", folder.display());
    files.sort();
    files
}

pub fn experiment_files(folder: &Path) -> Vec<PathBuf> {
    [files_in(folder), files_in(&folder.join("ablations"))].concat()
}

/// An `--out` folder under `scratch`, with its results folder, for each form in which `stored` has
/// the trials of the experiment `name`: as `NAME.trials.csv`, and as `records/`.
pub fn results_folders(name: &str, stored: &Path, scratch: &Path) -> [(PathBuf, PathBuf); 2] {
    let trial_file = format!("{name}.trials.csv");
    [false, true].map(|from_records| {
        let out = scratch.join(if from_records { "records" } else { "table" });
        let folder = maxvar_report::results_folder(&out, Profile::Quick);
        let records = folder.join(".trials").join(name);
        fs::create_dir_all(&records).unwrap();
        if from_records {
            for record in files_in(&stored.join("records")) {
                fs::copy(&record, records.join(record.file_name().unwrap())).unwrap();
            }
        } else {
            fs::copy(stored.join(&trial_file), folder.join(&trial_file)).unwrap();
        }
        (out, folder)
    })
}

pub fn assert_close(found: &Matrix, expected: &Matrix, tolerance: f64) {
    assert_eq!((found.rows(), found.columns()), (expected.rows(), expected.columns()));
    for (found, expected) in found.values().iter().zip(expected.values()) {
        assert!((found - expected).abs() < tolerance, "{found}, and {expected} before");
    }
}

/// `file` has a line `COMMAND: FLAGS` for each command.
pub fn assert_has_flags(file: &Path) {
    for (command, flags) in named_lines(file) {
        let help = run(file.parent().unwrap(), &format!("{command} --help"));
        let words: Vec<&str> = help.split([' ', ',', '[', '\n']).collect();
        for flag in flags.split(' ') {
            assert!(words.contains(&flag), "`{command}` has lost {flag}");
        }
    }
}

pub fn assert_experiments_are_read(folder: &Path, count: usize) {
    let files = experiment_files(folder);
    assert_eq!(files.len(), count);
    for file in files {
        for &profile in Profile::ALL {
            assert!(!Experiment::read(&file, profile).unwrap().methods.is_empty());
        }
    }
}

/// A sweep of `file` reuses all the `trials` in `stored`, and the report has the tables that are
/// there: byte for byte, but for trials that repeated along an axis that their method does not use.
pub fn assert_trials_open_whole(file: &Path, stored: &Path, trials: usize) {
    let experiment = || Experiment::read(file, Profile::Quick).unwrap();
    let (name, scratch) = (experiment().name, tempfile::tempdir().unwrap());
    for (out, folder) in results_folders(&name, stored, scratch.path()) {
        let results = sweep(experiment(), &folder);
        assert_eq!((results.computed, results.reused), (0, trials), "{name}");
        maxvar_report::write(&Results::stored(experiment(), &folder).unwrap(), &out).unwrap();
        for table in files_in(stored) {
            if table.extension().is_some_and(|ending| ending == "csv") {
                let written = fs::read(folder.join(table.file_name().unwrap())).unwrap();
                let stored = fs::read(&table).unwrap();
                if table.to_string_lossy().ends_with(".trials.csv") {
                    assert!(trials_in(&written) == trials_in(&stored), "{}", table.display());
                } else {
                    assert!(written == stored, "{}", table.display());
                }
            }
        }
    }
}

/// The header of a trial file, and its distinct rows without their axes.
fn trials_in(file: &[u8]) -> (csv::StringRecord, BTreeSet<Vec<String>>) {
    let mut reader = csv::Reader::from_reader(file);
    let header = reader.headers().unwrap().clone();
    let metric = header.iter().position(|name| name == "metric").unwrap();
    let fields = |row: csv::Result<csv::StringRecord>| {
        let row = row.unwrap();
        row.iter().take(1).chain(row.iter().skip(metric)).map(String::from).collect()
    };
    (header, reader.records().map(fields).collect())
}
