//! What each way to a solution costs, in multiply-adds of a large dense product.
//!
//! The factors are measured ratios of times; `just bench choice` shows how well they choose.

use crate::solvers::lobpcg::block_width;
use crate::{Fit, Problem, Shape};

/// A sparse Gram matrix, per multiply-add.
const SCATTER: f64 = 12.0;

/// The eigenvectors of a symmetric matrix, per cube of its size.
const DECOMPOSITION: f64 = 6.0;

/// The products with a vector that Lanczos takes for the top of a dense matrix.
const LANCZOS_PRODUCTS: f64 = 800.0;

/// A stored entry of a dense and of a sparse view, times one column of a narrow block.
const DENSE_ENTRY: f64 = 1.5;
const SPARSE_ENTRY: f64 = 4.0;

/// All else that a pass of an iterative solver does, per row or feature and column of its block.
const PER_ROW: f64 = 60.0;

/// The iterations that a regularizer other than the ridge is assumed to take.
const ITERATIONS: f64 = 100.0;

/// The most passes that LOBPCG is assumed to take.
pub(crate) const MOST_PASSES: f64 = 5000.0;

/// Below this, work takes too little time to be worth a choice.
pub(crate) const NEGLIGIBLE: f64 = 5e7;

/// One product with each view and its transpose, for a block of `width` columns.
fn pass(shapes: &[Shape], width: usize) -> f64 {
    let each = |shape: &Shape| {
        let (rows, columns) = (shape.rows as f64, shape.columns as f64);
        let entries = shape
            .nonzeros
            .map_or(DENSE_ENTRY * rows * columns, |count| SPARSE_ENTRY * count as f64);
        2.0 * entries + PER_ROW * (rows + columns)
    };
    // A narrower block takes as long, since the views must be read.
    width.max(8) as f64 * shapes.iter().map(each).sum::<f64>()
}

/// The passes that LOBPCG takes, which grow with the root of each view's condition number.
pub(crate) fn lobpcg_passes(problem: &Problem<'_>) -> f64 {
    let each = problem.views().iter().zip(problem.regularizers()).map(|(view, regularizer)| {
        let rank = view.rows().min(view.columns()) as f64;
        let energies = view.column_energies();
        let mean_eigenvalue = energies.iter().sum::<f64>() / rank;
        // In counts a few features are far longer than the rest, and they set the pace.
        let scale = energies.into_iter().fold(mean_eigenvalue, f64::max);
        match regularizer.ridge().get() {
            0.0 => 500.0,
            ridge => 50.0 + 30.0 * (scale / ridge).sqrt(),
        }
    });
    each.fold(0.0, f64::max).min(MOST_PASSES)
}

/// The sizes that the dense work depends on.
struct Sizes {
    rows: f64,
    features: f64,
    /// The sum over views of the smaller side.
    ranks: f64,
}

impl Sizes {
    fn of(shapes: &[Shape]) -> Self {
        Self {
            rows: shapes.first().map_or(0.0, |shape| shape.rows as f64),
            features: shapes.iter().map(|shape| shape.columns as f64).sum(),
            ranks: shapes.iter().map(rank).sum(),
        }
    }

    fn is_tall(&self) -> bool {
        self.features <= self.rows
    }
}

fn rank(shape: &Shape) -> f64 {
    shape.rows.min(shape.columns) as f64
}

/// [`super::Grams`].
fn grams(shapes: &[Shape]) -> f64 {
    // The root of the cost per term of the sum that a view's Gram matrix is.
    let width = |shape: &Shape| match shape.nonzeros {
        None => rank(shape) / 2_f64.sqrt(),
        Some(count) => SCATTER.sqrt() * count as f64 / shape.rows.max(shape.columns) as f64,
    };
    let sizes = Sizes::of(shapes);
    if sizes.is_tall() {
        return sizes.rows * shapes.iter().map(width).sum::<f64>().powi(2);
    }
    shapes.iter().map(|shape| shape.rows.max(shape.columns) as f64 * width(shape).powi(2)).sum()
}

