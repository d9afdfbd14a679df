//! Fitting, storing and applying models, from outside the crate.

mod aligning;
mod hard_cases;
mod paths;
mod reference;
mod spreading;
mod storing;
mod validating;

use std::path::{Path, PathBuf};

use maxvar_io::{Matrix, Options, Table};
use maxvar_model::{Fitted, Missing, Settings, Views, fit};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn read(name: &str) -> Table {
    maxvar_io::read(&fixture(name), &Options::default()).unwrap().remove(0)
}

fn parse(text: &str) -> Table {
    let options = Options { allow_missing: true, ..Options::default() };
    maxvar_io::parse("text", text.into(), &options).unwrap().remove(0)
}

fn noise(rows: usize, columns: usize, seed: u64) -> Matrix {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    Matrix::from_fn(rows, columns, |_, _| StandardNormal.sample(&mut rng))
}

fn at(matrix: &Matrix, row: usize, column: usize) -> f64 {
    matrix.values()[row * matrix.columns() + column]
}

/// Three views of noise. The first two columns of each also carry a factor each, the first more.
fn planted(rows: usize, columns: usize) -> Vec<Matrix> {
    let factors = noise(rows, 2, 0);
    let view = |seed| {
        let own = noise(rows, columns, seed);
        let signal = |row, column| {
            [3.0, 1.5].get(column).map_or(0.0, |size| size * at(&factors, row, column))
        };
        Matrix::from_fn(rows, columns, |row, column| at(&own, row, column) + signal(row, column))
    };
    (1..=3).map(view).collect()
}

fn views(matrices: Vec<Matrix>) -> Views {
    let tables =
        (1..).zip(matrices).map(|(number, matrix)| Table::new(format!("view{number}"), matrix));
    Views::align(tables.collect(), Missing::Error).unwrap()
}

fn settings(components: usize, regularizer: &str) -> Settings {
    let mut settings = Settings::new(components);
    settings.regularizers = vec![regularizer.into()];
    settings
}

/// A fit, checked to hold only finite numbers.
fn fitted(views: &Views, settings: &Settings) -> Fitted {
    let fitted = fit(views, settings).unwrap();
    let is_finite = |matrix: &Matrix| matrix.values().iter().all(|value| value.is_finite());
    assert!(is_finite(&fitted.shared) && fitted.model.weights().iter().all(is_finite));
    let summary = format!("{:?}", fitted.summary);
    assert!(!summary.contains("NaN") && !summary.contains("inf"), "{summary}");
    fitted
}

fn warns(fitted: &Fitted, words: &str) -> bool {
    fitted.summary.warnings.iter().any(|warning| warning.contains(words))
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
    }
}
