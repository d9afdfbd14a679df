//! Seeded simulations of the chance levels and of what is chosen automatically.

use maxvar_io::{Matrix, Table};
use maxvar_model::{Chance, Missing, Settings, Views};

use crate::{
    assert_close, at, by_method, column, correlation, counts, factors, fitted, noise, settings,
    views, warns,
};

/// The warnings for both other verdicts than a finding have this.
const CHANCE: &str = " chance";

/// Rows and widths: tall, wide, and three views.
const SIZES: [(usize, &[usize]); 3] = [(80, &[10, 8]), (40, &[90, 60]), (60, &[12, 12, 12])];

fn ways() -> [(&'static str, Settings); 5] {
    let mut validated = settings(1, "ridge");
    validated.folds = Some(5);
    [
        ("plain", Settings::new(1)),
        ("ridge", settings(2, "ridge:mu=100")),
        ("l21", settings(1, "l21:mu=50%")),
        ("validated", validated),
        ("automatic", Settings::automatic()),
    ]
}

#[test]
fn nine_in_ten_fits_to_noise_warn() {
    for (name, settings) in ways() {
        let cases = (1..=60).map(|seed| (SIZES[seed as usize % 3], seed));
        let warned = cases
            .filter(|&((rows, widths), seed)| {
                warns(&fitted(&views(factors(rows, widths, 0, 0.0, seed)), &settings), CHANCE)
            })
            .count();
        println!("{name}: {warned} of 60 warn");
        assert!(warned >= 54, "{name}: {warned} of 60");
    }
}

#[test]
fn clear_signals_do_not_warn() {
    for (name, settings) in ways() {
        for ((rows, widths), seed) in (1..=12).map(|seed| (SIZES[seed as usize % 3], seed)) {
            let found = fitted(&views(factors(rows, widths, 2, 1.5, seed)), &settings);
            // Without a regularizer, wide views fit anything.
            let is_arbitrary = name == "plain" && widths[0] > rows;
            assert_eq!(
                warns(&found, CHANCE),
                is_arbitrary,
                "{name}, seed {seed}: {:?}",
                found.summary.agreement
            );
            assert_eq!(warns(&found, "G is arbitrary"), is_arbitrary, "{name}, seed {seed}");
        }
    }
}

#[test]
fn the_chosen_k_is_the_planted_one() {
    let is_right = |&seed: &u64| {
        let ((rows, widths), count) = (SIZES[seed as usize % 3], seed as usize % 5);
        let summary =
            fitted(&views(factors(2 * rows, widths, count, 1.5, seed)), &Settings::automatic())
                .summary;
        assert_eq!(summary.shares_nothing(), summary.finding().starts_with("Nothing is shared"));
        summary.choices.unwrap().shared_components == Some(count)
            && summary.components == count.max(1)
    };
    let right = (1..=60).filter(is_right).count();
    println!("K is right in {right} of 60");
    assert!(right >= 48, "{right} of 60");
    let many = fitted(&views(factors(300, &[60, 60], 14, 1.5, 1)), &Settings::automatic());
    assert_eq!(many.summary.components, 14);
}

#[test]
fn the_preparation_follows_the_values_unless_it_is_given() {
    let mut matrices = factors(120, &[40, 12, 12], 3, 1.0, 1);
    matrices[0] = counts(&matrices[0]);
    // Units in which a ridge would see only one column.
    matrices[1].update(|column, value| if column == 0 { 1e4 * value } else { value });
    let (views, mut settings) = (views(matrices), Settings::automatic());
    settings.preparations = ["auto", "auto", "unit-rows"].map(String::from).into();
    let summary = fitted(&views, &settings).summary;
    assert!(summary.views[0].preparation.contains("log"));
    assert_eq!(
        [&summary.views[1].preparation, &summary.views[2].preparation],
        ["unit-columns", "unit-rows"]
    );
    assert!(summary.remarks()[0].starts_with("View 1: "));

    settings.regularizers = vec!["ridge:mu=7".into()];
    assert_eq!(fitted(&views, &settings).summary.views[0].regularizer, "ridge:mu=7");
}

#[test]
fn only_shared_rows_count() {
    let matrices = factors(60, &[6, 6], 0, 0.0, 3);
    let named = |matrix: &Matrix, first: usize| {
        let mut table = Table::new(format!("from {first}"), matrix.clone());
        table.row_names = Some((first..first + 60).map(|row| format!("r{row}")).collect());
        table
    };
    let tables = [named(&matrices[0], 0), named(&matrices[1], 53)];
    let views = Views::align(tables.to_vec(), Missing::Error).unwrap();
    for settings in [Settings::new(1), Settings::automatic()] {
        let found = fitted(&views, &settings);
        assert!(warns(&found, CHANCE) && found.summary.agreement.shared_rows == 7);
    }

    let found = fitted(&views, &Settings::new(1));
    let scores = [0, 1]
        .map(|view| column(&found.model.transform(view, tables[view].clone()).unwrap().matrix, 0));
    assert_close(
        &found.summary.agreement.fitted,
        &[correlation(&scores[0][53..], &scores[1][..7])],
        1e-9,
    );
}

#[test]
fn a_fit_too_large_to_shuffle_is_tested_on_held_out_rows() {
    for strength in [0.0, 0.3] {
        let agreement =
            fitted(&views(factors(4000, &[600, 600], 1, strength, 1)), &Settings::new(1))
                .summary
                .agreement;
        assert_eq!(
            (agreement.chance_from, agreement.beats_chance),
            (Chance::Split, strength > 0.0)
        );
        // The spread of a correlation on a third of the rows.
        assert!(agreement.chance[0] > 0.99 * 2.5 / 1333_f64.sqrt(), "{agreement:?}");
    }
}

#[test]
fn a_loading_is_a_features_correlation_with_g() {
    let mut matrices = factors(30, &[4, 5], 2, 1.0, 1);
    matrices[0] = Matrix::from_fn(30, 4, |row, column| 5.0 + at(&matrices[0], row, column));
    for center in [true, false] {
        let mut settings = settings(2, "ridge:mu=1");
        settings.center = center;
        let found = fitted(&views(matrices.clone()), &settings);
        let expected = Matrix::from_fn(4, 2, |feature, component| {
            correlation(&column(&matrices[0], feature), &column(&found.shared, component))
        });
        assert_close(found.loadings[0].values(), expected.values(), 1e-10);
    }
}

#[test]
fn an_unrelated_view_adds_no_components_and_is_named() {
    for seed in 1..=6 {
        let mut matrices = factors(400, &[12, 12], 2, 2.0, seed);
        matrices.push(crate::noise(400, 12, seed));
        let summary = fitted(&views(matrices), &Settings::automatic()).summary;
        assert_eq!(
            (summary.components, &summary.agreement.unrelated_views[..]),
            (2, &[2][..]),
            "seed {seed}"
        );
        assert!(summary.warnings[0].starts_with("view3: on held-out rows it shares no component"));
    }
}

#[test]
fn a_dozen_rows_show_a_strong_signal_and_leave_noise_open() {
    let fit =
        |strength| fitted(&views(factors(12, &[5, 5], 1, strength, 1)), &Settings::automatic());
    assert!(fit(4.0).summary.agreement.beats_chance && warns(&fit(0.0), "too few to tell"));
}

#[test]
fn k_goes_on_past_thirty_and_says_when_the_limit_ended_the_search() {
    let chosen = |count: usize| {
        let views = views(factors(1500, &[130, 130], count, 3.0, 1));
        let summary = fitted(&views, &Settings::automatic()).summary;
        (summary.components, summary.remarks().join(" ").contains("ended at its limit of 100"))
    };
    assert_eq!([chosen(45), chosen(120)], [(45, false), (100, true)]);
}

#[test]
fn with_plenty_of_rows_one_held_out_part_chooses_as_three_folds_do() {
    let views = views(factors(6000, &[30, 30], 4, 0.5, 1));
    let mut settings = Settings::automatic();
    let one = fitted(&views, &settings).summary;
    settings.folds = Some(3);
    let three = fitted(&views, &settings).summary;
    assert_eq!([one.components, three.components], [4, 4]);

    let [one, three] = [one, three].map(|summary| summary.validation.unwrap());
    assert_eq!([one.folds, three.folds], [1, 3]);
    // Each factor is in 7.5 columns of a view on average, so that its scores correlate by 0.65.
    let agreements = [one, three].map(|tried| tried.path[tried.chosen].agreement);
    assert_close(&agreements, &[0.65; 2], 0.02);
}

#[test]
fn rows_are_evened_out_only_where_they_then_find_their_partners() {
    let step = |keys: &str, views: &[Matrix]| {
        let keys = format!("components = 10\nauto = true\nprepare = 'none'\n{keys}");
        let summary = by_method(&keys, views, &[]).unwrap().summary;
        let was_tried = summary.choices.unwrap().reasons.iter().any(|own| own.contains("partner"));
        (was_tried, summary.g_step.is_some())
    };
    // Each row has a few of 40 factors, and the first ten are the clearest.
    let present = noise(6000, 40, 9);
    let patchy = [1, 2].map(|seed| {
        let own = noise(6000, 40, seed);
        Matrix::from_fn(6000, 40, |row, column| {
            let size = if column < 10 { 0.02 } else { 0.03 };
            (at(&present, row, column) - 1.3).max(0.0) + size * at(&own, row, column)
        })
    });
    assert_eq!(step("", &patchy), (true, true));
    assert_eq!(step("g_step = 'none'", &patchy), (false, false));
    assert_eq!(step("", &factors(6000, &[20, 20], 10, 3.0, 1)), (true, false));
    assert_eq!(step("", &factors(6000, &[20, 20], 0, 0.0, 1)), (false, false));
}
