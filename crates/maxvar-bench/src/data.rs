//! The data of the paper's tables.

use anyhow::Result;
use maxvar::{Block, Problem, View, regularizers};
use maxvar_synth::Recipe;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// `K` in Tables 2 and 3.
pub const COMPONENTS: usize = 10;

/// `μ` in Table 2.
pub const RIDGE: f64 = 0.1;

/// `P` of the paper's warm start.
pub const RANK: usize = 100;

/// The shared factors of [`correlated`] views.
pub const FACTORS: usize = 20;

/// The views of Table 2 with this many features.
pub fn table2(features: usize) -> Recipe {
    Recipe::new(features * 5 / 4, features).noise(0.1).density(1e-3)
}

/// The views of Table 3 at this density.
pub fn table3(density: f64) -> Recipe {
    Recipe::new(100_000, 80_000).outlying(30_000).noise(1.0).density(density)
}

/// One of Table 2's largest views.
pub fn largest_view() -> Result<View> {
    Ok(table2(50_000).views(1).generate(0)?.views.remove(0))
}

/// The problem of Table 2 on these views.
pub fn ridge_problem(views: &[View]) -> Result<Problem<'_>> {
    let ridge = regularizers::parse(&format!("ridge:mu={RIDGE}"))?;
    Ok(Problem::new(views, COMPONENTS)?.regularize_all(ridge))
}

/// A matrix without zeros or structure, for work whose time does not depend on the entries.
pub fn filler(rows: usize, columns: usize) -> Block {
    Block::from_fn(rows, columns, |row, column| ((row * columns + column + 1) as f64).sin())
}

/// Dense views of noise, to which the shared [`FACTORS`] add as much again.
pub fn correlated(rows: usize, columns: usize, count: usize) -> Result<Vec<View>> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut draw =
        |rows, columns| Block::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0));
    let factors = draw(rows, FACTORS);
    let view = |_| {
        let signal = 0.4 * factors.as_faer() * draw(FACTORS, columns).as_faer();
        Ok(View::dense(Block::from_faer((signal + draw(rows, columns).as_faer()).as_ref()))?)
    };
    (0..count).map(view).collect()
}
