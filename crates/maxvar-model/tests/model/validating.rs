//! Cross-validation and permutations, where the truth is known.

use maxvar_io::Matrix;
use maxvar_model::Settings;

use crate::{assert_close, at, fitted, noise, planted, settings, views, warns};

#[test]
fn the_chosen_weight_finds_the_planted_features() {
    let mut settings = settings(2, "l21");
    settings.folds = Some(4);
    let summary = fitted(&views(planted(120, 60)), &settings).summary;
    let validation = summary.validation.unwrap();
    let (best, weakest) = (&validation.path[validation.chosen], &validation.path[12]);
    // A column of a f + noise has the correlation a² / (a² + 1) with its twin in another view.
    assert_close(&[best.agreement], &[f64::midpoint(9.0 / 10.0, 2.25 / 3.25)], 0.06);
    assert!(best.agreement > weakest.agreement + 0.1);
    for (view, chosen) in summary.views.iter().zip(&best.regularizers) {
        assert_eq!(&view.regularizer, chosen);
        assert!(
            view.features_kept.starts_with(&["1".into(), "2".into()])
                && view.features_kept.len() < 20
        );
    }
}

#[test]
fn an_elastic_net_keeps_the_ridge_that_it_is_given() {
    let (views, mut settings) = (views(planted(30, 4)), settings(1, "elastic-l21:beta=1,mu=0.25"));
    settings.folds = Some(2);
    let path = fitted(&views, &settings).summary.validation.unwrap().path;
    assert!(path.iter().all(|point| point.regularizers[0].ends_with("mu=0.25")));
    assert!(path.is_sorted_by(|a, b| a.weight > b.weight));
}

#[test]
fn wide_noise_does_not_validate() {
    let mut settings = Settings::new(2);
    (settings.folds, settings.scale) = (Some(5), true);
    let fitted = fitted(&views(vec![noise(60, 80, 1), noise(60, 80, 2)]), &settings);
    assert!(
        fitted.summary.validation.as_ref().unwrap().path.iter().all(|point| point.agreement < 0.25)
    );
    assert!(warns(&fitted, "no better than chance"));
}

#[test]
fn the_path_follows_the_units_of_each_view() {
    let (plain, mut settings) = (planted(60, 10), Settings::new(2));
    let mut moved = plain.clone();
    moved[1] = Matrix::from_fn(60, 10, |row, column| 1000.0 * at(&plain[1], row, column) + 5e4);
    settings.folds = Some(3);
    let [plain, moved] = [plain, moved].map(|matrices| {
        let path = fitted(&views(matrices), &settings).summary.validation.unwrap().path;
        path.iter().map(|point| point.agreement).collect::<Vec<_>>()
    });
    assert_close(&plain, &moved, 1e-9);
}

#[test]
fn only_planted_components_are_significant() {
    let mut settings = Settings::new(3);
    settings.permutations = 39;
    let p_values = fitted(&views(planted(100, 5)), &settings).summary.p_values.unwrap();
    assert_eq!(p_values[..2], [1.0 / 40.0; 2]);
    assert!(p_values[2] > 0.1);
}

#[test]
fn p_values_of_noise_are_about_uniform() {
    let mut settings = Settings::new(1);
    settings.permutations = 19;
    let p_value = |seed: u64| {
        let views = views(vec![noise(30, 3, 2 * seed), noise(30, 3, 2 * seed + 1)]);
        fitted(&views, &settings).summary.p_values.unwrap()[0]
    };
    // Three standard errors of the mean of 100.
    assert_close(&[(0..100).map(p_value).sum::<f64>() / 100.0], &[0.525], 0.087);
}
