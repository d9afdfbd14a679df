//! How much each view counts at each row: view weights and masks.
//!
//! With weights `w_i` that average 1, and `P_i` keeping the rows that view `i` has, the constraint
//! is `G' D G = I` for the diagonal `D = mean_i w_i P_i`. Then `H = D^½ G` is orthonormal, and the
//! best `H` for given weights is the polar factor of `D^-½ sum_i w_i X_i Q_i`. A view's absent
//! rows are zeros, so the gradient `X_i'(X_i Q_i - G)` needs no mask.
//!
//! The sums over views here take in the other members of a [`Team`].

use std::borrow::Cow;

use faer::Mat;

use crate::kernels::{dot, for_tiles, sum_into};
use crate::linalg::nearest_orthonormal;
use crate::{Block, Error, Result, Team, View};

#[derive(Debug, Clone)]
pub(crate) struct Balance {
    weights: Vec<f64>,
    /// The diagonal of `D^½`, unless no view is masked.
    roots: Option<Vec<f64>>,
    team: Team,
    /// `I`, over the whole team.
    count: usize,
}

impl Balance {
    /// `weights` are positive, one for each of `views`.
    pub(crate) fn new(views: &[View], weights: &[f64], team: Team) -> Result<Self> {
        // Through the largest, so that equal weights become exactly 1.
        let (all, _) = team.concatenate(weights);
        let (count, largest) = (all.len(), all.iter().copied().fold(0.0, f64::max));
        let mean = all.iter().map(|weight| weight / largest).sum::<f64>() / count as f64;
        let weights: Vec<f64> = weights.iter().map(|weight| weight / largest / mean).collect();
        if !team.any(views.iter().any(View::is_masked)) {
            return Ok(Self { weights, roots: None, team, count });
        }
        let held = |row: usize| {
            let holders = views.iter().zip(&weights).filter(|(view, _)| view.has_row(row));
            holders.map(|(_, weight)| weight).sum()
        };
        let mut held: Vec<f64> = (0..views[0].rows()).map(held).collect();
        team.sum(&mut held);
        let root = |(row, held): (usize, f64)| {
            (held > 0.0).then(|| (held / count as f64).sqrt()).ok_or(Error::AbsentRow { row })
        };
        let roots = (1..).zip(held).map(root).collect::<Result<_>>()?;
        Ok(Self { weights, roots: Some(roots), team, count })
    }

    pub(crate) fn team(&self) -> &Team {
        &self.team
    }

    /// `I`.
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The `w_i`.
    pub(crate) fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub(crate) fn has_masks(&self) -> bool {
        self.roots.is_some()
    }

    /// The diagonal of `D^-½`, unless no view is masked.
    pub(crate) fn stretches(&self) -> Option<Vec<f64>> {
        self.roots.as_ref().map(|roots| roots.iter().map(|root| root.recip()).collect())
    }

    /// Whether this is the paper's problem.
    pub(crate) fn is_plain(&self) -> bool {
        !self.has_masks() && self.weights.iter().all(|&weight| weight == 1.0)
    }

    /// The same for some of the rows, or all.
    pub(crate) fn select(&self, rows: Option<&[usize]>) -> Self {
        let pick = |roots: &Vec<f64>| match rows {
            Some(rows) => rows.iter().map(|&row| roots[row]).collect(),
            None => roots.clone(),
        };
        let (weights, team) = (self.weights.clone(), self.team.clone());
        Self { weights, roots: self.roots.as_ref().map(pick), team, count: self.count }
    }

    /// `sum_i w_i terms_i`.
    pub(crate) fn total(&self, terms: impl Iterator<Item = f64>) -> f64 {
        self.team.total(terms.zip(&self.weights).map(|(term, weight)| weight * term).sum())
    }

    /// The same for a small matrix from each view.
    pub(crate) fn total_matrix(&self, terms: &[Mat<f64>]) -> Mat<f64> {
        let mut sum = Mat::zeros(terms[0].nrows(), terms[0].ncols());
        terms.iter().zip(&self.weights).for_each(|(term, &weight)| sum += weight * term);
        let mut sum = Block::from_faer(sum.as_ref());
        self.team.sum(sum.as_mut_slice());
        sum.as_faer().to_owned()
    }

