//! Starts, paths, relative weights and the solvers that a method can name.

use std::sync::atomic::{AtomicUsize, Ordering};

use maxvar::{Eigen, Fit};
use maxvar_lab::solvers::{Solver, Task};
use maxvar_lab::{Failure, Status};

use crate::{SMALL, of_method, run};

static CALLS: AtomicUsize = AtomicUsize::new(0);

#[derive(Debug, serde::Deserialize)]
struct Counted {}

maxvar_lab::register_solver!(Counted, "counted", "eigen, counting its calls");

impl Solver for Counted {
    fn solve(&self, task: Task<'_, '_>) -> Result<Fit, Failure> {
        // The tiny problem that summarizes a method's behaviour has fewer rows.
        CALLS.fetch_add(usize::from(task.problem.rows() == 60), Ordering::Relaxed);
        Ok(Eigen::new().solve(task.problem)?)
    }
}

#[derive(Debug, serde::Deserialize)]
struct Broken {}

maxvar_lab::register_solver!(Broken, "broken", "always fails");

impl Solver for Broken {
    fn solve(&self, _: Task<'_, '_>) -> Result<Fit, Failure> {
        Err("no luck".into())
    }
}

fn experiment(metrics: &str, rest: &str) -> String {
    let data = r#"{ source = "synthetic", rows = 60, features = 8, latent = 2, noise = 1 }"#;
    format!("trials = 2\ncomponents = 2\nmetrics = {metrics}\ndata = {data}\n{rest}")
}

#[test]
fn a_warm_start_is_computed_once_and_charged_to_each_user() {
    let results = run(&experiment(
        r#"["cost", "seconds"]"#,
        r#"methods.a = { solver = "altmaxvar", start = "exact", max_iterations = 0 }
           methods.b = { solver = "altmaxvar", start = "exact", max_iterations = 1 }
           methods.exact = { solver = "counted" }"#,
    ));
    assert_eq!(CALLS.load(Ordering::Relaxed), 2);
    for trial in 0..2 {
        let at = |method, metric| of_method(&results, method, metric)[trial];
        assert!((at("a", "cost") - at("exact", "cost")).abs() < 1e-12);
        assert!(at("a", "seconds").min(at("b", "seconds")) >= at("exact", "seconds"));
    }
}

#[test]
fn every_iterative_solver_finds_the_exact_cost_watched_or_not() {
    let solvers = ["altmaxvar", "cg-qr", "lobpcg", "accelerated", "auto"];
    let method = |name| {
        let tolerance = if matches!(name, "altmaxvar" | "cg-qr") { 1e-14 } else { 1e-7 };
        format!(
            "methods.{name} = {{ solver = '{name}', reg = 'ridge:mu=1', tolerance = {tolerance:e} }}\n"
        )
    };
    let methods =
        solvers.map(method).concat() + "methods.exact = { solver = 'eigen', reg = 'ridge:mu=1' }";
    for metrics in ["['cost']", "['cost', 'cost_by_time']"] {
        let results = run(&experiment(metrics, &methods));
        for solver in solvers {
            let pairs = of_method(&results, solver, "cost")
                .into_iter()
                .zip(of_method(&results, "exact", "cost"));
            assert!(
                pairs.map(|(ours, exact)| (ours - exact).abs()).sum::<f64>() < 1e-8,
                "{solver}"
            );
        }
        let remark = results.cells[4].records[0].message.as_deref().unwrap();
        assert!(remark.starts_with("auto chose eigen"), "{remark}");
    }
}

#[test]
fn a_path_starts_each_weight_from_the_one_before() {
    let results = run(&experiment(
        r#"["metric1"]"#,
        r#"axes = [{ mu = [0.5, 0.1], limit = [50, 0] }]
           methods.a = { solver = "altmaxvar", reg = "l21:mu={mu}", max_iterations = "{limit}", path = "mu" }"#,
    ));
    // With no iterations of its own, the second point is the first one's result.
    let metric1 = of_method(&results, "a", "metric1");
    assert!((metric1[0] - metric1[2]).abs() + (metric1[1] - metric1[3]).abs() < 1e-12);
}

#[test]
fn the_end_of_a_long_path_has_the_behaviour_that_the_release_stored() {
    // From the records of release a4ed0b0: MVLSA alone, and one point that starts from it.
    let (start, first_point) = (-24.327018716410848, -38.42811628299354);
    // The weights are too near each other to change what the method does.
    let weights: Vec<f64> = (0..60).map(|point| 0.5 - 1e-14 * f64::from(point)).collect();
    let methods = r#"
        methods.mvlsa = { solver = "mvlsa", reg = "ridge:mu=0.1", rank = 4 }
        methods.a = { solver = "altmaxvar", reg = "l21:mu={mu}", start = "mvlsa", max_iterations = 3, path = "mu" }"#;
    let results =
        run(&experiment("['cost']", &format!("axes = [{{ mu = {weights:?} }}]{methods}")));
    let last_point = results.cells.last().unwrap().records[0].behaviour.unwrap();
    let expected = start + 60.0 * (first_point - start);
    assert!((last_point - expected).abs() < 1e-6, "{last_point} against {expected}");
}

#[test]
fn mu_max_is_where_the_last_feature_goes_and_a_warning_names_it() {
    let results = run(&experiment(
        r#"["kept"]"#,
        r#"axes = [{ percent = [101, 99] }]
           methods.a = { solver = "altmaxvar", reg = "l21:mu={percent}%", start = "zero", max_iterations = 1 }"#,
    ));
    let kept = of_method(&results, "a", "kept");
    assert!(kept[..2] == [0.0, 0.0] && kept[2] >= 1.0 && kept[3] >= 1.0, "{kept:?}");
    let message = |cell: usize| results.cells[cell].records[0].message.as_deref();
    assert!(message(0).unwrap().contains("Q = 0 on view 1; mu_max there is"));
    assert_eq!(message(1), None);
}

#[test]
fn a_failing_method_leaves_the_others_running() {
    let results =
        run(&SMALL
            .replace("[methods.start]", "[methods.bad]\nsolver = \"broken\"\n[methods.start]"));
    let first = &results.cells[0].records[0];
    assert_eq!((first.status, first.message.as_deref()), (Status::Failed, Some("no luck")));
    assert_eq!(of_method(&results, "sparse", "cost").len(), 6);
}

#[test]
fn a_profile_renames_a_method_wherever_it_is_named() {
    let claim = "[[claims]]\ntext = \"start\"\nchecks = [\"cost[start] < cost[sparse]\"]\n";
    let file = format!("{}{claim}[profiles.quick]\nrename.start = \"first\"\n", crate::SMALL);
    let (renamed, plain) = (crate::run(&file), crate::run(crate::SMALL));
    for (new, old) in [("first", "start"), ("sparse", "sparse")] {
        let costs = crate::of_method(&renamed, new, "cost");
        assert_eq!((costs.len(), costs), (6, crate::of_method(&plain, old, "cost")));
    }
    let taken = crate::parse(&file.replace("first", "sparse")).unwrap_err().to_string();
    assert!(taken.contains("is a method already"), "{taken}");
}
