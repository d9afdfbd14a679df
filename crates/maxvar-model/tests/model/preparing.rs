//! Preparations, against the same arithmetic done beforehand.

use maxvar_io::{Matrix, Table};
use maxvar_model::{Model, fit};

use crate::{
    assert_close, at, column, correlation, counts, factors, fitted, fixture, reloaded, settings,
    sparse, views,
};

/// `matrix` after `step`, which learns from its first `known` rows.
fn by_hand(step: &str, matrix: &Matrix, known: usize) -> Matrix {
    let sum =
        |row, term: fn(f64) -> f64| matrix.row(row).map(|(_, value)| term(value)).sum::<f64>();
    let mut totals: Vec<f64> =
        (0..known).map(|row| sum(row, |x| x)).filter(|&total| total > 0.0).collect();
    totals.sort_by(f64::total_cmp);
    Matrix::from_fn(matrix.rows(), matrix.columns(), |row, feature| {
        let (value, seen) = (at(matrix, row, feature), &column(matrix, feature)[..known]);
        let (count, mean) = (known as f64, seen.iter().sum::<f64>() / known as f64);
        match step {
            _ if value == 0.0 => 0.0,
            "log" => (1.0 + value).ln(),
            "tf-idf" => {
                value
                    * (1.0
                        + ((1.0 + count) / (1 + seen.iter().filter(|&&x| x != 0.0).count()) as f64)
                            .ln())
            }
            "unit-rows" => value / sum(row, |x| x * x).sqrt(),
            "library-size" => value / sum(row, |x| x) * totals[totals.len() / 2],
            "unit-columns" => {
                value
                    / (seen.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt()
            }
            other => panic!("{other} has no reference"),
        }
    })
}

fn rows(matrix: &Matrix, range: std::ops::Range<usize>) -> Matrix {
    matrix.pick_rows(&range.map(Some).collect::<Vec<_>>())
}

#[test]
fn each_preparation_is_learnt_from_the_fitted_rows_and_applied_to_new_ones() {
    let all: Vec<Matrix> = factors(70, &[8, 9], 2, 1.0, 1).iter().map(counts).collect();
    let singles = maxvar_model::preparations().into_iter().map(|(name, _)| name);
    for recipe in
        singles.chain(["log,tf-idf,unit-rows", "unit-columns,log", "library-size,log,unit-columns"])
    {
        let prepare = |matrix: &Matrix| {
            recipe.split(',').fold(matrix.clone(), |done, step| by_hand(step, &done, 60))
        };
        let prepared: Vec<Matrix> = all.iter().map(prepare).collect();
        let mut settings = settings(2, "ridge:mu=0.5");
        let expected =
            fitted(&views(prepared.iter().map(|matrix| rows(matrix, 0..60)).collect()), &settings);
        let new =
            expected.model.transform(1, Table::new("new", rows(&prepared[1], 60..70))).unwrap();

        settings.preparations = vec![recipe.into()];
        for store in [Matrix::clone, sparse] {
            let found = fitted(
                &views(all.iter().map(|matrix| store(&rows(matrix, 0..60))).collect()),
                &settings,
            );
            assert_close(found.shared.values(), expected.shared.values(), 1e-8);
            let scores = reloaded(&found)
                .transform(1, Table::new("new", store(&rows(&all[1], 60..70))))
                .unwrap();
            assert_close(scores.matrix.values(), new.matrix.values(), 1e-8);
            assert_eq!(found.summary.format_version, if recipe == "unit-columns" { 1 } else { 2 });
        }
    }
}

#[test]
fn a_fold_learns_nothing_from_its_held_out_rows() {
    // With two groups, the folds are the two halves.
    let all: Vec<Matrix> = factors(60, &[8, 70], 1, 1.0, 2).iter().map(counts).collect();
    let mut settings = settings(1, "ridge:mu=3");
    settings.preparations = vec!["tf-idf".into()];
    let held_out = |fitted_rows: std::ops::Range<usize>, others: std::ops::Range<usize>| {
        let model = fitted(
            &views(all.iter().map(|matrix| rows(matrix, fitted_rows.clone())).collect()),
            &settings,
        )
        .model;
        let scores = |view: usize| {
            model.transform(view, Table::new("new", rows(&all[view], others.clone()))).unwrap()
        };
        correlation(scores(0).matrix.values(), scores(1).matrix.values())
    };
    let expected = held_out(0..30, 30..60).midpoint(held_out(30..60, 0..30));

    let mut grouped = views(all);
    grouped.group_by(&crate::sheet(60, |row| vec![(row / 30).to_string()])).unwrap();
    settings.auto = true;
    assert_close(
        &fitted(&grouped, &settings).summary.agreement.held_out.unwrap(),
        &[expected],
        1e-8,
    );
}

#[test]
fn a_wrong_preparation_is_refused_with_its_cause() {
    for (recipes, cause) in [
        (&["log"][..], "`log` takes none below 0"),
        (&["tfidf"], "no preparation \"tfidf\""),
        (&["none"; 3], "2 views and 3 preparations"),
    ] {
        let mut settings = settings(1, "none");
        settings.preparations = recipes.iter().map(|&text| text.into()).collect();
        let message =
            fit(&views(factors(20, &[3, 3], 1, 1.0, 1)), &settings).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// The folder was written by hand. Its step doubles the second column, and its covariate adds 1 and
/// 3 to the columns for each year past 40.
#[test]
fn a_version_2_model_gives_the_scores_worked_out_by_hand() {
    let mut model = Model::load(&fixture("version-2")).unwrap();
    model.covariates =
        Some(maxvar_io::Sheet::new("ages", vec![vec!["age".into()], vec!["42".into()]]));
    let scores = model
        .transform(0, Table::new("new", Matrix::from_fn(1, 2, |_, at| [10.0, 7.0][at])))
        .unwrap();
    assert_close(scores.matrix.values(), &[(10.0 - 1.0 - 2.0) * 0.5 - (14.0 - 2.0 - 6.0)], 1e-12);
}
