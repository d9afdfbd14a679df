//! A program against `maxvar-lab` and `maxvar-report`, with its own solver, metrics and source;
//! and the release's experiment files and trials.

use std::fs;
use std::sync::Arc;

use maxvar::{AltMaxVar, Block, Fit, Mvlsa, Progress, Regularizer, Shape, View};
use maxvar_lab::metrics::{Form, Metric, Outcome, Reading, Setup, Trace};
use maxvar_lab::solvers::{Solver, Task};
use maxvar_lab::sources::{Context, Dataset, Source};
use maxvar_lab::{Experiment, Failure, Profile, Results, Status};

use crate::fixture;
use crate::shared::{assert_experiments_are_read, assert_trials_open_whole, sweep};

#[derive(Debug, serde::Deserialize)]
struct Warm {
    rank: usize,
}

maxvar_lab::register_solver!(Warm, "own-warm", "AltMaxVar from its own MVLSA");

impl Solver for Warm {
    fn solve(&self, mut task: Task<'_, '_>) -> Result<Fit, Failure> {
        let start = match task.start.is_some() {
            true => task.start_or_random(),
            false => Mvlsa::solve_factored(task.problem, &task.factors(self.rank)?)?.point,
        };
        task.remark(format!("seed {}, watched: {}", task.seed, task.is_watched()));
        Ok(AltMaxVar::new().solve_observed(task.problem, start, task.observer())?)
    }

    fn check(&self) -> Result<(), Failure> {
        if self.rank == 0 { Err("no rank".into()) } else { Ok(()) }
    }

    fn check_shapes(&self, _: &[Shape]) -> Result<(), Failure> {
        Ok(())
    }

    fn takes_start(&self) -> bool {
        true
    }

    fn needs_ridge(&self) -> bool {
        false
    }

    fn bytes(&self, shapes: &[Shape], components: usize, _: &[Arc<dyn Regularizer>]) -> f64 {
        AltMaxVar::new().bytes(shapes, components)
    }
}

#[derive(Debug, serde::Deserialize)]
struct Waves {
    rows: usize,
}

maxvar_lab::register_source!(Waves, "own-waves", "two views of sines");

impl Source for Waves {
    fn load(&self, seed: u64, _: Context<'_>) -> Result<Dataset, Failure> {
        let wave = |speed: f64| {
            let entry = |row, column| (speed * (row * (column + 1)) as f64 + seed as f64).sin();
            View::dense(Block::from_fn(self.rows, 4, entry))
        };
        Ok(Dataset::new(vec![wave(0.1)?, wave(0.2)?]))
    }

    fn fingerprint(&self, _: Context<'_>) -> Result<String, Failure> {
        Ok("sines".into())
    }
}

maxvar_lab::register_metric!("own_double", "twice the cost", |outcome| Ok(Some(
    2.0 * outcome.fit.cost
)));
maxvar_lab::register_metric!("own_trace", "the costs", Form::Series { x: "iteration" }, |_| Ok(
    Costs::default()
));

#[derive(Default)]
struct Costs(Trace);

impl Metric for Costs {
    fn observe(&mut self, _: &Setup<'_>, progress: Progress<'_>, _: f64) -> Result<(), Failure> {
        self.0.push(progress.iteration, progress.iteration as f64, progress.cost);
        Ok(())
    }

    fn measure(&mut self, _: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        Ok(self.0.take())
    }
}

#[test]
fn additions_run_and_are_reported() {
    let file = r#"
        trials = 2
        components = 2
        metrics = ["cost", "own_double", "own_trace"]
        data = { source = "own-waves", rows = 30 }
        methods.own = { solver = "own-warm", rank = 3, reg = "ridge:mu=0.1" }
        methods.start = { solver = "mvlsa", rank = 3, reg = "ridge:mu=0.1" }
        figures = [{ panels = [{ y = "own_trace" }] }]
        claims = [{ text = "Positive", checks = ["own_double[own] > -100"] }]
    "#;
    let experiment =
        Experiment::parse("own.toml".as_ref(), file.as_bytes(), Profile::Quick).unwrap();
    let out = tempfile::tempdir().unwrap();
    let results = sweep(experiment, &maxvar_report::results_folder(out.path(), Profile::Quick));

    let [own, start] = [0, 1].map(|at| &results.cells[at].records[1]);
    let cost = own.metrics["cost"][0].value.unwrap();
    assert_eq!((own.status, own.message.as_deref()), (Status::Ok, Some("seed 2, watched: true")));
    assert!((own.metrics["own_double"][0].value.unwrap() - 2.0 * cost).abs() < 1e-12);
    let (_, first) = own.metrics["own_trace"][0].series[0];
    assert!((first - start.metrics["cost"][0].value.unwrap()).abs() < 1e-6);

    let summary: maxvar_report::Summary = maxvar_report::write(&results, out.path()).unwrap();
    let counts = [summary.matches, summary.close, summary.differs, summary.out_of_memory];
    assert_eq!((counts, summary.failed, summary.claims_failed), ([0; 4], 0, 0));
    assert!(summary.claims_held == 1 && summary.page.exists());
}

#[test]
fn its_experiment_files_are_read_under_every_profile() {
    assert_experiments_are_read(&fixture("experiments"), 14);
}

fn stored_sweep() -> Experiment {
    Experiment::read(&fixture("sweep.toml"), Profile::Quick).unwrap()
}

#[test]
fn its_trials_open_whole_and_stay_valid() {
    assert_trials_open_whole(&fixture("sweep.toml"), &fixture(""), 16);
}

#[test]
fn its_trials_are_computed_again_with_the_same_costs() {
    let [old, new] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    fs::copy(fixture("sweep.trials.csv"), old.path().join("sweep.trials.csv")).unwrap();
    let old = Results::stored(stored_sweep(), old.path()).unwrap();
    for (old, new) in old.cells.iter().zip(&sweep(stored_sweep(), new.path()).cells) {
        let [before, now] =
            [old, new].map(|cell| cell.records[0].metrics["cost"][0].value.unwrap());
        assert!((now / before - 1.0).abs() < 1e-6, "{:?}: {now}, and {before} before", old.point);
    }
}
