//! Nothing is learnt outside a fold.
//!
//! A solver notes every problem that it is given. One row of the data is then made wild. The fits
//! of the fold that holds that row out must not change by a bit, and all the others must.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Mutex;

use maxvar::{Auto, Fit, Iterate};
use maxvar_lab::solvers::{Solver, Task};
use maxvar_lab::{Environment, Experiment, Failure, Profile, Status, Sweep};

const ROWS: usize = 60;
const FOLDS: usize = 3;

static SEEN: Mutex<BTreeSet<u64>> = Mutex::new(BTreeSet::new());

#[derive(Debug, serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Witness {}

maxvar_lab::register_solver!(Witness, "witness", "notes the problems of folds");

impl Solver for Witness {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        let problem = task.problem;
        if problem.rows() == ROWS - ROWS / FOLDS {
            // The cost at a fixed point depends on every view, every weight and the step on G.
            let cost = problem.cost(&Iterate::random(problem, 0))?;
            SEEN.lock().unwrap().insert(cost.to_bits());
        }
        Ok(Auto::new().max_iterations(5).solve(problem, task.start)?)
    }

    fn takes_g_step(&self) -> bool {
        true
    }
}

/// Counts with zeros and a gap, and a covariate. The first row is `wild` times its usual size.
fn write_files(folder: &Path, wild: f64) {
    for view in [1, 2] {
        let cell = |row: usize, column: usize| {
            let noise = (((row + 1) * (7 * view + column)).pow(2) as f64).sin();
            let count = (4.0 * noise + 3.0 * (row % 3) as f64).max(0.0).round();
            match (row, column) {
                (0, _) => (wild * (count + wild - 1.0)).to_string(),
                (5, 2) => "NA".into(),
                _ => count.to_string(),
            }
        };
        let line = |row| Vec::from_iter((0..8).map(|column| cell(row, column))).join(",") + "\n";
        let text: String = (0..ROWS).map(line).collect();
        std::fs::write(folder.join(format!("{view}.csv")), text).unwrap();
    }
    let age = |row: usize| if row == 0 { 9.5 * wild } else { (row as f64).cos() };
    let ages: String = (0..ROWS).map(|row| format!("{}\n", age(row))).collect();
    std::fs::write(folder.join("age.csv"), format!("age\n{ages}")).unwrap();
}

fn problems(data: &str, method: &str, wild: f64) -> BTreeSet<u64> {
    let folder = tempfile::tempdir().unwrap();
    write_files(folder.path(), wild);
    let text = format!(
        "trials = 1\ncomponents = 2\nmetrics = ['cost']\n\
         [data]\nsource = 'files'\npaths = ['1.csv', '2.csv']\nmissing = 'mean'\n{data}\n\
         [methods.tuned]\nsolver = 'witness'\ncv = {FOLDS}\n{method}"
    );
    let file = folder.path().join("leak.toml");
    let experiment = Experiment::parse(&file, text.as_bytes(), Profile::Quick).unwrap();
    let sweep = Sweep::new(experiment, &folder.path().join("results"), &Environment::default());
    let results = sweep.unwrap().run(&mut |_| {}).unwrap();
    let record = &results.cells[0].records[0];
    assert!(record.status <= Status::IterationLimit, "{record:?}");
    std::mem::take(&mut SEEN.lock().unwrap())
}

#[test]
fn a_held_out_row_changes_nothing_in_its_fold() {
    for (data, method) in [
        ("prepare = 'library-size,tf-idf'", "reg = 'ridge:mu=1'"),
        ("scale = true", "reg = 'l21:mu=10%'"),
        ("", "reg = 'ridge:mu=1'\nprepare = 'log,unit-columns'\ncovariates = 'age.csv'"),
        ("scale = true", "reg = 'ridge:mu=1'\nkernel = 'rbf:scale=1'\nlandmarks = 15"),
        ("", "reg = 'ridge:mu=1'\ng_step = 'graph:mu=1,edges=@nearest-5'"),
    ] {
        let (usual, wild) = (problems(data, method, 1.0), problems(data, method, 50.0));
        let unchanged = usual.intersection(&wild).count();
        assert_eq!(usual.len(), 13 * FOLDS, "{data} {method}");
        assert_eq!(unchanged, 13, "{data} {method}");
    }
}
