//! Predicting one view from the others.

use maxvar::faer::Mat;
use maxvar::faer::prelude::SolveLstsq;
use maxvar_io::{Matrix, Table};
use maxvar_model::{Missing, Model, Settings, Views};

use crate::{
    assert_close, at, correlation, factors, fitted, fixture, noise, reloaded, settings, sheet,
    views,
};

/// With as many components as the smaller view has features, CCA loses nothing of a regression.
#[test]
fn a_full_rank_prediction_is_least_squares() {
    let (matrices, new) = (factors(50, &[5, 3], 2, 1.0, 1), noise(4, 5, 9));
    let ages = noise(50, 1, 8);
    for is_adjusted in [false, true] {
        let design = |matrix: &Matrix| {
            Mat::from_fn(matrix.rows(), 6 + usize::from(is_adjusted), |row, column| match column {
                5 => 1.0,
                6 => at(&ages, row, 0),
                _ => at(matrix, row, column),
            })
        };
        let coefficients = design(&matrices[0])
            .qr()
            .solve_lstsq(Mat::from_fn(50, 3, |r, c| at(&matrices[1], r, c)));
        let expected = design(&new) * coefficients;

        let covariates = |rows| sheet(rows, |row| vec![at(&ages, row, 0).to_string()]);
        let (mut views, mut settings) = (views(matrices.clone()), Settings::new(3));
        // Neither changes a regression, and both must be undone.
        settings.preparations = vec!["unit-columns,tf-idf,unit-columns".into()];
        if is_adjusted {
            views.adjust_for(&covariates(50), &[]).unwrap();
        }
        let mut model = reloaded(&fitted(&views, &settings));
        model.covariates = is_adjusted.then(|| covariates(4));
        let found = model.predict(1, vec![(0, Table::new("new", new.clone()))]).unwrap();
        assert_close(
            found.matrix.values(),
            Matrix::from_fn(4, 3, |r, c| expected[(r, c)]).values(),
            1e-9,
        );
    }
}

#[test]
fn masked_rows_are_predicted_from_the_views_that_have_them() {
    let matrices = factors(200, &[10, 10, 10], 2, 2.0, 1);
    let part = |view: usize, rows: std::ops::Range<usize>| {
        let mut table =
            Table::new("part", matrices[view].pick_rows(&Vec::from_iter(rows.clone().map(Some))));
        table.row_names = Some(rows.map(|row| format!("r{row}")).collect());
        table
    };
    let tables = vec![part(0, 0..180), part(1, 20..200), part(2, 0..150)];
    let model =
        fitted(&Views::align(tables.clone(), Missing::Error).unwrap(), &settings(2, "ridge:mu=10"))
            .model;
    let found = model.predict(2, tables.into_iter().take(2).enumerate().collect()).unwrap();
    assert_eq!(found.row_names.unwrap()[199], "r199");
    // The factors make up 4/5 of the variance, so 0.89 is the most that can be had.
    assert!(correlation(&found.matrix.values()[1500..], &matrices[2].values()[1500..]) > 0.83);

    let alone = model.predict(2, vec![(1, part(1, 180..200))]).unwrap();
    assert_close(alone.matrix.values(), &found.matrix.values()[1800..], 1e-12);
}

#[test]
fn what_cannot_be_predicted_is_refused() {
    let model = fitted(&views(factors(20, &[3, 3, 3], 1, 1.0, 1)), &Settings::new(1)).model;
    let table = |rows| Table::new("new", noise(rows, 3, 1));
    for (model, tables, cause) in [
        (&model, vec![(0, table(2))], "predicted from others"),
        (&model, vec![(1, table(2)), (2, table(3))], "cannot be matched"),
        (&Model::load(&fixture("version-1")).unwrap(), vec![(1, table(2))], "fit it again"),
    ] {
        let message = model.predict(0, tables).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// With as many components as each view has features, the scores are the features in another basis.
#[test]
fn an_uncentred_prediction_has_an_intercept() {
    let raised =
        |matrix: &Matrix| Matrix::from_fn(60, 3, |r, c| at(matrix, r, c) + 20.0 * c as f64);
    let matrices = Vec::from_iter(factors(60, &[3, 3], 2, 1.0, 1).iter().map(raised));
    let target = Mat::from_fn(60, 3, |r, c| at(&matrices[1], r, c));
    let error = |columns: usize| {
        let entry = |r, c| if c == 0 { 1.0 } else { at(&matrices[0], r, c - 1) };
        let design = Mat::from_fn(60, 1 + columns, entry);
        (&design * design.qr().solve_lstsq(&target) - &target).norm_l2()
    };
    for components in 1..=3 {
        let mut settings = settings(components, "ridge:mu=0.01");
        settings.center = false;
        let model = reloaded(&fitted(&views(matrices.clone()), &settings));
        let found = model.predict(1, vec![(0, Table::new("own", matrices[0].clone()))]).unwrap();
        let found = (Mat::from_fn(60, 3, |r, c| at(&found.matrix, r, c)) - &target).norm_l2();
        assert!(found < error(0), "K = {components}");
        assert!(components < 3 || (found - error(3)).abs() < 1e-6);
    }
}