    /// `out = D^-½ sum_i w_i scores_i`.
    pub(crate) fn combine(&self, out: &mut Block, scores: &[&Block]) {
        if self.is_plain() {
            sum_into(out, scores);
            return self.team.sum(out.as_mut_slice());
        }
        for_tiles(out, |first, tile| {
            tile.fill(0.0);
            for (scores, &weight) in scores.iter().zip(&self.weights) {
                scores.add_scaled_to(weight, first, tile);
            }
            []
        });
        self.team.sum(out.as_mut_slice());
        self.stretch(out);
    }

    /// [`Self::combine`] for each view's scores under its weights, which are formed one at a time.
    pub(crate) fn summed_scores<'a>(
        &self,
        each: impl Iterator<Item = (&'a View, &'a Block)>,
    ) -> Block {
        let (mut sum, mut scores) = (Block::zeros(0, 0), Block::zeros(0, 0));
        for ((view, weights), &weight) in each.zip(&self.weights) {
            if sum.rows() == 0 {
                sum = Block::zeros(view.rows(), weights.columns());
                scores = Block::zeros(view.rows(), weights.columns());
            }
            view.forward().apply(weights, &mut scores);
            for_tiles(&mut sum, |first, tile| {
                scores.add_scaled_to(weight, first, tile);
                []
            });
        }
        self.team.sum(sum.as_mut_slice());
        self.stretch(&mut sum);
        sum
    }

    /// `out = D^-½ (γ mean_i(w_i scores_i) + (1 - γ) D G)`, where `G` is `shared`, which is spoilt.
    pub(crate) fn blend<'s>(
        &self,
        out: &mut Block,
        gamma: f64,
        scores: impl Iterator<Item = &'s Block> + Clone + Sync,
        shared: &mut Block,
    ) {
        // Of a team, only the first member adds the old `G`.
        let kept = if self.team.rank() == 0 { 1.0 - gamma } else { 0.0 };
        self.times_d(shared);
        for_tiles(out, |first, tile| {
            let shared = shared.beside(first, tile);
            tile.iter_mut().zip(shared).for_each(|(sum, shared)| *sum = kept * shared);
            for (scores, weight) in scores.clone().zip(&self.weights) {
                scores.add_scaled_to(gamma / self.count as f64 * weight, first, tile);
            }
            []
        });
        self.team.sum(out.as_mut_slice());
        self.stretch(out);
    }

    /// Multiplies by `D^-½`, which turns `H` into `G`.
    pub(crate) fn stretch(&self, block: &mut Block) {
        self.scale_rows(block, f64::recip);
    }

    fn times_d(&self, block: &mut Block) {
        self.scale_rows(block, |root| root * root);
    }

    /// [`Self::stretch`] on a copy, if it changes anything.
    pub(crate) fn stretched<'a>(&self, block: &'a Block) -> Cow<'a, Block> {
        self.scaled(block, f64::recip)
    }

    /// `D^½ block`, which turns `G` into `H`.
    pub(crate) fn shrunk<'a>(&self, block: &'a Block) -> Cow<'a, Block> {
        self.scaled(block, |root| root)
    }

    /// The `G` nearest to `shared` that meets the constraint.
    pub(crate) fn nearest(&self, shared: &Block) -> Result<Block> {
        self.polar(&self.shrunk(shared))
    }

    /// The `G` whose `H` is the polar factor of `target`.
    pub(crate) fn polar(&self, target: &Block) -> Result<Block> {
        let mut shared = nearest_orthonormal(target)?;
        self.stretch(&mut shared);
        Ok(shared)
    }

    /// The part of `sum_i w_i/2 |X_i Q_i - G|²` that lies in absent rows, and so is no cost.
    pub(crate) fn masked_misfit(&self, shared: &Block) -> f64 {
        let rows = self.roots.iter().flatten().zip(shared.iter_rows());
        let absent: f64 = rows.map(|(root, row)| (1.0 - root * root) * dot(row, row)).sum();
        0.5 * self.count as f64 * absent
    }

    fn scaled<'a>(&self, block: &'a Block, factor: fn(f64) -> f64) -> Cow<'a, Block> {
        let mut block = Cow::Borrowed(block);
        if self.has_masks() {
            self.scale_rows(block.to_mut(), factor);
        }
        block
    }

    fn scale_rows(&self, block: &mut Block, factor: fn(f64) -> f64) {
        for (row, &root) in block.iter_rows_mut().zip(self.roots.iter().flatten()) {
            let factor = factor(root);
            row.iter_mut().for_each(|value| *value *= factor);
        }
    }
}
