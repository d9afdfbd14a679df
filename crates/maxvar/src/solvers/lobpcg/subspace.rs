//! Rayleigh–Ritz on the Ritz vectors, their last step and their residuals.
//!
//! The kept vectors are orthonormal under `D` by construction, as in Duersch, Shao, Yang and Gu
//! (2018). Directions that add nothing are dropped, so the space shrinks to fit a low rank.

use faer::{Mat, MatRef};
use rand::Rng;

use super::part::Grams;
use super::pencil::Pencil;
use super::preconditioner::{Position, Preconditioner};
use crate::linalg::{Eigenpairs, NEGLIGIBLE, symmetric_eigen};
use crate::{Block, Error, Iterate, Problem, Result};

/// Fresh directions are made orthonormal through their Gram matrix alone when no unit combination
/// of them has a smaller squared distance from the kept ones.
const INDEPENDENT: f64 = 1e-4;

/// Below this, an eigenvalue or a squared length has underflowed.
const TINY: f64 = 1e-280;

/// The search space, and what is known of the pencil on it.
pub(super) struct Subspace<'a> {
    problem: &'a Problem<'a>,
    pencil: Pencil<'a>,
    preconditioner: Preconditioner<'a>,
    /// The most Ritz vectors to keep.
    width: usize,
    /// `kept' X'X kept`.
    projected: Mat<f64>,
    /// The Ritz values, largest first.
    values: Vec<f64>,
    /// Each pair's residual when it was last measured.
    residuals: Vec<f64>,
    /// The pairs that are not locked.
    open: Vec<usize>,
}

