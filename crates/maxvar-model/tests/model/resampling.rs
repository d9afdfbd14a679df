//! The bootstrap, and groups of rows.

use maxvar_io::Matrix;
use maxvar_model::{Intervals, Settings};

use crate::{assert_close, at, factors, fitted, noise, planted, settings, sheet, views, warns};

/// Each of a view's p columns is a factor plus unit noise. By symmetry its score is the sum of its
/// columns, of variance p² + p, and the canonical correlation is ρ = p / (p + 1). G is the two unit
/// scores' sum over √(2 + 2ρ), and so correlates with each by √((1 + ρ) / 2).
#[test]
fn intervals_cover_the_populations_values_near_their_level() {
    const ROWS: usize = 200;
    let (width, mut covered) = (3.0_f64, [0.0; 2]);
    let (spread, with_g) =
        ((width * width + width).sqrt(), 1_f64.midpoint(width / (width + 1.0)).sqrt());
    let (weight, loading) =
        (with_g / spread / (ROWS as f64).sqrt(), with_g * (width + 1.0) / spread / 2_f64.sqrt());
    let mut settings = Settings::new(1);
    settings.bootstrap = 199;
    for seed in 1..=60 {
        let found = fitted(&views(factors(ROWS, &[3, 3], 1, 1.0, seed)), &settings);
        let sign = at(&found.loadings[0], 0, 0).signum();
        let count = |Intervals { low, high, .. }: &Intervals, truth: f64| {
            (0..3)
                .filter(|&row| (at(low, row, 0)..at(high, row, 0)).contains(&(sign * truth)))
                .count() as f64
        };
        for view in &found.bootstrap {
            covered[0] += count(&view.weights, weight) / 360.0;
            covered[1] += count(&view.loadings, loading) / 360.0;
        }
    }
    println!("weights and loadings are covered in {covered:?}");
    assert!(covered.iter().all(|share| (0.9..0.99).contains(share)), "{covered:?}");
}

#[test]
fn components_are_aligned_and_true_features_are_selected_on_any_number_of_threads() {
    let mut settings = settings(2, "l21:mu=15%");
    settings.bootstrap = 40;
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| fitted(&views(planted(150, 8)), &settings))
    };
    let (one, three) = (on(1), on(3));
    let (view, other) = (&one.bootstrap[0], &three.bootstrap[0]);
    assert_eq!((&view.selected[..2], &view.selected), (&[1.0; 2][..], &other.selected));
    assert!(view.selected[2..].iter().sum::<f64>() < 2.0, "{:?}", view.selected);
    assert_close(view.weights.low.values(), other.weights.low.values(), 1e-6);
    for component in 0..2 {
        let ends =
            [&view.loadings.low, &view.loadings.high].map(|end| at(end, component, component));
        assert!(ends[0] * ends[1] > 0.3, "{ends:?}");
    }
}

/// Each of 30 subjects is measured 4 times, and its two views are unrelated.
fn repeated(seed: u64) -> Vec<Matrix> {
    let view = |number: u64| {
        let (subjects, visits) =
            (noise(30, 12, 100 * seed + number), noise(120, 12, 100 * seed + 10 + number));
        Matrix::from_fn(120, 12, |row, column| {
            at(&subjects, row % 30, column) + 0.2 * at(&visits, row, column)
        })
    };
    vec![view(1), view(2)]
}

#[test]
fn repeated_subjects_pass_for_a_signal_unless_they_are_grouped() {
    for settings in [Settings::new(1), Settings::automatic()] {
        let mut warned = [0; 2];
        for seed in 1..=20 {
            let mut views = views(repeated(seed));
            warned[0] += usize::from(warns(&fitted(&views, &settings), "better than chance"));
            views.group_by(&sheet(120, |row| vec![format!("s{}", row % 30)])).unwrap();
            warned[1] += usize::from(warns(&fitted(&views, &settings), "better than chance"));
        }
        assert!(warned[0] <= 2 && warned[1] >= 18, "{warned:?}");
    }
}

/// Four copies of each row say no more than one, so the intervals stay as wide.
#[test]
fn groups_are_resampled_whole() {
    let (once, mut settings) = (factors(60, &[3, 3], 1, 1.0, 1), Settings::new(1));
    settings.bootstrap = 50;
    let copies: Vec<_> = (0..240).map(|row| Some(row % 60)).collect();
    let mut grouped = views(once.iter().map(|matrix| matrix.pick_rows(&copies)).collect());
    grouped.group_by(&sheet(240, |row| vec![format!("s{}", row % 60)])).unwrap();
    let [expected, found] =
        [views(once), grouped].map(|views| fitted(&views, &settings).bootstrap.remove(0).loadings);
    assert_close(found.low.values(), expected.low.values(), 1e-6);
    assert_close(found.high.values(), expected.high.values(), 1e-6);
}
