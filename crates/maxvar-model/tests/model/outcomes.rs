//! Fits to an outcome: their quoted error on noise and on planted signals, and their refusals.

use maxvar_io::{Matrix, Sheet, Table};
use maxvar_model::{Fitted, OutcomeSummary};

use crate::{assert_close, at, by_method, factors, noise, reloaded, warns};

const OUTCOME: &str = "outcome = 'y'\nprepare = 'none'";

fn column(name: &str, cells: impl IntoIterator<Item = impl ToString>) -> Sheet {
    let rows = [name.to_owned()].into_iter().chain(cells.into_iter().map(|cell| cell.to_string()));
    Sheet::new(name, rows.map(|cell| vec![cell]).collect())
}

/// A quarter of the rows are the rare class.
fn class(row: usize) -> &'static str {
    if row.is_multiple_of(4) { "rare" } else { "usual" }
}

/// Two views that share a strong factor, which has nothing to do with the classes. In the first four
/// columns of each, the rare class is higher by `shift`, where that factor takes turns in sign.
fn shifted(rows: usize, columns: usize, shift: f64, seed: u64) -> Vec<Matrix> {
    let factor = noise(rows, 1, 500 + seed);
    let view = |own: Matrix| {
        Matrix::from_fn(rows, columns, |row, column| {
            let signal = if column < 4 && class(row) == "rare" { shift } else { 0.0 };
            at(&own, row, column) + signal + [2.0, -2.0][column % 2] * at(&factor, row, 0)
        })
    };
    factors(rows, &[columns; 2], 0, 0.0, seed).into_iter().map(view).collect()
}

fn fit(keys: &str, views: &[Matrix], y: Sheet) -> (Fitted, OutcomeSummary) {
    let fitted = by_method(&format!("{OUTCOME}\n{keys}"), views, &[y]).unwrap();
    let outcome = fitted.summary.outcome.clone().unwrap();
    (fitted, outcome)
}

/// The balanced error on 4,000 new rows of these `views`.
fn true_error(fitted: &Fitted, views: &[usize], columns: usize, shift: f64) -> f64 {
    let new = shifted(4000, columns, shift, 99);
    let tables = views.iter().map(|&view| (view, Table::new("new", new[view].clone())));
    let found = reloaded(fitted).predict_outcome(tables.collect()).unwrap();
    let is_wrong = |row: usize| found.classes[found.values[row] as usize] != class(row);
    let weight = |row: usize| if class(row) == "rare" { 1.0 / 2000.0 } else { 1.0 / 6000.0 };
    (0..4000).filter(|&row| is_wrong(row)).map(weight).sum()
}

/// With all rows at hand, the least balanced error is Φ(−d/2), where d² is 4 shift² for each view.
#[test]
fn it_comes_near_the_least_error_from_both_views_and_from_one() {
    let (fitted, quoted) = fit("", &shifted(800, 10, 1.0, 1), column("y", (0..800).map(class)));
    assert_eq!((fitted.summary.components, fitted.model.weights().len()), (1, 2));
    let errors =
        [true_error(&fitted, &[0, 1], 10, 1.0), true_error(&fitted, &[1], 10, 1.0), quoted.value];
    assert_close(&errors, &[0.0786, 0.1587, 0.0786], 0.025);
    assert_eq!(
        quoted.confusion.iter().map(|row| row.iter().sum()).collect::<Vec<usize>>(),
        [200, 600]
    );
}

#[test]
fn the_interval_covers_the_error_on_new_rows() {
    let is_covered = |&seed: &u64| {
        let (fitted, quoted) =
            fit("", &shifted(100, 40, 1.0, seed), column("y", (0..100).map(class)));
        (quoted.interval[0]..=quoted.interval[1]).contains(&true_error(&fitted, &[0, 1], 40, 1.0))
    };
    assert!((1..=20).filter(is_covered).count() >= 18);
}

#[test]
fn an_unrelated_outcome_is_predicted_at_chance_also_under_a_selection() {
    for keys in ["", "keep = 3"] {
        let quote = |seed| fit(keys, &shifted(60, 150, 0.0, seed), column("y", (0..60).map(class)));
        let all = Vec::from_iter((1..=20).map(quote));
        let mean = all.iter().map(|(_, quoted)| quoted.value).sum::<f64>() / 20.0;
        let warned =
            all.iter().filter(|(fitted, _)| warns(fitted, "not predicted clearly")).count();
        assert!((mean - 0.5).abs() < 0.05 && warned >= 19, "{keys}: {mean}, {warned} warn");
    }
    let numbers = |seed| {
        fit(
            "keep = 3",
            &shifted(60, 150, 0.0, seed),
            column("y", noise(60, 1, 900 + seed).values()),
        )
        .1
    };
    assert!((1..=10).map(numbers).all(|quoted| !quoted.beats_chance));
}

#[test]
fn a_selection_keeps_what_predicts_the_outcome_and_not_what_the_views_share() {
    let (fitted, _) = fit("keep = 4", &shifted(600, 30, 1.5, 2), column("y", (0..600).map(class)));
    for view in fitted.summary.views {
        assert_eq!(view.features_kept, ["1", "2", "3", "4"]);
    }
}

