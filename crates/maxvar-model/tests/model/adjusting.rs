//! Covariates, against residuals that are formed beforehand.

use maxvar_io::{Matrix, Sheet, Table};
use maxvar_model::{Missing, Settings, Views};

use crate::{
    assert_close, at, column, counts, factors, fitted, noise, reloaded, settings, sheet, sparse,
    views, warns,
};

const ROWS: usize = 60;

fn age(row: usize) -> f64 {
    30.0 + 0.5 * (row * row % 37) as f64
}

fn covariates(rows: usize) -> Sheet {
    sheet(rows, |row| vec![["a", "b", "c"][row % 3].into(), age(row).to_string()])
}

/// By Frisch and Waugh: take off each batch's mean, and then the slope on what is left of the age.
fn residuals(matrix: &Matrix) -> Matrix {
    let rows = matrix.rows();
    let within = |values: Vec<f64>| -> Vec<f64> {
        let mean =
            |row: usize| values.iter().skip(row % 3).step_by(3).sum::<f64>() / (rows / 3) as f64;
        (0..rows).map(|row| values[row] - mean(row)).collect()
    };
    let ages = within((0..rows).map(age).collect());
    let dot = |values: &[f64]| values.iter().zip(&ages).map(|(a, b)| a * b).sum::<f64>();
    Matrix::from_fn(rows, matrix.columns(), |row, feature| {
        let values = within(column(matrix, feature));
        values[row] - dot(&values) / dot(&ages) * ages[row]
    })
}

#[test]
fn every_solver_fits_the_residuals_of_dense_and_sparse_views() {
    for widths in [[8, 9], [8, 90]] {
        let mut raw: Vec<Matrix> = factors(ROWS, &widths, 2, 1.0, 1).iter().map(counts).collect();
        // A column that the batch explains in full.
        raw[0] = Matrix::from_fn(ROWS, 8, |row, column| {
            if column == 7 { (row % 3) as f64 } else { at(&raw[0], row, column) }
        });
        let left: Vec<Matrix> = raw.iter().map(residuals).collect();
        for (solver, regularizer) in [
            ("eigen", "ridge:mu=2"),
            ("lobpcg:tolerance=1e-10", "ridge:mu=2"),
            ("mvlsa:rank=5", "ridge:mu=2"),
            ("auto:tolerance=1e-10", "l21:mu=10%"),
        ] {
            let mut settings = settings(2, regularizer);
            settings.solver_spec = Some(solver.into());
            let expected = fitted(&views(left.clone()), &settings);
            let scores =
                expected.model.transform(1, Table::new("again", left[1].clone())).unwrap().matrix;
            for store in [Matrix::clone, sparse] {
                let mut adjusted = views(raw.iter().map(store).collect());
                adjusted.adjust_for(&covariates(ROWS), &[]).unwrap();
                let found = fitted(&adjusted, &settings);
                assert_close(found.shared.values(), expected.shared.values(), 1e-5);
                assert!(warns(&found, "get no weight: \"8\""));

                let (mut model, again) = (reloaded(&found), Table::new("again", store(&raw[1])));
                assert!(
                    model
                        .transform(1, again.clone())
                        .unwrap_err()
                        .to_string()
                        .contains("--covariates")
                );
                model.covariates = Some(covariates(ROWS));
                assert_close(
                    model.transform(1, again).unwrap().matrix.values(),
                    scores.values(),
                    1e-5,
                );
            }
        }
    }
}

#[test]
fn a_masked_view_loses_the_covariates_of_its_own_rows() {
    let raw: Vec<Matrix> = factors(ROWS, &[6, 7], 2, 1.0, 2).iter().map(counts).collect();
    let align = |first: Matrix, second: Matrix| {
        let named = |matrix: Matrix| {
            let mut table = Table::new("view", matrix);
            table.row_names = Some((0..table.matrix.rows()).map(|row| format!("r{row}")).collect());
            table
        };
        Views::align(vec![named(first), named(second)], Missing::Error).unwrap()
    };
    let short = raw[1].pick_rows(&Vec::from_iter((0..45).map(Some)));
    let expected =
        fitted(&align(residuals(&raw[0]), residuals(&short)), &settings(2, "ridge:mu=1"));
    let mut adjusted = align(raw[0].clone(), sparse(&short));
    adjusted.adjust_for(&covariates(ROWS), &[]).unwrap();
    assert_close(
        fitted(&adjusted, &settings(2, "ridge:mu=1")).shared.values(),
        expected.shared.values(),
        1e-8,
    );
}

#[test]
fn views_that_share_only_their_covariates_share_nothing() {
    let mut warned = [0; 2];
    for seed in 1..=20 {
        let view = |number: u64| {
            let own = noise(ROWS, 6, 100 * seed + number);
            Matrix::from_fn(ROWS, 6, |row, column| {
                at(&own, row, column) + 0.3 * age(row) + 2.0 * ((row + column) % 3) as f64
            })
        };
        let mut views = views(vec![view(1), view(2)]);
        assert!(fitted(&views, &Settings::new(1)).summary.agreement.beats_chance);
        views.adjust_for(&covariates(ROWS), &[]).unwrap();
        for (count, settings) in warned.iter_mut().zip([Settings::new(1), Settings::automatic()]) {
            *count += usize::from(warns(&fitted(&views, &settings), "better than chance"));
        }
    }
    assert!(warned.iter().all(|&count| count >= 18), "{warned:?}");
}
