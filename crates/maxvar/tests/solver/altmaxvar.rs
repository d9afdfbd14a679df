use maxvar::faer::{Mat, MatRef};
use maxvar::{AltMaxVar, Block, InnerSteps, Iterate, Mvlsa, Progress, Status, regularizers};

use crate::fixtures::*;

#[test]
fn every_inner_rule_and_start_reaches_the_eigen_solution() {
    let (matrices, views) = mixed(30, 1);
    let problem = problem(&views, 2, "ridge:mu=0.1");
    let solved = InnerSteps::UntilSolved { tolerance: 1e-9, limit: 10_000 };
    for inner in [InnerSteps::Exactly(1), InnerSteps::Exactly(10), solved] {
        for start in [Iterate::random(&problem, 3), Mvlsa::new(3).solve(&problem).unwrap().point] {
            let fit = AltMaxVar::new()
                .inner_steps(inner)
                .tolerance(1e-14)
                .solve(&problem, start)
                .unwrap();
            assert_eq!(fit.status, Status::Converged);
            assert!((fit.cost - textbook_optimum(&matrices, 0.1, 2)).abs() < 1e-10);
        }
    }
}

fn polar(matrix: MatRef<'_, f64>) -> Mat<f64> {
    let svd = matrix.thin_svd().unwrap();
    svd.U() * svd.V().transpose()
}

#[test]
fn follows_a_literal_algorithm_1_step_for_step() {
    let (matrices, views) = mixed(30, 2);
    let (ridge, beta, gamma, steps) = (0.3, 0.4, 0.8, 2);
    let problem = problem(&views, 3, &format!("elastic-l21:mu={ridge},beta={beta}"));
    let start = Iterate::random(&problem, 5);

    let mut shared = polar(start.shared.as_faer());
    let mut weights: Vec<Mat<f64>> = start.weights.iter().map(|q| q.as_faer().to_owned()).collect();
    for _ in 0..15 {
        let mut target = (1.0 - gamma) * &shared;
        for (x, q) in matrices.iter().map(Block::as_faer).zip(&mut weights) {
            let step = 0.99 / (x.singular_values().unwrap()[0].powi(2) + ridge);
            for _ in 0..steps {
                let h = &*q - step * (x.transpose() * (x * &*q - &shared) + ridge * &*q);
                *q = Mat::from_fn(h.nrows(), 3, |m, k| {
                    h[(m, k)] * (1.0 - step * beta / h.row(m).norm_l2()).max(0.0)
                });
            }
            target += gamma / 3.0 * (x * &*q);
        }
        shared = polar(target.as_ref());
    }

    let solver =
        AltMaxVar::new().inner_steps(InnerSteps::Exactly(steps)).gamma(gamma).tolerance(0.0);
    let fit = solver.max_iterations(15).solve(&problem, start).unwrap();
    assert_eq!((fit.status, fit.iterations), (Status::IterationLimit, 15));
    assert!((fit.point.shared.as_faer() - shared).norm_l2() < 1e-11);
    assert!(
        fit.point
            .weights
            .iter()
            .zip(weights)
            .all(|(ours, literal)| (ours.as_faer() - literal).norm_l2() < 1e-11)
    );
}

/// Only the dense copies step through `X'X`.
#[test]
fn tall_dense_views_take_the_same_inner_steps_as_their_sparse_copies() {
    let matrices = [25, 18, 9].map(|columns| random(200, columns, 1.0, columns as u64));
    let copies = [matrices.each_ref().map(dense), matrices.each_ref().map(sparse)];
    let solved = InnerSteps::UntilSolved { tolerance: 1e-6, limit: 1000 };
    for entry in regularizers::registered() {
        for inner in [InnerSteps::Exactly(10), solved] {
            let [(found, energies), (expected, direct)] = copies.each_ref().map(|views| {
                let (problem, mut energies) = (problem(views, 5, entry.example()), Vec::new());
                let mut trace = |progress: Progress<'_>| energies.extend(progress.gradient_energy);
                let solver = AltMaxVar::new().inner_steps(inner).tolerance(0.0).max_iterations(12);
                let fit = solver.solve_observed(&problem, Iterate::random(&problem, 2), &mut trace);
                (fit.unwrap(), energies)
            });
            let near = |a: &Block, b: &Block| (a.as_faer() - b.as_faer()).norm_l2() < 1e-10;
            assert!(near(&found.point.shared, &expected.point.shared), "{}", entry.example());
            assert!(
                found.point.weights.iter().zip(&expected.point.weights).all(|(a, b)| near(a, b))
            );
            assert!((found.cost - expected.cost).abs() < 1e-10);
            assert!(energies.iter().zip(direct).all(|(a, b)| (a - b).abs() <= 1e-8 * b));
        }
    }
}

