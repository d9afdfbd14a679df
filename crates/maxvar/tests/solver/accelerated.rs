use maxvar::faer::Mat;
use maxvar::{
    Accelerated, AltMaxVar, Block, Error, Fit, Iterate, Mvlsa, Problem, Progress, Status, View,
    regularizers,
};
use proptest::prelude::*;

use crate::fixtures::*;

/// Solves, and passes when every cost reported is true, none rises, and the end is a KKT point.
pub fn checked(problem: &Problem<'_>, start: Option<Iterate>) -> Fit {
    let mut costs = Vec::new();
    let mut trace = |progress: Progress<'_>| {
        let cost = problem.cost(progress.point).unwrap();
        assert!(
            (progress.cost - cost).abs() < 1e-11 * cost.max(1.0),
            "{} for {cost}",
            progress.cost
        );
        let is_weighted = problem.views().iter().any(View::is_masked);
        assert!(is_weighted || orthonormality_error(&progress.point.shared) < 1e-11);
        assert_eq!(progress.iteration, costs.len());
        costs.push(cost);
    };
    let solver = Accelerated::new().tolerance(1e-7).max_iterations(100_000);
    let fit = solver.solve_observed(problem, start, &mut trace).unwrap();
    let residual = problem.kkt_residual(&fit.point).unwrap();
    assert!(fit.status == Status::Converged && residual <= 1e-7, "{problem:?}: {residual:e}");
    assert_eq!((fit.residual, fit.iterations + 1), (Some(residual), costs.len()));
    assert!(costs.windows(2).all(|pair| pair[1] <= pair[0] + 1e-11 * pair[0].max(1.0)));
    fit
}

/// Views with many more features than a solution uses, and than touch most rows.
fn wide(seed: u64) -> [Block; 3] {
    [0, 1, 2].map(|view| random(900, 1200, 0.003, 3 * seed + view))
}

proptest! {
    #![proptest_config(seeded(8))]
    #[test]
    fn reaches_a_kkt_point_for_every_regularizer(rows in 25..60usize, components in 1..4usize, own_start: bool, seed in 0..1000u64) {
        let (_, views) = mixed(rows, seed);
        for entry in regularizers::registered() {
            let problem = problem(&views, components, entry.example());
            checked(&problem, (!own_start).then(|| Iterate::random(&problem, seed)));
        }
    }

    #[test]
    fn reaches_the_textbook_optimum_under_a_ridge(components in 1..4usize, ridge in 0.01..3.0, seed in 0..1000u64) {
        let (matrices, views) = mixed(40, seed);
        let fit = checked(&problem(&views, components, &format!("ridge:mu={ridge}")), None);
        prop_assert!((fit.cost - textbook_optimum(&matrices, ridge, components)).abs() < 1e-10);
    }
}

#[test]
fn altmaxvar_cannot_improve_on_it_with_a_convex_regularizer_per_view() {
    let (_, views) = mixed(30, 3);
    let examples = regularizers::registered().into_iter().map(|entry| entry.example());
    let mut all: Vec<_> = examples.map(|spec| regularizers::parse(spec).unwrap()).collect();
    all.retain(|regularizer| regularizer.is_convex());
    for three in all.windows(3) {
        let problem = problem(&views, 2, "none").regularize_each(three.to_vec()).unwrap();
        let fit = checked(&problem, None);
        let more = AltMaxVar::new().tolerance(0.0).max_iterations(50).solve(&problem, fit.point);
        assert!((fit.cost - more.unwrap().cost).abs() < 1e-10, "{three:?}");
    }
}

#[test]
fn features_outside_the_working_set_meet_their_written_out_conditions() {
    let (matrices, mu) = (wide(1), 0.3);
    let all_sparse = matrices.each_ref().map(sparse);
    let one_dense = [sparse(&matrices[0]), dense(&matrices[1]), sparse(&matrices[2])];
    for views in [all_sparse, one_dense] {
        let problem = problem(&views, 3, &format!("l21:mu={mu}"));
        let point = checked(&problem, None).point;
        for (x, q) in matrices.iter().zip(&point.weights) {
            let (x, q) = (x.as_faer(), q.as_faer());
            let gradient: Mat<f64> = x.transpose() * (x * q - point.shared.as_faer());
            let mut used = 0;
            for (slope, row) in gradient.row_iter().zip(q.row_iter()) {
                if row.norm_l2() > 0.0 {
                    used += 1;
                    assert!((slope + row * (mu / row.norm_l2())).norm_l2() < 1e-5);
                } else {
                    assert!(slope.norm_l2() < mu + 1e-5);
                }
            }
            assert!((3..200).contains(&used), "{used} features");
        }
    }
}

