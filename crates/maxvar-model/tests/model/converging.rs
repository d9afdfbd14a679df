//! What a fit says of far rows, uneven columns and solvers that stop short.

use maxvar_io::Matrix;
use maxvar_model::{Fitted, Settings, Status};

use crate::{at, factors, fitted, noise, settings, sheet, sparse, views, warns};

/// Two related views. Each cell of the first is `change(row, column, cell)`.
fn changed(change: impl Fn(usize, usize, f64) -> f64) -> Vec<Matrix> {
    let mut matrices = factors(120, &[8, 6], 2, 1.5, 1);
    matrices[0] = Matrix::from_fn(120, 8, |r, c| change(r, c, at(&matrices[0], r, c)));
    matrices
}

fn with_sentinels() -> Vec<Matrix> {
    changed(|row, _, cell| if row == 4 || row == 40 { 9_999_999.0 } else { cell })
}

fn by(solver: &str, regularizer: &str) -> Settings {
    let mut settings = settings(2, regularizer);
    settings.solver_spec = Some(solver.into());
    settings
}

#[track_caller]
fn assert_is_honest(fit: &Fitted, optimum: f64) {
    let summary = &fit.summary;
    match summary.status {
        Status::Converged => assert!(summary.cost < optimum + 1e-3, "{}", summary.headline()),
        _ => assert!(warns(fit, &format!("{} stopped", summary.solver)), "{}", summary.headline()),
    }
}

#[test]
fn sentinel_rows_are_named_and_no_solver_hides_them() {
    let matrices = with_sentinels();
    let mut adjusted = views(matrices.clone());
    let ages = noise(120, 1, 5);
    adjusted.adjust_for(&sheet(120, |row| vec![at(&ages, row, 0).to_string()]), &[]).unwrap();
    for views in [views(matrices.iter().map(sparse).collect()), views(matrices), adjusted] {
        let exact = fitted(&views, &by("eigen", "ridge:mu=1"));
        assert_eq!(exact.summary.status, Status::Converged);
        for solver in ["auto", "lobpcg", "accelerated", "altmaxvar", "cg-qr", "mvlsa"] {
            let fit = fitted(&views, &by(solver, "ridge:mu=1"));
            assert_is_honest(&fit, exact.summary.cost);
            assert!(warns(&fit, r#"view1: rows "5", "41" hold values such as 9999999"#));
        }
        for solver in ["auto", "altmaxvar"] {
            assert_is_honest(&fitted(&views, &by(solver, "l21:mu=0.01")), exact.summary.cost + 0.1);
        }
    }
}

#[test]
fn a_sentinel_that_erases_the_other_cells_is_no_success() {
    let matrices = changed(|row, _, cell| if row == 4 { 1e30 } else { cell });
    let fit = fitted(&views(matrices), &by("eigen", "ridge:mu=1"));
    assert_eq!(fit.summary.status, Status::StoppedShort);
    assert!(warns(&fit, r#"row "5" holds values such as 1e30"#));
}

#[test]
fn heavy_tails_and_units_are_not_sentinels() {
    let matrices = changed(|_, column, cell| cell.powi(5) * 10_f64.powi(column as i32));
    assert!(!warns(&fitted(&views(matrices), &settings(2, "ridge:mu=1")), "far beyond"));
}

#[test]
fn the_papers_rule_is_said_to_stop_short() {
    let uneven = views(changed(|_, column, cell| cell * 3_f64.powi(column as i32) / 20.0));
    let optimum = fitted(&uneven, &by("eigen", "ridge:mu=1")).summary.cost;
    let fit = fitted(&uneven, &by("altmaxvar", "ridge:mu=1"));
    assert!(fit.summary.cost > optimum + 0.01);
    assert_eq!(fit.summary.status, Status::StoppedShort);
    assert!(warns(&fit, "the paper's rule") && warns(&fit, &format!("{optimum:.6}")));

    for solver in ["altmaxvar:tolerance=1e-9", "cg-qr:tolerance=1e-9"] {
        let fit = fitted(&views(changed(|_, _, cell| cell)), &by(solver, "ridge:mu=1"));
        assert_eq!(fit.summary.status, Status::Converged);
    }
}

#[test]
fn folds_tell_of_what_spoils_them() {
    let with_folds = |regularizer: &str, factor: f64| {
        let mut settings = by("auto", regularizer);
        settings.folds = Some(3);
        let scaled = |_, column, cell: f64| if column == 2 { factor * cell } else { cell };
        fitted(&views(changed(scaled)), &settings)
    };
    let held_out = |fit: Fitted| fit.summary.agreement.held_out.unwrap()[1];
    assert!(held_out(with_folds("ridge", 1e15)) > held_out(with_folds("ridge", 1.0)) - 0.05);
    assert!(warns(&with_folds("l21", 1e15), r#"as long as a usual one: "3";"#));

    let mut settings = by("accelerated:max_iterations=200", "l21");
    settings.folds = Some(3);
    let fit = fitted(&views(changed(|_, _, cell| cell)), &settings);
    assert!(!warns(&fit, "times as long"));
    settings.solver_spec = Some("accelerated:max_iterations=2".into());
    let fit = fitted(&views(changed(|_, _, cell| cell)), &settings);
    assert!(fit.summary.validation.unwrap().unfinished > 0);
}