#[test]
fn the_cost_never_rises_and_is_the_objective_with_a_regularizer_per_view() {
    let (_, views) = mixed(30, 3);
    let examples: Vec<_> = regularizers::registered()
        .iter()
        .map(|entry| regularizers::parse(entry.example()).unwrap())
        .collect();
    for three in examples.windows(3) {
        let problem = problem(&views, 2, "none").regularize_each(three.to_vec()).unwrap();
        let mut costs = Vec::new();
        let mut trace = |progress: Progress<'_>| {
            assert!(
                (progress.cost - problem.cost(progress.point).unwrap()).abs()
                    < 1e-11 * progress.cost
            );
            costs.push(progress.cost);
        };
        let fit = AltMaxVar::new()
            .solve_observed(&problem, Iterate::random(&problem, 1), &mut trace)
            .unwrap();
        let falls: Vec<f64> = costs.windows(2).map(|pair| pair[0] - pair[1]).collect();
        let (last, earlier) = falls.split_last().unwrap();
        assert!(
            (-1e-12..1e-4).contains(last) && earlier.iter().all(|&fall| fall >= 1e-4),
            "{three:?}"
        );
        assert_eq!(falls.len(), fit.iterations);
    }
}

#[test]
fn zero_weights_leave_g_orthonormal_and_cost_half_of_i_k() {
    let (_, mut views) = mixed(30, 4);
    views.push(sparse(&Block::zeros(30, 4)));
    let problem = problem(&views, 2, "l21:mu=1e6");
    let fit = AltMaxVar::new().gamma(1.0).solve(&problem, Iterate::random(&problem, 1)).unwrap();
    assert!((fit.cost - 4.0).abs() < 1e-12 && orthonormality_error(&fit.point.shared) < 1e-12);
}

#[test]
fn an_observer_can_stop_it() {
    let (_, views) = mixed(30, 4);
    let problem = problem(&views, 2, "none");
    let fit = AltMaxVar::new()
        .solve_observed(&problem, Iterate::random(&problem, 1), &mut StopAt(3))
        .unwrap();
    assert_eq!((fit.status, fit.iterations), (Status::Interrupted, 3));
}

#[test]
fn the_thread_count_changes_only_round_off() {
    let views = [
        sparse(&random(9000, 500, 0.02, 1)),
        sparse(&random(9000, 400, 0.03, 2)),
        dense(&random(9000, 30, 1.0, 3)),
    ];
    let run = || {
        let start = Mvlsa::new(20).solve(&problem(&views, 10, "ridge:mu=0.1")).unwrap().point;
        AltMaxVar::new()
            .max_iterations(10)
            .solve(&problem(&views, 10, "l21:mu=0.05"), start)
            .unwrap()
            .cost
    };
    assert!((on_threads(1, run) - on_threads(5, run)).abs() < 1e-10);
}

/// Only the sparse copies skip the rows that `G` leaves at zero.
#[test]
fn a_localized_g_takes_the_same_steps_on_sparse_views_as_on_their_dense_copies() {
    let matrices = [1, 2, 3].map(|seed| random(900, 300, 0.006, seed));
    let copies = [matrices.each_ref().map(sparse), matrices.each_ref().map(dense)];
    let in_use = |block: &Block| {
        block.iter_rows().filter(|row| row.iter().any(|value| value.abs() > 1e-30)).count()
    };
    // The last weight is so small that G spreads again.
    for (spec, ends_localized) in [
        ("l21:mu=0.15", true),
        ("elastic-l1:mu=0.3,beta=0.15", true),
        ("mcp:mu=0.15,gamma=3", true),
        ("l21:mu=1e-7", false),
    ] {
        let [found, expected] = copies.each_ref().map(|views| {
            let (problem, mut steps) = (problem(views, 3, spec), Vec::new());
            let few = |row, column| {
                if row < 12 { ((row * 3 + column) as f64).powi(2).sin() } else { 0.0 }
            };
            let start = Iterate::from_shared(&problem, Block::from_fn(900, 3, few));
            let mut trace = |progress: Progress<'_>| {
                assert!((progress.cost - problem.cost(progress.point).unwrap()).abs() < 1e-12);
                steps.push((progress.point.clone(), progress.gradient_energy.unwrap_or(0.0)));
            };
            let solver = AltMaxVar::new().tolerance(0.0).max_iterations(40);
            solver.solve_observed(&problem, start, &mut trace).unwrap();
            steps
        });
        let localized = |step: usize| 4 * in_use(&expected[step].0.shared) <= 900;
        assert_eq!((localized(0), localized(40)), (true, ends_localized), "{spec}");
        let near = |a: &Block, b: &Block| (a.as_faer() - b.as_faer()).norm_l2() < 1e-10;
        for ((found, energy), (expected, direct)) in found.iter().zip(&expected) {
            assert!(near(&found.shared, &expected.shared), "{spec}");
            assert!(found.weights.iter().zip(&expected.weights).all(|(a, b)| near(a, b)), "{spec}");
            assert!((energy - direct).abs() <= 1e-8 * direct + 1e-20, "{spec}");
        }
    }
}
