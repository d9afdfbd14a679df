//! Tall views with their rows rotated into as few as they have features.
//!
//! With `X = U R` for the views side by side, the views `R_i` have all the inner products of the
//! `X_i`. So under any regularizers they have the same `Q_i`, and `U'G` for `G`. `K` more rows, of
//! zeros, hold whatever a `G` has outside the span of `U`.

use faer::Mat;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;

use super::costs;
use super::grams::{Grams, firsts};
use crate::kernels::gram;
use crate::linalg::{cholesky, parallelism, symmetric_eigen};
use crate::{Block, Fit, Iterate, Problem, Result, View};

/// What is added to the unit diagonal of `X'X`, so that dependent features have a factor too.
const LOADING: f64 = 1e-12;

/// Where columns are this many times their typical energy, that loading would be a ridge.
const SWAMPED: f64 = 1e6;

/// How far the cost on the real views may be from the compressed one, per view and component.
const AGREEMENT: f64 = 1e-9;

/// The compressed views of a problem.
pub struct Compressed {
    views: Vec<View>,
    /// The Cholesky factor of `X'X` with the features at unit length.
    factor: Mat<f64>,
    /// One over each feature's length, or 0.
    scales: Vec<f64>,
}

impl Compressed {
    /// Whether compressing `problem` saves time over this many `fits` by an iterative solver.
    pub fn pays(problem: &Problem<'_>, fits: usize) -> bool {
        problem.team().size() == 1
            && problem.g_step().is_none()
            && !problem.balance().has_masks()
            && costs::compression_pays(&problem.shapes(), problem.components(), fits)
            && problem.views().iter().all(|view| view.swamping(0.0) < SWAMPED)
    }

    /// From the `grams` of `problem`, which is tall and has no masks. `None` if they have no factor.
    pub fn new(problem: &Problem<'_>, grams: &Grams) -> Option<Self> {
        let joint = grams.joint.as_ref().filter(|_| !problem.balance().has_masks())?;
        let size = joint.nrows();
        let lengths: Vec<f64> = (0..size).map(|at| joint[(at, at)].max(0.0).sqrt()).collect();
        let invert = |length: &f64| if *length > 1e-100 { length.recip() } else { 0.0 };
        let scales: Vec<f64> = lengths.iter().map(invert).collect();
        let mut factor = Mat::from_fn(size, size, |r, c| {
            if r == c { 1.0 + LOADING } else { scales[r] * joint[(r, c)] * scales[c] }
        });
        cholesky(factor.as_mut()).ok()?;

        let view = |(first, view): (usize, &View)| {
            let entry = |row: usize, column: usize| match first + column {
                feature if row <= feature => factor[(feature, row)] * lengths[feature],
                _ => 0.0,
            };
            let cells = Block::from_fn(size + problem.components(), view.columns(), entry);
            Some(View::dense(cells).ok()?.with_typical_energies(view.typical_energies()))
        };
        let firsts = firsts(problem.views().iter().map(View::columns));
        let views = firsts.into_iter().zip(problem.views()).map(view).collect::<Option<_>>()?;
        Some(Self { views, factor, scales })
    }

    /// The `R_i`.
    pub fn views(&self) -> &[View] {
        &self.views
    }

    /// `problem` on the compressed views.
    pub fn problem(&self, problem: &Problem<'_>) -> Problem<'_> {
        problem.on(&self.views)
    }

    /// A `G` for the compressed views with the inner products of `shared`, a `G` for `problem`.
    pub(crate) fn compress(&self, problem: &Problem<'_>, shared: &Block) -> Result<Block> {
        let (size, width) = (self.scales.len(), shared.columns());
        let products = |view: &View| view.adjoint().times(shared).as_slice().to_vec();
        let products: Vec<f64> = problem.views().iter().flat_map(products).collect();
        let mut inside = Mat::from_fn(size, width, |r, c| self.scales[r] * products[r * width + c]);
        solve_lower_triangular_in_place(self.factor.as_ref(), inside.as_mut(), parallelism(0));
        let outside = gram(shared, shared) - inside.transpose() * &inside;
        let outside = symmetric_eigen(outside.as_ref(), width)?;
        Ok(Block::from_fn(size + width, width, |row, column| match row.checked_sub(size) {
            None => inside[(row, column)],
            Some(pair) => outside.values[pair].max(0.0).sqrt() * outside.vectors[(column, pair)],
        }))
    }

    /// The point of `problem` with these weights, and the `G` that is best for them.
    pub(crate) fn point(problem: &Problem<'_>, weights: Vec<Block>) -> Result<Iterate> {
        Ok(Iterate { shared: problem.best_shared(&weights, &[])?, weights })
    }

    /// The fit of `problem` that a `fit` of the compressed views stands for. `None` if their costs
    /// differ, as they do when the weights are large enough to magnify the round-off in `X'X`.
    pub fn expand(&self, problem: &Problem<'_>, fit: Fit) -> Result<Option<Fit>> {
        let small = self.problem(problem);
        let small_point = Self::point(&small, fit.point.weights)?;
        let expected = small.cost(&small_point)?;
        let point = Self::point(problem, small_point.weights)?;
        let cost = problem.cost(&point)?;
        let allowed = AGREEMENT * (self.views.len() * problem.components()) as f64;
        Ok(((cost - expected).abs() <= allowed).then_some(Fit { point, cost, ..fit }))
    }
}
