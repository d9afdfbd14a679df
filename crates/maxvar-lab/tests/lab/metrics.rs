//! The metrics, on a case small enough to work out by hand.

use maxvar::{Block, Fit, Iterate, Status, View};
use maxvar_lab::Failure;
use maxvar_lab::solvers::{Solver, Task};
use maxvar_lab::sources::{Context, Dataset, Source};

use crate::{run, values};

fn block(columns: usize, entries: &[f64]) -> Block {
    Block::from_slice(entries.len() / columns, columns, entries).unwrap()
}

/// Two views, `I` and `2 I` of size 3, whose last feature is outlying.
#[derive(Debug, serde::Deserialize)]
struct Identities {}

maxvar_lab::register_source!(Identities, "identities", "two multiples of the identity");

impl Source for Identities {
    fn load(&self, _: u64, _: Context<'_>) -> Result<Dataset, Failure> {
        let view = |scale: f64| View::dense(Block::from_fn(3, 3, |r, c| scale * f64::from(r == c)));
        let mut data = Dataset::new(vec![view(1.0)?, view(2.0)?]);
        data.held_out = data.views.clone();
        data.outlying = 2..3;
        Ok(data)
    }
}

/// `G = (0.6, 0.8, 0)`, with scores `(1, 0, 2)` and `(1, 2, 0)`.
#[derive(Debug, serde::Deserialize)]
struct Fixed {}

maxvar_lab::register_solver!(Fixed, "fixed", "one point, whatever the problem");

impl Solver for Fixed {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        let weights = vec![block(1, &[1.0, 0.0, 2.0]), block(1, &[0.5, 1.0, 0.0])];
        let point = Iterate { shared: block(1, &[0.6, 0.8, 0.0]), weights };
        Ok(Fit::new(task.problem, point, 7, Status::Converged)?)
    }
}

#[test]
fn each_metric_has_its_worked_value() {
    let expected = [
        ("cost", 0.5 * (0.16 + 0.64 + 4.0) + 0.5 * (0.16 + 1.44) + 0.5 * (5.0 + 1.25)),
        ("metric1", ((0.16 + 0.64) + (0.16 + 1.44)) / 2.0),
        ("metric2", 4.0 / 2.0),
        ("metric1_bound", (1.0 + 2_f64.sqrt()).powi(2)),
        ("kept", 2.0),
        ("precision", 3.0 / 4.0),
        ("recall", 3.0 / 4.0),
        ("f1", 3.0 / 4.0),
        ("agreement", 1.0 / 5.0),
        ("rows_90", 2.0),
        ("iterations", 7.0),
        // M is a multiple of the identity.
        ("multiplicity", 3.0),
        ("eigengap", 0.0),
        // Along the outlying axis the two views' scores are 1 / 2 and 4 / 5, and elsewhere 0.
        ("metric2_least", 0.0),
        ("metric2_typical", (0.25 + 0.64) / 2.0 / 3.0),
        ("metric2_most", (0.25 + 0.64) / 2.0),
    ];
    let results = run(&format!(
        "trials = 1\ncomponents = 1\nmetrics = {:?}\ndata.source = 'identities'\n\
         methods.a = {{ solver = 'fixed', reg = 'ridge:mu=1' }}",
        expected.map(|(metric, _)| metric)
    ));
    for (metric, value) in expected {
        let measured = values(&results.cells[0], metric)[0];
        assert!((measured - value).abs() < 1e-12, "{metric} is {measured}, not {value}");
    }
}

#[test]
fn exact_inner_steps_shrink_the_distance_as_orthogonal_iteration_must() {
    let results = run(r#"trials = 1
        components = 2
        metrics = ["distance", "distance_bound", "spectrum", "largest_rise"]
        data = { source = "synthetic", rows = 60, features = 6, latent = 2, noise = 1 }
        methods.a = { solver = "cg-qr", reg = "ridge:mu=1", cg_steps = 20, tolerance = 0, max_iterations = 12 }"#);
    let series = |metric: &str| &results.cells[0].records[0].metrics[metric][0].series;
    let (distance, spectrum) = (series("distance"), series("spectrum"));
    // Each step multiplies the tangent of the angle by at most the ratio of eigenvalues 3 and 2.
    // The first iteration only fits the weights.
    let tangent = |at: usize| distance[at].1.asin().tan();
    for (at, bound) in series("distance_bound").iter().enumerate().skip(2) {
        assert!(tangent(at) <= 1.000001 * tangent(at - 1) * spectrum[2].1 / spectrum[1].1);
        assert!(distance[at].1 <= bound.1);
    }
    assert!(distance.len() == 13 && values(&results.cells[0], "largest_rise")[0] < 1e-12);
}

#[test]
fn the_norms_of_figure_3() {
    let results = run(r#"trials = 1
        components = 1
        metrics = ["feature_norms", "clean_norm", "outlying_norm"]
        data = { source = "identities" }
        methods.fixed = { solver = "fixed" }"#);
    let cell = &results.cells[0];
    let curve = &cell.records[0].metrics["feature_norms"][0].series;
    assert_eq!(curve, &[(1.0, 0.75), (2.0, 0.5), (3.0, 1.0)]);
    assert_eq!([values(cell, "clean_norm"), values(cell, "outlying_norm")], [[0.625], [1.0]]);
}
