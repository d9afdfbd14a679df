//! On far rows and on huge or tiny columns, a solver is at the optimum or says that it is not.

use maxvar::faer::{Mat, Side};
use maxvar::solvers::{self, Task};
use maxvar::{Block, Fit, Problem, Status, View};
use proptest::prelude::*;

use crate::fixtures::{dense, problem, random, seeded, sparse};

const COMPONENTS: usize = 2;

/// Two views that share two factors. About a third of their cells are 0.
fn related(rows: usize, columns: usize, seed: u64) -> Vec<Block> {
    let factors = random(rows, 2, 1.0, seed);
    let view = |seed: u64| {
        let signal = factors.as_faer() * random(2, columns, 1.0, seed).as_faer();
        let noise = random(rows, columns, 0.7, !seed);
        Block::from_fn(rows, columns, |r, c| match noise.row(r)[c] {
            0.0 => 0.0,
            noise => 3.0 * signal[(r, c)] + noise,
        })
    };
    vec![view(seed + 1), view(seed + 2)]
}

/// `matrix` with the flaw of this number, about `size` times its cells.
fn spoilt(matrix: &Block, flaw: usize, size: f64) -> Block {
    Block::from_fn(matrix.rows(), matrix.columns(), |row, column| {
        let cell = matrix.row(row)[column];
        match flaw {
            0 if row == 0 => size,
            1 if row % 17 == 3 && (row + column) % 3 != 0 => -size,
            2 if row % 23 == 5 => size * cell,
            3 if column == 1 => size * size * cell,
            4 if column == 1 => cell / size / size,
            5 => size.powf(column as f64 / matrix.columns() as f64) * cell,
            6 if column == 0 => size * size * cell,
            6 if row == 7 => size,
            7 if row == column && row < 3 => size,
            _ => cell,
        }
    })
}

/// By Gram–Schmidt, three times over, on each `[X; sqrt(ridge) I]`. No column's scale matters to it.
fn slow_optimum(views: &[View], ridge: f64) -> f64 {
    let rows = views[0].rows();
    let mut sum = Mat::<f64>::zeros(rows, rows);
    for matrix in views.iter().map(View::to_dense) {
        let mut basis: Vec<Mat<f64>> = Vec::new();
        for at in 0..matrix.columns() {
            let entry = |row: usize, _| match row.checked_sub(rows) {
                None => matrix.row(row)[at],
                Some(feature) => ridge.sqrt() * f64::from(feature == at),
            };
            let mut column = Mat::from_fn(rows + matrix.columns(), 1, entry);
            for earlier in basis.iter().cycle().take(3 * at) {
                column -= earlier * (earlier.transpose() * &column);
            }
            let unit = &column / column.norm_l2();
            sum += unit.subrows(0, rows) * unit.subrows(0, rows).transpose();
            basis.push(unit);
        }
    }
    let values = sum.self_adjoint_eigenvalues(Side::Lower).unwrap();
    let top: f64 = values.iter().rev().take(COMPONENTS).sum();
    ((views.len() * COMPONENTS) as f64 - top) / 2.0
}

fn solve(solver: &str, problem: &Problem<'_>) -> Fit {
    solvers::parse(solver).unwrap().solve(Task::new(problem)).unwrap()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn converged_means_at_the_optimum(
        (rows, columns) in prop::sample::select(vec![(60, 5), (90, 12), (40, 50), (200, 8)]),
        (flaw, digits) in (0..8_usize, 3..10),
        (is_sparse, is_centered) in any::<(bool, bool)>(),
        ridge in prop::sample::select(vec![0.0, 0.01, 1.0]),
        seed in 0..1000_u64,
    ) {
        let ridge = if columns > rows { 1.0 } else { ridge };
        let mut matrices = related(rows, columns, seed);
        matrices[0] = spoilt(&matrices[0], flaw, 10_f64.powi(digits) - 1.0);
        let views = matrices.iter().map(if is_sparse { sparse } else { dense });
        let views = Vec::from_iter(views.map(|view| if is_centered { view.centered() } else { view }));
        let problem = problem(&views, COMPONENTS, &format!("ridge:mu={ridge}"));
        let optimum = slow_optimum(&views, ridge);

        for solver in ["eigen", "auto", "mvlsa:rank=100"] {
            let fit = solve(solver, &problem);
            prop_assert!((fit.cost - optimum).abs() < 1e-6, "{solver}: {} for {optimum}", fit.cost);
            prop_assert_eq!(fit.status, Status::Converged, "{}", solver);
        }
        for solver in ["lobpcg:max_iterations=1000", "accelerated:max_iterations=2000"] {
            let fit = solve(solver, &problem);
            let has_converged = fit.status == Status::Converged;
            prop_assert!(!has_converged || fit.cost < optimum + 1e-3, "{solver}: {} for {optimum}", fit.cost);
            // In a tall view, the columns' units are nothing to these solvers.
            let is_easy = columns < rows && (3..=5).contains(&flaw);
            prop_assert!(has_converged || !is_easy, "{solver}: {:?}", fit.status);
        }
    }
}

/// The ridge's solution bounds the optimum under any regularizer from above.
#[test]
fn no_regularizer_converges_above_the_ridges_solution() {
    for (flaw, rows) in [(0, 100), (1, 100), (3, 100), (0, 3000)] {
        let mut matrices = related(rows, 8, 1);
        matrices[0] = spoilt(&matrices[0], flaw, 9_999_999.0);
        let views = Vec::from_iter(matrices.iter().map(|matrix| dense(matrix).centered()));
        let point = solve("eigen", &problem(&views, COMPONENTS, "ridge:mu=0.01")).point;
        for spec in ["l21:mu=0.01", "l1:mu=0.01", "nuclear:mu=0.01"] {
            let problem = problem(&views, COMPONENTS, spec);
            let fit = solve("accelerated:max_iterations=500", &problem);
            let is_good = fit.cost < problem.cost(&point).unwrap() + 1e-4;
            assert!(is_good || fit.status != Status::Converged, "{spec}, flaw {flaw}, {rows} rows");
        }
    }
}

#[test]
fn far_cells_that_hide_nothing_are_no_obstacle() {
    let mut matrices = related(100, 8, 2);
    matrices[0] = spoilt(&matrices[0], 7, 9_999_999.0);
    let views = Vec::from_iter(matrices.iter().map(dense));
    let fit = solve("lobpcg", &problem(&views, COMPONENTS, "ridge:mu=1"));
    assert_eq!(fit.status, Status::Converged);
    assert!((fit.cost - slow_optimum(&views, 1.0)).abs() < 1e-6);
}

#[test]
fn a_truncation_that_loses_columns_says_so() {
    let mut matrices = related(100, 8, 3);
    matrices[0] = spoilt(&matrices[0], 3, 1e8);
    let views = Vec::from_iter(matrices.iter().map(sparse));
    let fit = solve("mvlsa:rank=6", &problem(&views, COMPONENTS, "ridge:mu=1"));
    assert!(fit.cost > slow_optimum(&views, 1.0) + 0.01);
    assert_eq!(fit.status, Status::StoppedShort);
}
