//! The work on Gram matrices, against the same on the views themselves.

use maxvar::small_side::{Compressed, Grams, Purpose, Spectra};
use maxvar::{Accelerated, Block, Eigen, Iterate, Problem, Progress, View, regularizers};
use proptest::prelude::*;

use crate::fixtures::*;

fn ridged<'a>(problem: &Problem<'a>, ridges: impl Iterator<Item = f64>) -> Problem<'a> {
    let parse = |ridge| regularizers::parse(&format!("ridge:mu={ridge:e}")).unwrap();
    problem.clone().regularize_each(ridges.map(parse).collect()).unwrap()
}

proptest! {
    #![proptest_config(seeded(300))]
    /// Tall and wide views with every defect, sparse and dense, centred, masked and weighted.
    #[test]
    fn one_decomposition_gives_each_ridge_optimum_or_declines(
        rows in 8..120usize, components in 1..8usize, centered: bool, masked: bool, seed in 0..1000u64,
        each in prop::collection::vec((1..60usize, 0..10usize, any::<bool>(), prop::sample::select(&[0.0, 1.0, 1.0])), 2..5),
    ) {
        let view = |(at, &(columns, defect, is_sparse, _)): (usize, &(usize, usize, bool, f64))| {
            let matrix = flawed(rows, columns, defect, seed + at as u64);
            let mask: Vec<bool> = (0..rows).map(|row| !masked || row % 5 != at).collect();
            let view = if is_sparse { sparse(&matrix) } else { dense(&matrix) }.masked(&mask).unwrap();
            if centered { view.centered() } else { view }
        };
        let views: Vec<View> = each.iter().enumerate().map(view).collect();
        let components = components.min(views.iter().map(View::columns).sum());
        let weights: Vec<f64> = (1..=views.len()).map(|number| number as f64).collect();
        let plain = problem(&views, components, "none").weigh(&weights).unwrap();
        let at = |ridge: f64| ridged(&plain, each.iter().map(|view| ridge * view.3));
        let spectra = Spectra::new(&at(1.0), &Grams::new(&plain)).unwrap();
        for ridge in [1e3, 1.0, 1e-3, 1e-12] {
            let Some(optimum) = spectra.optimum(&at(ridge), Purpose::Result).unwrap() else {
                prop_assert!(ridge < 1e-3 || each.iter().any(|view| view.3 == 0.0));
                continue;
            };
            let exact = by_full_svd(&at(ridge));
            let cost = ((views.len() * components) as f64 - optimum.values.iter().sum::<f64>()) / 2.0;
            prop_assert!((cost - exact.cost).abs() < 1e-7, "{cost} against {}", exact.cost);
            // At the optimum, each value is `sum_i w_i (|X_i q_i|² + μ_i |q_i|²)`.
            let energy = |at: usize| {
                let (weights, ridge) = (&optimum.weights[at], ridge * each[at].3);
                let scores = views[at].project(weights).unwrap();
                plain.view_weights()[at] * (scores.squared_norm() + ridge * weights.squared_norm())
            };
            let excess = (0..views.len()).map(energy).sum::<f64>() - optimum.values.iter().sum::<f64>();
            prop_assert!(excess.abs() < 1e-6);
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]
    /// Large enough for the Gram matrices and for Lanczos, with condition numbers on both sides of
    /// the guard.
    #[test]
    fn eigen_keeps_its_accuracy_however_ill_conditioned(
        (rows, columns) in prop::sample::select(&[(700, 150), (280, 200), (260, 400)]),
        ridge in prop::sample::select(&[0.0, 1e-9, 1e-3, 100.0]),
        closeness in prop::sample::select(&[1.0, 1e-3, 1e-7]),
        masked: bool, seed in 0..1000u64,
    ) {
        let view = |at: usize| {
            let plain = random(rows, columns, 1.0, seed + at as u64);
            let plain = plain.as_faer();
            // Each odd column is nearly the one before it.
            let entry = |r, c: usize| plain[(r, c / 2 * 2)] + closeness * plain[(r, c)] * (c % 2) as f64;
            let mask: Vec<bool> = (0..rows).map(|row| !masked || row % 9 != at).collect();
            dense(&Block::from_fn(rows, columns, entry)).masked(&mask).unwrap()
        };
        let views = [0, 1].map(view);
        let problem = problem(&views, 4, &format!("ridge:mu={ridge}"));
        let (fit, exact) = (Eigen::new().solve(&problem).unwrap(), by_full_svd(&problem));
        prop_assert!((fit.cost - exact.cost).abs() < 1e-10, "{} against {}", fit.cost, exact.cost);
        prop_assert!(problem.kkt_residual(&fit.point).unwrap() < 1e-7);
    }
}

/// Two views that share some directions, with a repeated and an empty column each.
fn tall(rows: usize, seed: u64) -> [Block; 2] {
    let shared = random(rows, 3, 1.0, seed);
    [1, 2].map(|view| {
        let signal = shared.as_faer() * random(3, 30, 0.3, seed + view).as_faer();
        let sum = signal + random(rows, 30, 1.0, seed + 2 + view).as_faer();
        Block::from_fn(rows, 32, |r, c| if c == 31 { 0.0 } else { sum[(r, c % 30)] })
    })
}

proptest! {
    #![proptest_config(seeded(12))]
    /// A mask that hides only a row of zeros changes nothing, but stops the compression.
    #[test]
    fn compressed_views_have_the_iterates_of_the_real_ones(
        spec in prop::sample::select(&["l21:mu=1", "l1:mu=0.5", "nonneg", "nuclear:mu=1"]),
        has_start: bool, seed in 0..1000u64,
    ) {
        let mut matrices = tall(2000, seed);
        matrices.iter_mut().for_each(|matrix| matrix.as_mut_slice()[..32].fill(0.0));
        let views = matrices.each_ref().map(dense);
        let mask: Vec<bool> = (0..2000).map(|row| row > 0).collect();
        let masked = [views[0].clone().masked(&mask).unwrap(), views[1].clone()];
        let (small, real) = (problem(&views, 2, spec), problem(&masked, 2, spec));
        prop_assert!(Compressed::pays(&small, 1) && !Compressed::pays(&real, 1));

        let mut shared = random(2000, 2, 1.0, seed);
        shared.as_mut_slice()[..2].fill(0.0);
        let shared = Block::from_faer((views[0].project(&random(32, 2, 1.0, 1)).unwrap().as_faer() + shared.as_faer()).as_ref());
        let start = has_start.then(|| Iterate::from_shared(&small, shared));
        let solver = Accelerated::new().tolerance(1e-7).seed(seed);
        let mut check = |progress: Progress<'_>| {
            let cost = small.cost(progress.point).unwrap();
            assert!(progress.iteration == 0 || (cost - progress.cost).abs() < 1e-9);
        };
        let found = solver.solve_observed(&small, start.clone(), &mut check).unwrap();
        let expected = solver.solve(&real, start).unwrap();
        prop_assert!((found.cost - expected.cost).abs() < 1e-9);
        prop_assert!((found.point.shared.as_faer() - expected.point.shared.as_faer()).norm_l2() < 1e-4);
        prop_assert!(small.kkt_residual(&found.point).unwrap() < 2e-7);
    }
}