/// [`super::Spectra`], and the optimum for each of this many `ridges`.
fn spectra(shapes: &[Shape], components: usize, ridges: usize) -> f64 {
    let sizes = Sizes::of(shapes);
    let size = sizes.features.min(sizes.rows);
    let products = LANCZOS_PRODUCTS * (components as f64 / 10.0).max(1.0);
    let mut each = (products * size * size).min(DECOMPOSITION * size.powi(3));
    if !sizes.is_tall() {
        each += 0.5 * size * size * sizes.ranks + 0.3 * size.powi(3);
    }
    let decompositions: f64 = shapes.iter().map(|shape| DECOMPOSITION * rank(shape).powi(3)).sum();
    grams(shapes) + decompositions + ridges as f64 * each
}

/// Whether [`super::Spectra`] fit in memory, and serve this many `ridges` sooner than LOBPCG does
/// in so many `passes` for each.
pub(crate) fn spectra_pay(shapes: &[Shape], components: usize, ridges: usize, passes: f64) -> bool {
    let iterating = ridges as f64 * passes * pass(shapes, block_width(components));
    spectra(shapes, components, ridges) <= iterating.max(NEGLIGIBLE)
        && spectra_bytes(shapes) <= dense_allowance(shapes)
}

/// The most memory to spend on a dense solution.
pub(crate) fn dense_allowance(shapes: &[Shape]) -> f64 {
    (3.0 * shapes.iter().map(Shape::bytes).sum::<f64>()).max(2e9)
}

/// The memory of [`super::Grams`] and [`super::Spectra`] at work.
pub(crate) fn spectra_bytes(shapes: &[Shape]) -> f64 {
    let sizes = Sizes::of(shapes);
    let own: f64 = shapes.iter().map(|shape| rank(shape).powi(2)).sum();
    let coupling = if sizes.is_tall() {
        3.0 * sizes.features.powi(2)
    } else {
        2.0 * sizes.rows * (sizes.ranks + sizes.rows)
    };
    8.0 * (2.0 * own + coupling.max(5.0 * own))
}

/// Whether [`super::Compressed`] views at least halve the time of this many `fits`.
pub(crate) fn compression_pays(shapes: &[Shape], components: usize, fits: usize) -> bool {
    let Sizes { rows, features, .. } = Sizes::of(shapes);
    let compressed =
        |shape: &Shape| Shape { rows: features as usize + components, nonzeros: None, ..*shape };
    let small: Vec<Shape> = shapes.iter().map(compressed).collect();
    let iterate = |shapes: &[Shape]| fits as f64 * ITERATIONS * pass(shapes, components);
    rows >= 2.0 * features
        && ITERATIONS * pass(shapes, components) > 4.0 * NEGLIGIBLE
        && 2.0 * (grams(shapes) + features.powi(3) / 3.0 + iterate(&small)) < iterate(shapes)
}

/// The memory of [`super::Compressed`] views, while they are made.
pub(crate) fn compression_bytes(shapes: &[Shape]) -> f64 {
    8.0 * 4.0 * Sizes::of(shapes).features.powi(2)
}

/// Another fit like `fit`, to views like those of `problem`.
pub fn cost_of_refitting(problem: &Problem<'_>, fit: &Fit) -> f64 {
    let (shapes, components) = (problem.shapes(), problem.components());
    let solving = match fit.iterations {
        0 => spectra(&shapes, components, 1),
        _ if problem.is_only_ridge() => {
            lobpcg_passes(problem).max(fit.iterations as f64)
                * pass(&shapes, block_width(components))
        }
        iterations => 2.0 * ITERATIONS.max(iterations as f64) * pass(&shapes, components),
    };
    // Copying and centring the views, and describing the result.
    solving + 20.0 * pass(&shapes, components)
}
