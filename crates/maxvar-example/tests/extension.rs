//! The additions reach every command.

use std::process::Command;

fn run(arguments: &[&str]) -> String {
    let output =
        Command::new(env!("CARGO_BIN_EXE_maxvar-example")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn they_are_listed_and_checked() {
    let list = run(&["list"]);
    for name in ["ball:radius=0.5", "best-of", "longest_row", "l21:mu=0.5"] {
        assert!(list.contains(name), "{name} is not in {list}");
    }
    assert_eq!(run(&["check", "ball"]).matches("  ok ").count(), 4);
}

#[test]
fn they_run_in_an_experiment() {
    let out = tempfile::tempdir().unwrap();
    run(&["run", "example.toml", "--out", out.path().to_str().unwrap()]);
    let table = std::fs::read_to_string(out.path().join("results/quick/example.csv")).unwrap();
    let mean = |method: &str, radius: f64, metric: &str| -> f64 {
        let prefix = format!("{method},{radius},{metric},");
        let rest = table.lines().find_map(|line| line.strip_prefix(&prefix)).unwrap();
        rest.split(',').next().unwrap().parse().unwrap()
    };
    for radius in [0.01, 0.03] {
        // So small a ball binds, and the first of the four starts is the single one.
        assert!((mean("best", radius, "longest_row") - radius).abs() < 1e-12);
        assert!(mean("best", radius, "cost") <= mean("once", radius, "cost") + 1e-12);
    }
}

#[test]
fn the_solver_and_the_regularizer_serve_fit() {
    let out = tempfile::tempdir().unwrap();
    let path = |name: &str| out.path().join(name).to_str().unwrap().to_owned();
    run(&["generate", "--rows", "80", "--out", &path("data")]);
    let cost = |solver: &str| -> f64 {
        let (first, second) = (path("data/view1.csv"), path("data/view2.csv"));
        let fit = ["fit", &first, &second, "-k", "2", "--reg", "ball:radius=0.002", "--force"];
        let said = run(&[&fit[..], &["--solver", solver, "--out", &path("model")]].concat());
        assert!(said.contains("Solver best-of"), "{said}");
        said.split("the cost ").nth(1).unwrap().split(". ").next().unwrap().parse().unwrap()
    };
    // The first of the starts is the same.
    assert!(cost("best-of:starts=6") <= cost("best-of:starts=1"));
}
