//! Inputs on which other packages give NaN or nonsense.

use std::ops::ControlFlow;

use maxvar_io::Matrix;
use maxvar_model::{Context, Event, Method, Settings, Solver, Status, fit, fit_watched};

use crate::{assert_close, at, fitted, noise, planted, settings, views, warns};

fn each_solver(components: usize) -> impl Iterator<Item = Settings> {
    Solver::ALL.into_iter().map(move |solver| {
        let mut settings = Settings::new(components);
        (settings.solver, settings.tolerance) = (solver, Some(1e-12));
        settings
    })
}

#[test]
fn constant_and_repeated_columns_change_nothing_without_a_ridge() {
    let clean = planted(80, 3);
    let mut padded = clean.clone();
    padded[0] = Matrix::from_fn(80, 6, |row, column| match column {
        3 => 0.1,
        4 => 0.0,
        _ => at(&clean[0], row, column % 5),
    });
    let (expected, padded) = (fitted(&views(clean), &Settings::new(2)), views(padded));
    for mut settings in each_solver(2) {
        settings.scale = true;
        let fitted = fitted(&padded, &settings);
        assert_close(fitted.shared.values(), expected.shared.values(), 1e-4);
        assert_eq!(fitted.summary.views[0].features_kept, ["1", "2", "3", "6"]);
        assert!(warns(&fitted, r#"get no weight: "4", "5""#));
    }
}

#[test]
fn more_components_than_a_view_or_all_views_span() {
    let column = noise(40, 1, 9);
    let thin = Matrix::from_fn(40, 3, |row, factor| (factor + 1) as f64 * at(&column, row, 0));
    let views = views(vec![thin, noise(40, 2, 1)]);
    for settings in each_solver(4) {
        let fitted = fitted(&views, &settings);
        // The eigenvalues of a sum of projections add up to their ranks.
        assert_close(&[fitted.summary.shared_variance.iter().sum()], &[(1.0 + 2.0) / 2.0], 1e-6);
        assert!(warns(&fitted, "view1: its scores span only 1 of the 4"), "{settings:?}");
        assert!(warns(&fitted, "from component 4 on"), "{settings:?}");
    }
    assert!(fit(&views, &Settings::new(6)).unwrap_err().to_string().contains("choose 1 to 5"));
}

#[test]
fn a_weight_that_drops_everything() {
    let views = views(planted(50, 4));
    assert!(!warns(&fitted(&views, &settings(2, "l21:mu=20%")), "every weight is 0"));
    assert_eq!(fitted(&views, &settings(2, "l21:mu=100%")).summary.shared_variance, [0.0; 2]);
    let fitted = fitted(&views, &settings(2, "l21:mu=1e6"));
    assert_close(&[fitted.summary.cost], &[3.0], 1e-12);
    assert_eq!(fitted.summary.views[0].correlations, [None, None]);
    assert!(warns(&fitted, "every weight is 0"));
}

#[test]
fn as_many_features_as_rows() {
    let wide = fitted(&views(vec![noise(20, 25, 1), noise(20, 19, 2)]), &Settings::new(2));
    assert_close(&wide.summary.shared_variance, &[1.0, 1.0], 1e-9);
    assert!(warns(&wide, "shuffled rows fit perfectly too") && warns(&wide, "G is arbitrary"));
    assert_eq!(fitted(&views(planted(200, 5)), &Settings::new(2)).summary.warnings, [""; 0]);
}

#[test]
fn one_outlier_that_holds_a_component_is_named() {
    let spoiled = |seed| {
        let own = noise(100, 4, seed);
        Matrix::from_fn(100, 4, |row, column| {
            at(&own, row, column) + if row == 16 { 50.0 } else { 0.0 }
        })
    };
    let fitted = fitted(&views(vec![spoiled(1), spoiled(2)]), &Settings::new(2));
    assert!(warns(&fitted, r#"most of G in component 1: "17""#));
}

#[test]
fn bad_settings_name_the_fix() {
    let views = views(planted(30, 4));
    type Change = fn(&mut Settings);
    let changes: [(Change, &str); 8] = [
        (|settings| settings.components = 0, "choose 1 to 12"),
        (|settings| settings.view_weights = vec![1.0], "give 3"),
        (|settings| settings.view_weights = vec![1.0, f64::NAN, 1.0], "above 0"),
        (|settings| settings.regularizers = vec!["none".into(); 2], "once for each"),
        (
            |settings| {
                settings.regularizers.clear();
                settings.folds = Some(11);
            },
            "30 rows allow 10",
        ),
        (|settings| settings.folds = Some(3), "these have none"),
        (|settings| settings.tolerance = Some(-1.0), "0 or more"),
        (|settings| settings.memory_budget = 1000.0, "needs about"),
    ];
    for (change, cause) in changes {
        let mut settings = settings(2, "none");
        change(&mut settings);
        let error = fit(&views, &settings).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(cause), "{error}");
    }
    let flat = crate::views(vec![noise(9, 2, 0), Matrix::from_fn(9, 2, |_, _| 0.3)]);
    assert!(fit(&flat, &Settings::new(1)).unwrap_err().to_string().contains("view2: every column"));
}

#[test]
fn an_interrupted_fit_is_the_iterate_that_was_reached() {
    let (views, mut settings) = (views(planted(100, 8)), settings(2, "l21:mu=0.1"));
    let mut stop = |event| match event {
        Event::Iterated { iteration: 3, .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let stopped = fit_watched(&views, &settings, &mut stop).unwrap();
    settings.max_iterations = Some(3);
    let limited = fitted(&views, &settings);
    assert_eq!(
        [stopped.summary.status, limited.summary.status],
        [Status::Interrupted, Status::IterationLimit]
    );
    assert_close(stopped.shared.values(), limited.shared.values(), 1e-12);
}

#[test]
fn a_column_that_is_constant_but_for_round_off_is_constant() {
    let matrices = crate::factors(60, &[4, 4], 2, 1.0, 1);
    let with_last = |last: &dyn Fn(usize) -> f64| {
        Matrix::from_fn(60, 5, |r, c| if c == 4 { last(r) } else { at(&matrices[0], r, c) })
    };
    for step in [f64::EPSILON, f64::from(f32::EPSILON)] {
        let flat = with_last(&|row| 1.0 + step * (row % 3) as f64);
        for (scale, regularizer) in [(true, "ridge:mu=1"), (false, "none")] {
            let mut settings = settings(2, regularizer);
            settings.scale = scale;
            let fit = |first: Matrix| fitted(&views(vec![first, matrices[1].clone()]), &settings);
            let expected = fit(with_last(&|_| 1.0));
            for found in [fit(flat.clone()), fit(crate::sparse(&flat))] {
                assert!(warns(&found, r#"constant or empty columns get no weight: "5""#));
                let [found, expected] = [&found, &expected].map(|fit| &fit.model.weights()[0]);
                assert_close(found.values(), expected.values(), 1e-7);
            }
        }
    }
}

#[test]
fn the_test_against_chance_is_announced_and_its_absence_is_told() {
    let (views, mut method) = (views(planted(100, 8)), Method::from(&settings(2, "ridge:mu=1")));
    for check in [true, false] {
        method.check = Some(check);
        let mut is_announced = false;
        let mut watch = |event| {
            is_announced |= event == Event::Testing;
            ControlFlow::Continue(())
        };
        let plan = method.check(Context::default()).unwrap();
        let finding = plan.fit(&views, &mut watch).unwrap().summary.finding();
        assert_eq!([is_announced, finding.contains("not tested")], [check, !check], "{finding}");
    }
}
