//! Solvers by name.

use maxvar::solvers::{self, Task};
use maxvar::{AltMaxVar, InnerSteps, Iterate};

use crate::fixtures::*;

#[test]
fn a_spec_gives_the_solver_that_the_builder_gives() {
    let (_, views) = mixed(30, 1);
    let problem = problem(&views, 2, "l21:mu=0.1");
    let solver = solvers::parse("altmaxvar: steps=3, gamma=0.5, max_iterations=7,").unwrap();
    let built = AltMaxVar::new().inner_steps(InnerSteps::Exactly(3)).gamma(0.5).max_iterations(7);
    let expected = built.solve(&problem, Iterate::random(&problem, 0)).unwrap();
    assert_eq!(solver.solve(Task::new(&problem)).unwrap().point, expected.point);
    assert!(solvers::parse("altmaxvar:steps=solved").is_ok());
}

#[test]
fn every_solver_reports_the_cost_of_its_point() {
    let (matrices, views) = mixed(30, 1);
    let problem = problem(&views, 2, "ridge:mu=0.1");
    for entry in solvers::registered() {
        // Some need a key, and one of these.
        let specs =
            ["", ":rank=3", ":view=1"].map(|keys| solvers::parse(&format!("{}{keys}", entry.name)));
        let Some(solver) = specs.into_iter().flatten().next() else { continue };
        let fit = solver.solve(Task::new(&problem)).unwrap();
        assert!((fit.cost - problem.cost(&fit.point).unwrap()).abs() < 1e-10, "{}", entry.name);
        // Its G has other lengths than the problem allows.
        if entry.name != "balanced-pca" {
            assert!(fit.cost > textbook_optimum(&matrices, 0.1, 2) - 1e-10, "{}", entry.name);
        }
    }
}

#[test]
fn a_mistake_in_a_spec_names_its_fix() {
    for (spec, expected) in [
        ("lobcpg", "choose one of accelerated, altmaxvar"),
        ("lobpcg:tol=1", "unknown key `tol`, expected `tolerance` or `max_iterations`"),
        ("lobpcg:tolerance", "key=value"),
        ("lobpcg:tolerance=1,tolerance=2", "twice"),
        ("lobpcg:tolerance=small", "expected a number"),
        ("lobpcg:tolerance=-1", "0 or more"),
        ("svd", "missing key `view`"),
        ("svd:view=0", "1 or more"),
        ("eigen:rank=1", "unknown key `rank`"),
    ] {
        let error = solvers::parse(spec).unwrap_err().to_string();
        assert!(error.contains(expected), "{spec}: {error}");
    }
}
