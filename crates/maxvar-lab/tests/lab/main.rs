//! The lab, from experiment files to records.

mod calibration;
mod decoys;
mod files;
mod folds;
mod labelled;
mod methods;
mod metrics;
mod pipeline;
mod resume;
mod stale;
mod structure;
mod trial_file;

use std::path::Path;

use maxvar_lab::{CellResults, Environment, Experiment, Profile, Results, Sweep};

const SMALL: &str = r#"trials = 3
components = 2
metrics = ["cost", "metric2"]

[data]
source = "synthetic"
rows = 40
features = "{features}"
outlying = 4

[[axes]]
features = [6, 8]

[methods.start]
solver = "mvlsa"
reg = "ridge:mu=0.1"
rank = 3

[methods.sparse]
solver = "altmaxvar"
reg = "l21:mu=0.5"
start = "start"
"#;

fn parse(text: &str) -> maxvar_lab::Result<Experiment> {
    Experiment::parse("small.toml".as_ref(), text.as_bytes(), Profile::Quick)
}

fn run_in(folder: &Path, text: &str, environment: &Environment) -> Results {
    Sweep::new(parse(text).unwrap(), folder, environment).unwrap().run(&mut |_| {}).unwrap()
}

fn run(text: &str) -> Results {
    run_in(tempfile::tempdir().unwrap().path(), text, &Environment::default())
}

/// A metric's value in each trial.
fn values(cell: &CellResults, metric: &str) -> Vec<f64> {
    let value = |record: &maxvar_lab::Record| {
        let readings = record.metrics.get(metric).unwrap_or_else(|| panic!("{record:?}"));
        readings[0].value.unwrap()
    };
    cell.records.iter().map(value).collect()
}

/// Every trial's value of a metric, for one method, in the grid's order.
fn of_method(results: &Results, method: &str, metric: &str) -> Vec<f64> {
    let cells = results.cells.iter().filter(|cell| cell.point["method"] == method);
    cells.flat_map(|cell| values(cell, metric)).collect()
}
