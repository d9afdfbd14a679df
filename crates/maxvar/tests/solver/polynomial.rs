//! LOBPCG on views that are large and slow enough for its polynomial preconditioner.

use maxvar::{Block, Fit, Lobpcg, Problem, Status, View, regularizers};
use proptest::prelude::*;

use crate::fixtures::*;

const ROWS: usize = 200;

/// Sparse, with each column times `scale(column)`.
fn scaled(columns: usize, seed: u64, scale: impl Fn(usize) -> f64) -> Block {
    let plain = random(ROWS, columns, 0.04, seed);
    Block::from_fn(ROWS, columns, |row, column| scale(column) * plain.as_faer()[(row, column)])
}

fn solved(problem: &Problem<'_>) -> Fit {
    let fit = Lobpcg::new().tolerance(1e-9).solve(problem, None).unwrap();
    assert_eq!(fit.status, Status::Converged);
    assert!(problem.kkt_residual(&fit.point).unwrap() < 1e-7);
    fit
}

proptest! {
    #![proptest_config(seeded(60))]
    /// Strong, weak and no ridges; centring, masks and view weights; views and columns of any scale.
    #[test]
    fn agrees_with_the_dense_solution(
        each in prop::collection::vec((125..160usize, prop::sample::select(&[1e-30, 1.0, 1.0, 1e25])), 2..4),
        ridge in prop::sample::select(&[0.0, 1e-4, 0.1, 1e4]),
        spread in prop::sample::select(&[1.0, 1.0, 100.0]),
        centered: bool, masked: bool, has_dense: bool, seed in 0..1000u64,
    ) {
        let view = |(at, &(columns, scale)): (usize, &(usize, f64))| {
            let matrix = scaled(columns, seed + at as u64, |column| scale * f64::powi(spread, column as i32 % 3 - 1));
            let mask: Vec<bool> = (0..ROWS).map(|row| !masked || row % 16 != at).collect();
            let view = sparse(&matrix).masked(&mask).unwrap();
            if centered { view.centered() } else { view }
        };
        let mut views: Vec<View> = each.iter().enumerate().map(view).collect();
        let mut ridges: Vec<f64> = each.iter().map(|(_, scale)| ridge * scale * scale).collect();
        if has_dense {
            views.push(dense(&random(ROWS, 6, 1.0, seed)));
            ridges.push(ridge);
        }
        let parse = |ridge| regularizers::parse(&format!("ridge:mu={ridge:e}")).unwrap();
        let weights: Vec<f64> = (1..=views.len()).map(|number| number as f64).collect();
        let problem = problem(&views, 3, "none").weigh(&weights).unwrap();
        let problem = problem.regularize_each(ridges.into_iter().map(parse).collect()).unwrap();
        let (fit, exact) = (solved(&problem), by_full_svd(&problem));
        prop_assert!((fit.cost - exact.cost).abs() < 1e-9, "{} against {}", fit.cost, exact.cost);
    }
}

/// Without a ridge a column's scale changes nothing, so one that single precision cannot hold
/// beside the others gives the same search on the diagonal alone.
#[test]
fn it_saves_most_iterations_and_gives_way_where_single_precision_lacks_the_range() {
    let fit = |scale: f64| {
        let scale = |column: usize| if column == 0 { scale } else { 1.0 };
        let views = [1, 2, 3].map(|seed| sparse(&scaled(120, seed, scale)));
        solved(&problem(&views, 3, "none"))
    };
    let (single, double) = (fit(1.0), fit(1e20));
    assert!((single.cost - double.cost).abs() < 1e-11);
    assert!(
        4 * single.iterations < double.iterations,
        "{} and {}",
        single.iterations,
        double.iterations
    );
}

#[test]
fn its_round_off_does_not_gather_in_the_null_space_of_a_view() {
    let sums = |seed| {
        let parts = scaled(100, seed, |_| 1.0);
        let parts = parts.as_faer();
        let entry = |r, c: usize| {
            if c < 100 { parts[(r, c)] } else { parts[(r, c - 100)] + parts[(r, c - 50)] }
        };
        sparse(&Block::from_fn(ROWS, 150, entry))
    };
    let views = [1, 2, 3].map(sums);
    let problem = problem(&views, 3, "none");
    let (fit, exact) = (solved(&problem), by_full_svd(&problem));
    assert!((fit.cost - exact.cost).abs() < 1e-10);
    for (found, least) in fit.point.weights.iter().zip(&exact.point.weights) {
        assert!(found.squared_norm() < 1.5 * least.squared_norm());
    }
}
