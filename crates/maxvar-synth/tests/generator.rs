//! The generator against its stated density, power and structure.

use maxvar::{Block, TruncatedSvd, View};
use maxvar_synth::{Density, Error, Power, Recipe};

fn entries(view: &View) -> Block {
    view.project(&Block::from_fn(view.columns(), view.columns(), |row, column| {
        f64::from(row == column)
    }))
    .unwrap()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn the_density_is_within_five_percent() {
    let cases = [
        (100_000, 80_000, 30_000, 1e-5),
        (6250, 5000, 0, 1e-3),
        (1000, 800, 300, 1e-4),
        (300, 200, 50, 0.3),
        (200, 100, 0, 0.9),
    ];
    for (rows, features, outlying, density) in cases {
        for (seed, share) in [0.1, 0.5, 0.75].into_iter().enumerate() {
            let recipe =
                Recipe::new(rows, features).outlying(outlying).density(density).signal_share(share);
            for view in recipe.generate(seed as u64).unwrap().views {
                let found =
                    view.shape().nonzeros.unwrap() as f64 / (rows * (features + outlying)) as f64;
                assert!((found / density - 1.0).abs() < 0.05, "{found} for {density}");
            }
        }
    }
}

#[test]
fn outlying_features_have_the_power_of_the_clean_ones() {
    let recipe = Recipe::new(500, 300).outlying(100).noise(0.0);
    for recipe in [recipe, recipe.density(0.01)] {
        let data = recipe.generate(1).unwrap();
        assert_eq!(data.outlying, 300..400);
        for energies in data.views.iter().map(View::column_energies) {
            assert!((mean(&energies[..300]) / mean(&energies[300..]) - 1.0).abs() < 1e-12);
        }
    }
}

/// The non-zeros of `view` in these columns.
fn nonzeros(view: &View, columns: std::ops::Range<u32>) -> Vec<f64> {
    let matrix = view.to_sparse().unwrap();
    let inside = matrix.iter().filter(|(_, (_, column))| columns.contains(column));
    inside.map(|(value, _)| *value).collect()
}

#[test]
fn each_matrix_can_have_its_own_density() {
    // The signal has 1e-3, and a factor sqrt(1e-3 / 4000) = 5e-4.
    let signal = Recipe::new(5000, 4000).outlying(2000).density(1e-3).signal_share(1.0);
    let factor = Density::OfFactor;
    for (recipe, clean, outlying) in [
        (signal, 1e-3, 1e-3),
        (signal.noise_density(factor(1.0)), 1.5e-3, 1.5e-3),
        (signal.noise_density(Density::OfSignal(2.0)), 3e-3, 3e-3),
        (signal.outlying_density(Density::Exactly(2e-4)), 1e-3, 2e-4),
        (signal.latent_density(factor(2.0)), 2e-3, 1e-3),
        (signal.latent_density(factor(0.5)).mixing_density(factor(2.0)), 1e-3, 1e-3),
    ] {
        let view = &recipe.generate(6).unwrap().views[0];
        let counts = [nonzeros(view, 0..4000).len(), nonzeros(view, 4000..6000).len()];
        let expected = [clean * 5000.0 * 4000.0, outlying * 5000.0 * 2000.0];
        let foreseen = recipe.shapes().unwrap()[0].nonzeros.unwrap();
        for (found, expected) in [
            (counts[0], expected[0]),
            (counts[1], expected[1]),
            (foreseen, expected[0] + expected[1]),
        ] {
            assert!((found as f64 / expected - 1.0).abs() < 0.03, "{found} for {recipe:?}");
        }
    }
}

#[test]
fn power_can_be_matched_per_nonzero() {
    let recipe = Recipe::new(500, 300).outlying(100).noise(0.0).density(0.02);
    let recipe = recipe.outlying_density(Density::OfSignal(0.25));
    for (power, expected) in [(Power::PerNonzero, 1.0), (Power::PerEntry, 4.0)] {
        let view = &recipe.outlying_power(power).generate(1).unwrap().views[0];
        let [clean, outlying] = [0..300, 300..400].map(|columns| {
            mean(&nonzeros(view, columns).iter().map(|value| value * value).collect::<Vec<_>>())
        });
        assert!((outlying / clean / expected - 1.0).abs() < 0.1, "{outlying} and {clean}");
    }
}

#[test]
fn the_mean_square_is_that_of_signal_plus_noise() {
    let dense = Recipe::new(2000, 400).latent(50).noise(5.0).scale(0.5);
    let sparse = Recipe::new(20_000, 10_000).noise(2.0).density(1e-3).signal_share(0.25);
    for (recipe, expected) in [(dense, 0.25 * (50.0 + 25.0)), (sparse, 1e-3 * (0.25 + 0.75 * 4.0))]
    {
        let view = &recipe.generate(2).unwrap().views[0];
        assert!((mean(&view.column_energies()) / view.rows() as f64 / expected - 1.0).abs() < 0.03);
    }
}

#[test]
fn views_share_z_and_held_out_rows_share_a() {
    let data = Recipe::new(40, 20).latent(4).noise(0.0).held_out(40).generate(3).unwrap();
    let [first, second, held_out] =
        [&data.views[0], &data.views[1], &data.held_out[0]].map(entries);
    let rank = |a: &Block, b: &Block, beside: bool| {
        let (a, b) = (a.as_faer(), b.as_faer());
        let (a, b) = if beside { (a, b) } else { (a.transpose(), b.transpose()) };
        let both = Block::from_fn(a.nrows(), 2 * a.ncols(), |row, column| {
            [a, b][column % 2][(row, column / 2)]
        });
        TruncatedSvd::new(&View::dense(both).unwrap(), 20).unwrap().values().len()
    };
    assert_eq!((rank(&first, &second, true), rank(&first, &second, false)), (4, 8));
    assert_eq!((rank(&first, &held_out, true), rank(&first, &held_out, false)), (8, 4));
}

#[test]
fn more_views_and_held_out_rows_change_no_other_data() {
    let recipe = Recipe::new(60, 40).outlying(10);
    for recipe in [recipe, recipe.density(0.1)] {
        let (few, many) =
            (recipe.generate(4).unwrap(), recipe.views(5).held_out(9).generate(4).unwrap());
        assert!(few.views.iter().zip(&many.views).all(|(a, b)| entries(a) == entries(b)));
        assert_ne!(entries(&few.views[0]), entries(&recipe.generate(5).unwrap().views[0]));
    }
}

/// Stored trials assume that a seed keeps its meaning across upgrades of rand.
#[test]
fn a_seed_keeps_its_values() {
    let recipe = Recipe::new(30, 20).outlying(5);
    let found = [recipe, recipe.density(0.2)]
        .map(|recipe| recipe.generate(0).unwrap().views[2].column_energies()[22]);
    let pinned = [713.0128283617796, 4.12831680861214];
    assert!(
        found.iter().zip(pinned).all(|(found, pinned)| (found - pinned).abs() < 1e-9),
        "{found:?}"
    );
}

#[test]
fn bad_settings_are_named() {
    let recipe = Recipe::new(10, 5);
    for (recipe, expected) in [
        (Recipe::new(0, 5), "rows"),
        (recipe.density(1.5), "density"),
        (recipe.noise(f64::NAN), "noise"),
        (recipe.views(0), "views"),
        (recipe.density(0.5).mixing_density(Density::OfFactor(9.0)), "mixing_density"),
        (recipe.density(0.5).noise_density(Density::Exactly(f64::NAN)), "noise_density"),
    ] {
        assert!(matches!(recipe.generate(0), Err(Error::Setting { name, .. }) if name == expected));
    }
}