#[test]
fn weights_that_magnify_the_round_off_of_the_gram_matrix_are_refused() {
    let views = tall(300, 1).each_ref().map(dense);
    let problem = problem(&views, 2, "none");
    let small = Compressed::new(&problem, &Grams::new(&problem)).unwrap();
    let mut fit = Accelerated::new().solve(&small.problem(&problem), None).unwrap();
    assert!(small.expand(&problem, fit.clone()).unwrap().is_some());
    // Columns 0 and 30 are the same, so on the real views this changes nothing.
    fit.point.weights[0].as_mut_slice()[0] += 1e4;
    fit.point.weights[0].as_mut_slice()[60] -= 1e4;
    assert!(small.expand(&problem, fit).unwrap().is_none());
}

#[test]
fn without_a_ridge_the_units_of_the_columns_change_nothing() {
    // The larger size tries the Gram matrices first, which the repeated columns make singular.
    for rows in [100, 6000] {
        let [first, second] = tall(rows, 2);
        let unit = |column: usize| 10_f64.powi(column as i32 - 15);
        let uneven = Block::from_fn(rows, 32, |r, c| unit(c) * second.as_faer()[(r, c)]);
        let even = [dense(&first), dense(&second).centered()];
        let expected = by_full_svd(&problem(&even, 3, "none")).cost;
        for view in [dense(&uneven), sparse(&uneven)] {
            let views = [dense(&first), view.centered()];
            let problem = problem(&views, 3, "none");
            let fit = Eigen::new().solve(&problem).unwrap();
            assert!((problem.cost(&fit.point).unwrap() - expected).abs() < 1e-10);
        }
    }
}
