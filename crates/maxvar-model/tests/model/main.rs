//! Fitting, storing and applying models, from outside the crate.

mod adjusting;
mod aligning;
mod annotating;
mod choosing;
mod converging;
mod hard_cases;
mod informing;
mod kernels;
mod outcomes;
mod paths;
mod predicting;
mod preparing;
mod reference;
mod resampling;
mod selecting;
mod spreading;
mod storing;
mod validating;

use std::path::{Path, PathBuf};

use maxvar_io::{Matrix, Options, Sheet, Sparse, Table};
use maxvar_model::{
    Context, Fitted, Format, Method, Missing, Model, Settings, Views, fit, model_folder,
};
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

/// Views of these widths, with unit noise. Each factor has `strength` in every `count`th column.
fn factors(rows: usize, widths: &[usize], count: usize, strength: f64, seed: u64) -> Vec<Matrix> {
    let shared = noise(rows, count.max(1), 1000 * seed);
    let view = |(number, &width): (u64, &usize)| {
        let own = noise(rows, width, 1000 * seed + number);
        let signal = |row, column: usize| {
            column.checked_rem(count).map_or(0.0, |which| at(&shared, row, which))
        };
        Matrix::from_fn(rows, width, |row, column| {
            at(&own, row, column) + strength * signal(row, column)
        })
    };
    (1..).zip(widths).map(view).collect()
}

/// Whole numbers that grow with the entries of `matrix`. Those below 0.5 give zeros.
fn counts(matrix: &Matrix) -> Matrix {
    let count = |row, column| (2.0 * at(matrix, row, column)).floor().max(0.0);
    Matrix::from_fn(matrix.rows(), matrix.columns(), count)
}

fn sparse(matrix: &Matrix) -> Matrix {
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in 0..matrix.rows() {
        for (column, value) in matrix.row(row).filter(|&(_, value)| value != 0.0) {
            indices.push(column as u32);
            values.push(value);
        }
        starts.push(values.len());
    }
    Sparse::new((matrix.rows(), matrix.columns()), starts, indices, values).into()
}

/// A sheet without a header, of `cells(row)`.
fn sheet(rows: usize, cells: impl Fn(usize) -> Vec<String>) -> Sheet {
    Sheet::new("sheet", (0..rows).map(cells).collect())
}

/// The model of `fitted`, after a trip through its folder.
fn reloaded(fitted: &Fitted) -> Model {
    let folder = tempfile::tempdir().unwrap();
    fitted.save(model_folder(folder.path(), true).unwrap(), Format::Csv).unwrap();
    Model::load(folder.path()).unwrap()
}

fn correlation(left: &[f64], right: &[f64]) -> f64 {
    let centred = |values: &[f64]| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Vec::from_iter(values.iter().map(|value| value - mean))
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let (left, right) = (centred(left), centred(right));
    dot(&left, &right) / (dot(&left, &left) * dot(&right, &right)).sqrt()
}

fn column(matrix: &Matrix, column: usize) -> Vec<f64> {
    (0..matrix.rows()).map(|row| at(matrix, row, column)).collect()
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

/// A fit by the method with these `keys`, to which `sheets` are files.
fn by_method(keys: &str, matrices: &[Matrix], sheets: &[Sheet]) -> maxvar_model::Result<Fitted> {
    let mut context = Context::default();
    context.annotations = sheets.into();
    let plan = toml::from_str::<Method>(keys).unwrap().check(context)?;
    let table =
        |(at, matrix): (usize, &Matrix)| Table::new(format!("view{}", at + 1), matrix.clone());
    let views = plan.align(matrices.iter().enumerate().map(table).collect())?;
    plan.fit(&views, &mut |_| std::ops::ControlFlow::Continue(()))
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
