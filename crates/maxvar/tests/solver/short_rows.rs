//! Views like word counts, whose many short rows make the solvers keep no scores.

use maxvar::{Block, Lobpcg, Problem, Status, View, sprs};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::accelerated::checked;
use crate::fixtures::*;

/// Each row has one of the first `topics` words, which is the same in every view, and two others.
fn words(rows: usize, columns: usize, topics: usize, seed: u64) -> View {
    let (mut rng, mut entries) =
        (ChaCha8Rng::seed_from_u64(seed), sprs::TriMat::new((rows, columns)));
    for row in 0..rows {
        entries.add_triplet(row, row % topics, rng.random_range(0.8..1.2));
        for _ in 0..2 {
            entries.add_triplet(row, rng.random_range(topics..columns), rng.random_range(0.0..1.0));
        }
    }
    View::sparse(entries.to_csr::<usize>()).unwrap()
}

fn three(rows: usize, columns: usize, topics: usize, masked: bool, seed: u64) -> [View; 3] {
    [0, 1, 2].map(|at| {
        let mask = Vec::from_iter((0..rows).map(|row| !masked || row % 17 != at));
        words(rows, columns, topics, 3 * seed + at as u64).masked(&mask).unwrap()
    })
}

proptest! {
    #![proptest_config(seeded(16))]
    /// Up to two strips of columns, and past the topics into eigenvalues that crowd.
    #[test]
    fn lobpcg_agrees_with_the_dense_solution(
        components in prop::sample::select(&[3, 18]),
        ridge in prop::sample::select(&[0.01, 1.0, 100.0]),
        centered: bool, masked: bool, weighted: bool, seed in 0..1000u64,
    ) {
        let views = three(1500, 250, 8, masked, seed);
        let views = views.map(|view| if centered { view.centered() } else { view });
        let weights = if weighted { [1.0, 2.0, 3.0] } else { [1.0; 3] };
        let problem = problem(&views, components, &format!("ridge:mu={ridge}")).weigh(&weights).unwrap();
        let fit = Lobpcg::new().tolerance(1e-9).solve(&problem, None).unwrap();
        prop_assert_eq!(fit.status, Status::Converged);
        prop_assert!(problem.kkt_residual(&fit.point).unwrap() < 1e-7);
        prop_assert!((fit.cost - by_full_svd(&problem).cost).abs() < 1e-9);
    }
}

const TOPICS: usize = 24;

fn long(masked: bool) -> [View; 3] {
    three(22_000, 2_000, TOPICS, masked, 1)
}

#[test]
fn accelerated_reaches_the_ridge_optimum() {
    for masked in [false, true] {
        let views = long(masked);
        let problem = problem(&views, TOPICS, "ridge:mu=30");
        let exact = Lobpcg::new().solve(&problem, None).unwrap();
        assert!((checked(&problem, None).cost - exact.cost).abs() < 1e-8);
    }
}

fn kept(problem: &Problem<'_>) -> Vec<usize> {
    let count =
        |weights: &Block| weights.iter_rows().filter(|row| row.iter().any(|&x| x != 0.0)).count();
    checked(problem, None).point.weights.iter().map(count).collect()
}

/// With more components than topics, the summed scores lose their rank.
#[test]
fn accelerated_keeps_the_topics_alone_under_l21() {
    let views = long(false);
    for components in [TOPICS, TOPICS + 2] {
        assert_eq!(kept(&problem(&views, components, "l21:mu=10")), [TOPICS; 3]);
    }
}