#[test]
fn working_sets_serve_every_regularizer_that_drops_features() {
    let views = wide(2).each_ref().map(sparse);
    for spec in
        ["l1:mu=0.2", "nonneg-l1:mu=0.2", "mcp:mu=0.4,gamma=3", "sparse-group:mu=0.2,beta=0.1"]
    {
        let problem = problem(&views, 2, spec);
        assert!(checked(&problem, None).cost < 2.5, "{spec}");
    }
    let mixed =
        ["l21:mu=0.3", "ridge:mu=1", "at-most:s=5"].map(|spec| regularizers::parse(spec).unwrap());
    checked(&problem(&views, 2, "none").regularize_each(mixed.to_vec()).unwrap(), None);
}

#[test]
fn a_start_that_uses_every_feature_is_trimmed_only_if_that_lowers_the_cost() {
    let views = wide(4).each_ref().map(sparse);
    let start = Mvlsa::new(10).solve(&problem(&views, 3, "ridge:mu=0.1")).unwrap().point;
    assert!(checked(&problem(&views, 3, "l21:mu=0.3"), Some(start)).cost < 4.0);

    // Each copy of the one feature has so small a weight that a step on it alone would drop it.
    let views = [0, 1].map(|_| sparse(&Block::from_fn(4, 300, |_, _| 0.5)));
    let weights = vec![Block::from_fn(300, 1, |_, _| 1.0 / 300.0); 2];
    let start = Iterate { shared: Block::from_fn(4, 1, |_, _| 0.5), weights };
    let fit = checked(&problem(&views, 1, "l21:mu=0.1"), Some(start));
    // The weights of a view sum to 1 - μ, at a cost of μ - μ² / 2.
    assert!((fit.cost - 2.0 * 0.095).abs() < 1e-10);
}

#[test]
fn features_of_very_different_scales_cost_no_more_iterations() {
    let (matrices, views) = mixed(40, 5);
    let stretch = |x: &Block| {
        sparse(&Block::from_fn(40, x.columns(), |r, c| {
            x.as_faer()[(r, c)] * 10f64.powi(c as i32 - 4)
        }))
    };
    let stretched: Vec<View> = matrices.iter().map(stretch).collect();
    let [even, uneven] =
        [&views, &stretched].map(|views| checked(&problem(views, 2, "none"), None));
    assert!((even.cost - uneven.cost).abs() < 1e-10 && uneven.iterations < 3 * even.iterations);
}

#[test]
fn a_weight_that_drops_everything_costs_half_of_i_k() {
    let (_, mut views) = mixed(30, 4);
    views.push(sparse(&Block::zeros(30, 4)));
    let problem = problem(&views, 2, "l21:mu=1e6");
    for start in [None, Some(Iterate::random(&problem, 1))] {
        assert!((checked(&problem, start).cost - 4.0).abs() < 1e-12);
    }
}

#[test]
fn restarts_keep_the_run_of_lowest_cost() {
    let views = wide(3).each_ref().map(sparse);
    let problem = problem(&views, 3, "l21:mu=0.3");
    let start = || Some(Iterate::from_shared(&problem, random(900, 3, 1.0, 1)));
    let once = Accelerated::new().solve(&problem, start()).unwrap();
    let mut lowest = f64::INFINITY;
    let mut trace = |progress: Progress<'_>| lowest = lowest.min(progress.cost);
    let best =
        Accelerated::new().restarts(3).solve_observed(&problem, start(), &mut trace).unwrap();
    assert!((best.cost - lowest).abs() < 1e-10 && best.cost < once.cost);
    assert!(best.iterations > once.iterations);
    let unobserved = on_threads(3, || Accelerated::new().restarts(3).solve(&problem, start()));
    assert_eq!(unobserved.unwrap().point, best.point);
}

#[test]
fn stops_when_told_to_and_refuses_bad_input() {
    let (_, views) = mixed(30, 1);
    let (smooth, lasso) = (problem(&views, 2, "none"), problem(&views, 3, "l1:mu=0.1"));
    let solver = Accelerated::new();
    let cut = solver.max_iterations(2).solve(&lasso, None).unwrap();
    assert_eq!((cut.status, cut.iterations), (Status::IterationLimit, 2));
    let stopped = solver.restarts(2).solve_observed(&lasso, None, &mut StopAt(3)).unwrap();
    assert_eq!((stopped.status, stopped.iterations), (Status::Interrupted, 3));

    assert!(matches!(solver.tolerance(-1.0).solve(&lasso, None), Err(Error::Setting { .. })));
    let mut start = Iterate::random(&smooth, 0);
    assert!(matches!(solver.solve(&lasso, Some(start.clone())), Err(Error::Dimensions { .. })));
    start.weights[1].as_mut_slice()[0] = 1e300;
    assert_eq!(solver.solve(&smooth, Some(start)).unwrap_err(), Error::Diverged { iteration: 0 });
}