/// Each view's best score has a squared correlation of 10/11 with the factor, and both have 20/21.
#[test]
fn numbers_are_predicted_in_their_own_units() {
    let (views, factor) = (factors(400, &[10, 10], 1, 1.0, 1), noise(400, 1, 1000));
    let (fitted, quoted) =
        fit("", &views, column("y", factor.values().iter().map(|z| 1e6 + 50.0 * z)));
    assert_close(&[quoted.value], &[20.0 / 21.0], 0.02);
    let tables = vec![(0, Table::new("same", views[0].clone()))];
    let found = fitted.model.predict_outcome(tables).unwrap().values;
    let errors =
        found.iter().zip(factor.values()).map(|(found, z)| ((found - 1e6) / 50.0 - z).powi(2));
    assert_close(&[errors.sum::<f64>() / 400.0], &[1.0 / 11.0], 0.02);
}

/// The outcome is the factor that the views share.
#[test]
fn rows_without_an_outcome_help_the_fit() {
    let (mut with, mut without) = (0.0, 0.0);
    for seed in 1..=6 {
        let (views, factor) = (factors(400, &[60, 60], 1, 0.25, seed), noise(400, 1, 1000 * seed));
        let error = |fitted: &Fitted| {
            let tables = views.iter().map(|view| Table::new("all", view.clone())).enumerate();
            let found = fitted.model.predict_outcome(tables.collect()).unwrap().values;
            (20..400).map(|row| (found[row] - at(&factor, row, 0)).powi(2)).sum::<f64>() / 2280.0
        };
        let known =
            |row: usize| if row < 20 { at(&factor, row, 0).to_string() } else { "NA".into() };
        let (fitted, quoted) = fit("", &views, column("y", (0..400).map(known)));
        assert_eq!((quoted.rows, fitted.shared.rows()), (20, 400));
        with += error(&fitted);
        let first = views.iter().map(|view| view.pick_rows(&Vec::from_iter((0..20).map(Some))));
        without += error(&fit("", &Vec::from_iter(first), column("y", (0..20).map(known))).0);
    }
    assert!(with < 0.8 * without, "{with} against {without}");
}

#[test]
fn rows_without_an_outcome_do_not_draw_the_fit_to_what_else_the_views_share() {
    for seed in 1..=3 {
        let some = (0..400).map(|row| if row < 40 { class(row) } else { "NA" });
        let (fitted, _) = fit("", &shifted(400, 30, 1.5, seed), column("y", some));
        assert!(true_error(&fitted, &[0, 1], 30, 1.5) < 0.2);
    }
}

#[test]
fn k_suits_the_classes_and_codes_are_equal_if_their_numbers_are() {
    let codes = (0..80).map(|row| ["0", "1.0", "2", "3e0", "0.0", "1", "2", "3"][row % 8]);
    let (fitted, quoted) = fit("", &shifted(80, 10, 2.0, 1), column("y", codes));
    assert_eq!(
        (fitted.summary.components, quoted.classes),
        (3, ["0", "1", "2", "3"].map(String::from).into())
    );
    assert!(warns(&fitted, "its 4 whole numbers are taken as classes"));
}

#[test]
fn an_outcome_among_the_columns_is_named() {
    let mut views = shifted(40, 6, 0.0, 1);
    views[1] = Matrix::from_fn(40, 6, |row, column| {
        if column == 5 { f64::from(row % 4 == 0) } else { at(&views[1], row, column) }
    });
    assert!(warns(
        &fit("", &views, column("y", (0..40).map(class))).0,
        "view2: the outcome is among its columns"
    ));
}

#[test]
fn what_cannot_be_an_outcome_is_refused_with_the_cause() {
    let classes = || column("y", (0..40).map(class));
    let ages = |odd: &'static str| {
        column("y", (0..40).map(|row| if row == 7 { odd.into() } else { row.to_string() }))
    };
    let codes = column("c", (0..40).map(|row| u8::from(row % 4 == 0)));
    for (keys, sheets, words) in [
        (
            "",
            vec![column("y", (0..40).map(|row| if row < 4 { "few" } else { "many" }))],
            "too few rows have the class \"few\"",
        ),
        (
            "groups = 'g'",
            vec![classes(), column("g", (0..40).map(|row| row % 8))],
            "too few groups",
        ),
        ("", vec![column("y", ["same"; 40])], "two different values"),
        ("", vec![ages("90+")], "\"90+\"; correct those"),
        ("covariates = 'c'", vec![classes(), codes], "the outcome is also a covariate"),
        ("covariates = 'y'", vec![ages("7")], "the outcome is also a covariate"),
        ("center = false", vec![classes()], "fitted by centred views"),
    ] {
        let error = by_method(&format!("{OUTCOME}\n{keys}"), &shifted(40, 6, 1.0, 1), &sheets)
            .unwrap_err()
            .to_string();
        assert!(error.contains(words), "{keys}: {error}");
    }
}
