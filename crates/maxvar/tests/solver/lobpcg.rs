use maxvar::{Block, Eigen, Error, Iterate, Lobpcg, Problem, Progress, Status, View, regularizers};
use proptest::prelude::*;

use crate::fixtures::*;

/// Passes when LOBPCG converges to the dense solution's cost, with orthonormal `G`.
fn check(problem: &Problem<'_>, start: Option<Iterate>, seed: u64) {
    let fit = Lobpcg::new().tolerance(1e-9).seed(seed).solve(problem, start).unwrap();
    let exact = Eigen::new().solve(problem).unwrap();
    assert_eq!(fit.status, Status::Converged);
    assert!((fit.cost - exact.cost).abs() < 1e-8, "{} against {}", fit.cost, exact.cost);
    assert!(fit.residual.unwrap() <= 1e-9 && orthonormality_error(&fit.point.shared) < 1e-11);
    assert!(problem.kkt_residual(&fit.point).unwrap() < 1e-7);
}

proptest! {
    #![proptest_config(seeded(60))]
    #[test]
    fn reaches_the_textbook_optimum(rows in 4..60usize, components in 1..5usize, ridge in 0.001..3.0, seed in 0..1000u64) {
        let (matrices, views) = mixed(rows, seed);
        let fit = Lobpcg::new().solve(&problem(&views, components, &format!("ridge:mu={ridge}")), None).unwrap();
        prop_assert!((fit.cost - textbook_optimum(&matrices, ridge, components)).abs() < 1e-8);
    }
}

proptest! {
    #![proptest_config(seeded(400))]
    /// Repeated, empty, uncentred and ill-scaled columns, low ranks, equal views, and views wider than tall.
    #[test]
    fn agrees_with_the_dense_solution_on_degenerate_views(
        rows in 1..90usize, components in 1..15usize, start in 0..3, seed in 0..1000u64,
        each in prop::collection::vec((1..50usize, 0..10usize, prop::sample::select(&[0.0, 0.0, 0.01, 5.0])), 1..5),
    ) {
        let view = |(at, &(columns, defect, _)): (usize, &(usize, usize, f64))| {
            let matrix = flawed(rows, columns, defect, seed + at as u64);
            if at % 2 == 0 { sparse(&matrix) } else { dense(&matrix) }
        };
        let views: Vec<View> = each.iter().enumerate().map(view).collect();
        let components = components.min(rows).min(views.iter().map(View::columns).sum());
        let ridges = each.iter().map(|view| regularizers::parse(&format!("ridge:mu={}", view.2)).unwrap());
        let problem = problem(&views, components, "none").regularize_each(ridges.collect()).unwrap();
        let point = Iterate::random(&problem, seed);
        let start = match start {
            0 => None,
            1 => Some(Iterate::from_shared(&problem, point.shared)),
            _ => Some(point),
        };
        check(&problem, start, seed);
    }
}

#[test]
fn agrees_with_the_dense_solution_where_the_eigenvalues_crowd() {
    let views = [1, 2, 3].map(|seed| sparse(&random(500, 400, 0.01, seed)));
    for spec in ["ridge:mu=0.1", "ridge:mu=1e6"] {
        check(&problem(&views, 10, spec), None, 0);
    }
}

#[test]
fn reports_true_falling_costs_and_is_the_same_unobserved() {
    let views = [1, 2, 3].map(|seed| sparse(&random(200, 60, 0.1, seed)));
    let problem = problem(&views, 4, "ridge:mu=0.1");
    let (mut costs, mut residual) = (Vec::new(), None);
    let mut trace = |progress: Progress<'_>| {
        assert!((progress.cost - problem.cost(progress.point).unwrap()).abs() < 1e-11);
        assert_eq!(progress.iteration, costs.len());
        costs.push(progress.cost);
        residual = progress.residual;
    };
    let fit = Lobpcg::new().solve_observed(&problem, None, &mut trace).unwrap();
    assert!(costs.windows(2).all(|pair| pair[1] <= pair[0] + 1e-12));
    assert_eq!((costs.len(), residual), (fit.iterations + 1, fit.residual));
    assert_eq!(on_threads(3, || Lobpcg::new().solve(&problem, None)).unwrap().point, fit.point);

    let again = Lobpcg::new().tolerance(1e-5).solve(&problem, Some(fit.point)).unwrap();
    assert_eq!((again.status, again.iterations), (Status::Converged, 0));
    let cut = Lobpcg::new().max_iterations(2).solve(&problem, None).unwrap();
    assert_eq!((cut.status, cut.iterations), (Status::IterationLimit, 2));
    let stopped = Lobpcg::new().solve_observed(&problem, None, &mut StopAt(3)).unwrap();
    assert_eq!((stopped.status, stopped.iterations), (Status::Interrupted, 3));
}

/// The diagonal is a poor preconditioner here, so this is slow. It must not be wrong.
#[test]
fn on_nearly_parallel_features_it_converges_or_says_that_it_did_not() {
    let shifted = |x: Block| Block::from_fn(30, 31, |r, c| x.as_faer()[(r, c)] + 30.0);
    for seed in 0..3 {
        let views = [dense(&shifted(random(30, 31, 0.5, seed))), sparse(&random(30, 16, 0.5, 9))];
        let problem = problem(&views, 4, "ridge:mu=0.01");
        let fit = Lobpcg::new().tolerance(1e-9).max_iterations(3000).solve(&problem, None).unwrap();
        let excess = fit.cost - Eigen::new().solve(&problem).unwrap().cost;
        assert_eq!(fit.status == Status::Converged, fit.residual.unwrap() <= 1e-9);
        assert!(excess > -1e-10 && (excess < 1e-8 || fit.status == Status::IterationLimit));
    }
}

#[test]
fn a_tolerance_of_zero_does_no_harm() {
    let views = [0, 2, 8].map(|defect| sparse(&flawed(70, 40, defect, 1)));
    let problem = problem(&views, 5, "none");
    let fit = Lobpcg::new().tolerance(0.0).max_iterations(500).solve(&problem, None).unwrap();
    assert!((fit.cost - Eigen::new().solve(&problem).unwrap().cost).abs() < 1e-11);
}

#[test]
fn refuses_other_regularizers_bad_settings_and_bad_starts() {
    let (_, views) = mixed(10, 1);
    let (smooth, lasso) = (problem(&views, 2, "none"), problem(&views, 3, "l1:mu=1"));
    let solver = Lobpcg::new();
    assert!(matches!(solver.solve(&lasso, None), Err(Error::NeedsRidge { view: 1, .. })));
    assert!(matches!(solver.tolerance(f64::NAN).solve(&smooth, None), Err(Error::Setting { .. })));
    let other = Some(Iterate::random(&lasso, 0));
    assert!(matches!(solver.solve(&smooth, other), Err(Error::Dimensions { .. })));
    let mut huge = Iterate::random(&smooth, 0);
    huge.weights[1].as_mut_slice()[0] = 1e300;
    assert!(matches!(solver.solve(&smooth, Some(huge)), Err(Error::NoConvergence(_))));
}