impl<'a> Subspace<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, width: usize) -> Result<Self> {
        let (pencil, projected) = (Pencil::new(problem, width)?, Mat::new());
        let is_lean = pencil.is_lean;
        Ok(Self {
            problem,
            pencil,
            preconditioner: Preconditioner::new(problem, width, is_lean),
            width,
            projected,
            values: vec![],
            residuals: vec![],
            open: vec![],
        })
    }

    /// Fills the space with a random block, and with what `start` knows.
    pub(super) fn begin(&mut self, start: Option<Iterate>, rng: &mut impl Rng) -> Result<()> {
        self.pencil.offer_shared(&Block::normal(self.problem.rows(), self.width, rng));
        self.absorb((0..self.width).collect())?;
        if let Some(start) = start {
            self.pencil.offer_shared(&start.shared);
            self.absorb((0..start.shared.columns()).collect())?;
            self.pencil.offer_weights(start.weights);
            self.absorb((0..start.shared.columns()).collect())?;
        }
        Ok(())
    }

    /// Finds the open pairs' residuals. Returns the largest of the `K` wanted.
    pub(super) fn measure(&mut self) -> f64 {
        let Some(&largest) = self.values.first().filter(|&&value| value > TINY) else { return 0.0 };
        let pairs: Vec<_> = self.open.iter().map(|&pair| (pair, self.values[pair])).collect();
        for (&pair, norm) in self.open.iter().zip(self.pencil.offer_residuals(&pairs, largest)) {
            self.residuals[pair] = norm;
        }
        self.residual()
    }

    fn residual(&self) -> f64 {
        self.residuals.iter().take(self.problem.components()).fold(0.0, |most, norm| norm.max(most))
    }

    /// Locks the pairs just measured at `tolerance` or less, and steps along the other residuals.
    /// A locked pair stays in the space, but costs no products.
    pub(super) fn advance(&mut self, tolerance: f64) -> Result<()> {
        let norms: Vec<f64> = self.open.iter().map(|&pair| self.residuals[pair]).collect();
        let steps = self.values.len()..self.projected.nrows();
        let steps: Vec<f64> = steps.map(|at| self.projected[(at, at)]).collect();
        let residual = self.residual();
        self.preconditioner.note(&self.pencil, residual, tolerance)?;
        let position =
            Position { open: &self.open, norms: &norms, values: &self.values, steps: &steps };
        self.preconditioner.apply(&mut self.pencil, &position);

        let unsolved = |pair: usize| self.residuals[pair] > tolerance;
        let wanted = (0..self.open.len()).filter(|&at| unsolved(self.open[at])).collect();
        self.open.retain(|&pair| unsolved(pair));
        self.absorb(wanted)
    }

    /// Recomputes the scores and the Gram matrices, and unlocks every pair.
    pub(super) fn refresh(&mut self) -> Result<()> {
        let Grams { metric, coupling: projected } = self.pencil.kept_grams(self.projected.nrows());
        let basis = whitening(&decompose(metric.as_ref())?, 0.25, 0.0);
        self.open = (0..self.values.len()).collect();
        self.rotate(&basis, &projected)
    }

    /// Readies every pair for a last measure. A lean pencil has no scores that could have drifted.
    pub(super) fn unlock(&mut self) -> Result<()> {
        if !self.pencil.is_lean {
            return self.refresh();
        }
        self.open = (0..self.values.len()).collect();
        Ok(())
    }

    /// The objective at [`Self::point`].
    pub(super) fn cost(&self) -> f64 {
        let most = (self.problem.balance().count() * self.problem.components()) as f64;
        0.5 * (most - self.leading().iter().sum::<f64>()).max(0.0)
    }

    /// The best `G` and `Q_i` in the space. Where the views have too low a rank, `G` is completed.
    pub(super) fn point(&self) -> Result<Iterate> {
        let weights = self.pencil.weights(self.leading(), self.problem.components());
        let scales = Vec::from_iter(self.leading().iter().map(|value| value.recip()));
        Ok(Iterate { shared: self.problem.best_shared(&weights, &scales)?, weights })
    }

    /// [`Self::point`] when no more steps are likely, in the memory that they would need.
    pub(super) fn last_point(&mut self) -> Result<Iterate> {
        self.pencil.free_scratch();
        self.point()
    }

    /// The top `K` Ritz values, without those lost in round-off.
    fn leading(&self) -> &[f64] {
        let significant = |value: &&f64| **value > (NEGLIGIBLE * self.values[0]).max(TINY);
        let wanted = self.values.iter().take(self.problem.components());
        &self.values[..wanted.take_while(significant).count()]
    }

    /// Adds the `wanted` fresh directions to the space, and keeps its best part.
    fn absorb(&mut self, wanted: Vec<usize>) -> Result<()> {
        let used = self.projected.nrows();
        let Grams { mut metric, mut coupling } = self.pencil.fresh_grams(used);
        let mut units = Mat::from_fn(metric.ncols(), wanted.len(), |column, at| {
            let square = metric[(used + column, column)];
            if column == wanted[at] && square > TINY { square.sqrt().recip() } else { 0.0 }
        });
        // Nearly dependent directions are magnified and scored again, so that round-off in their
        // Gram matrix is not. What stays short after that was never there.
        let mut rounds =
            [(f64::NEG_INFINITY, 1e-12), (1e-8, 0.0), (0.25, 0.0)].into_iter().peekable();
        let mut mixing = Mat::new();
        while let Some((shortest, floor)) = rounds.next() {
            let (overlap, gram) = metric.split_at_row(used);
            let outside = units.transpose() * (gram - overlap.transpose() * overlap) * &units;
            let pairs = decompose(outside.as_ref())?;
            let fresh = &units * whitening(&pairs, shortest, floor);
            mixing = faer::concat![[-(overlap * &fresh)], [fresh]];
            let safe = |&value: &f64| value > INDEPENDENT || value <= shortest;
            if rounds.peek().is_none() || pairs.values.iter().all(safe) {
                break;
            }
            self.pencil.mix_into_fresh(used, &Block::from_faer(mixing.as_ref()));
            Grams { metric, coupling } = self.pencil.fresh_grams(used);
            units = Mat::identity(mixing.ncols(), mixing.ncols());
        }
        let size = coupling.nrows();
        let projected = Mat::from_fn(size, size, |row, column| match row.max(column) {
            last if last < used => self.projected[(row, column)],
            last => coupling[(row.min(column), last - used)],
        });
        self.rotate(&faer::concat![[Mat::<f64>::identity(size, used), mixing]], &projected)
    }

    /// Keeps the Ritz vectors and their step. `basis` makes `[kept fresh]` orthonormal, and
    /// `projected` is `X'X` on `[kept fresh]`.
    fn rotate(&mut self, basis: &Mat<f64>, projected: &Mat<f64>) -> Result<()> {
        let reduced = basis.transpose() * projected * basis;
        let ritz = decompose(reduced.as_ref())?;
        let (before, count) = (self.values.len(), ritz.values.len().min(self.width));
        let mut kept = ritz.vectors.clone();
        if kept.ncols() > 2 * self.width {
            // What the open pairs' old vectors have outside the new ones.
            let (best, rest) = ritz.vectors.split_at_col(count);
            let old =
                Mat::from_fn(rest.ncols(), self.open.len(), |row, at| rest[(self.open[at], row)]);
            kept = faer::concat![[best, rest * old.qr().compute_thin_Q()]];
        }
        self.pencil
            .mix_into_kept(self.projected.nrows(), &Block::from_faer((basis * &kept).as_ref()));
        self.projected = kept.transpose() * reduced * kept;
        self.values = ritz.values[..count].to_vec();
        self.residuals.resize(count, f64::INFINITY);
        self.open.retain(|&pair| pair < count);
        self.open.extend(before..count);
        Ok(())
    }
}

/// All eigenpairs of a small symmetric matrix of any scale.
fn decompose(matrix: MatRef<'_, f64>) -> Result<Eigenpairs> {
    if !matrix.is_all_finite() {
        return Err(Error::NoConvergence("LOBPCG"));
    }
    let scale = matrix.norm_max().max(TINY);
    let mut pairs = symmetric_eigen((matrix / scale).as_ref(), matrix.nrows())?;
    pairs.values.iter_mut().for_each(|value| *value *= scale);
    Ok(pairs)
}

/// The principal directions of a Gram matrix with squared lengths above `shortest`, each divided
/// by its length, or by the root of `floor` if that is more.
fn whitening(gram: &Eigenpairs, shortest: f64, floor: f64) -> Mat<f64> {
    let count = gram.values.iter().take_while(|&&value| value > shortest).count();
    Mat::from_fn(gram.vectors.nrows(), count, |row, column| {
        gram.vectors[(row, column)] / gram.values[column].max(floor).sqrt()
    })
}
