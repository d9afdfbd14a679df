use maxvar::faer::Mat;
use maxvar::{Block, Eigen, Mvlsa, SingleView};
use proptest::prelude::*;

use crate::fixtures::*;

proptest! {
    #![proptest_config(seeded(40))]
    #[test]
    fn eigen_reaches_the_textbook_optimum(rows in 4..60usize, components in 1..4usize, ridge in 0.01..3.0, seed in 0..1000u64) {
        let (matrices, views) = mixed(rows, seed);
        let fit = Eigen::new().solve(&problem(&views, components, &format!("ridge:mu={ridge}"))).unwrap();
        prop_assert!((fit.cost - textbook_optimum(&matrices, ridge, components)).abs() < 1e-10);
        prop_assert!(orthonormality_error(&fit.point.shared) < 1e-12);
    }
}

#[test]
fn eigen_on_large_sparse_views_reaches_the_textbook_optimum() {
    let matrices =
        [random(610, 500, 0.02, 1), random(610, 530, 0.01, 2), random(610, 333, 0.02, 3)];
    let views: Vec<_> = matrices.iter().map(sparse).collect();
    let fit = Eigen::new().solve(&problem(&views, 6, "ridge:mu=0.1")).unwrap();
    assert!((fit.cost - textbook_optimum(&matrices, 0.1, 6)).abs() < 1e-10);
}

#[test]
fn without_a_ridge_a_repeated_column_changes_nothing() {
    let matrices = [random(30, 4, 1.0, 1), random(30, 5, 1.0, 2)];
    let doubled = matrices
        .each_ref()
        .map(|x| Block::from_fn(30, 2 * x.columns(), |r, c| x.as_faer()[(r, c / 2)]));
    let fit = Eigen::new()
        .solve(&problem(&[dense(&doubled[0]), sparse(&doubled[1])], 2, "none"))
        .unwrap();
    assert!((fit.cost - textbook_optimum(&matrices, 0.0, 2)).abs() < 1e-10);
}

#[test]
fn mvlsa_is_the_optimum_of_the_truncated_views() {
    let (matrices, views) = mixed(40, 9);
    let truncate = |matrix: &Block| {
        let svd = matrix.as_faer().thin_svd().unwrap();
        let scaled = Mat::from_fn(40, 3, |row, column| svd.U()[(row, column)] * svd.S()[column]);
        Block::from_faer((scaled * svd.V().subcols(0, 3).transpose()).as_ref())
    };
    let fit = Mvlsa::new(3).solve(&problem(&views, 2, "ridge:mu=0.5")).unwrap();
    let truncated: Vec<_> = matrices.iter().map(truncate).collect();
    assert!((fit.cost - textbook_optimum(&truncated, 0.5, 2)).abs() < 1e-10);
}

#[test]
fn single_view_spans_the_top_singular_vectors() {
    let (matrices, views) = mixed(40, 4);
    let point = SingleView::new(2).solve(&problem(&views, 3, "none")).unwrap().point;
    let overlap = matrices[2].as_faer().thin_svd().unwrap().U().subcols(0, 3).transpose()
        * point.shared.as_faer();
    assert!((overlap.squared_norm_l2() - 3.0).abs() < 1e-12);
    assert!(
        (matrices[2].as_faer() * point.weights[2].as_faer() - point.shared.as_faer()).norm_l2()
            < 1e-12
    );
}

#[test]
fn pca_is_the_svd_of_the_joined_views() {
    let (matrices, views) = mixed(40, 1);
    let task =
        |problem| maxvar::solvers::parse("pca").unwrap().solve(maxvar::solvers::Task::new(problem));
    let problem = problem(&views, 3, "none");
    let point = task(&problem).unwrap().point;
    let joined: Vec<Vec<f64>> = (0..40)
        .map(|row| {
            matrices
                .iter()
                .flat_map(|matrix| matrix.iter_rows().nth(row).unwrap())
                .copied()
                .collect()
        })
        .collect();
    let svd =
        Mat::from_fn(40, joined[0].len(), |row, column| joined[row][column]).thin_svd().unwrap();
    let overlap = svd.U().subcols(0, 3).transpose() * point.shared.as_faer();
    assert!((0..3).all(|at| (overlap[(at, at)].abs() - 1.0).abs() < 1e-8));

    let mut sum = Mat::<f64>::zeros(40, 3);
    for (view, weights) in views.iter().zip(&point.weights) {
        sum += view.project(weights).unwrap().as_faer();
    }
    assert!((sum / views.len() as f64 - point.shared.as_faer()).norm_l2() < 1e-7);
}

#[test]
fn balanced_pca_gives_the_scores_of_the_views_at_equal_total_variance() {
    let (matrices, views) = mixed(40, 1);
    let problem = problem(&views, 3, "none");
    let solver = maxvar::solvers::parse("balanced-pca").unwrap();
    let shared = solver.solve(maxvar::solvers::Task::new(&problem)).unwrap().point.shared;

    let mut gram = Mat::<f64>::zeros(40, 40);
    for matrix in &matrices {
        let share = (matrices.len() as f64 * matrix.squared_norm()).recip();
        gram += share * matrix.as_faer() * matrix.as_faer().transpose();
    }
    let svd = gram.svd().unwrap();
    let overlap = svd.U().subcols(0, 3).transpose() * shared.as_faer();
    assert!((0..3).all(|at| (overlap[(at, at)].powi(2) - svd.S()[at]).abs() < 1e-8));
}
