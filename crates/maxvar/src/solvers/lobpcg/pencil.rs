//! The products of `X'X` and `D` with the search space.
//!
//! Each vector `q` is kept with its scores `X_i q_i` and their sum `s`. Then `q'X'X q = |s|²` and
//! `q'D q = sum_i |X_i q_i|² + μ_i |q_i|²`, and a residual takes one product with each `X_i'`.
//! With view weights both sums over views are weighted, and with masks `s` is stretched as in
//! [`Balance::combine`].

use std::ops::Range;

use faer::Mat;
use rayon::prelude::*;

use super::residual::Run;
use super::segment::Segment;
use crate::balance::Balance;
use crate::kernels::{dot, for_tiles};
use crate::{Block, Iterate, Problem, Result, View};

/// One view's share of the search space.
struct Part<'a> {
    view: &'a View,
    ridge: f64,
    /// One over the diagonal of `D`, or 0 for a feature that nothing depends on.
    preconditioner: Vec<f64>,
    weights: Segment,
    scores: Segment,
}

/// The vectors of the search space, with their scores.
pub(super) struct Pencil<'a> {
    parts: Vec<Part<'a>>,
    sum: Segment,
    balance: Balance,
}

impl<'a> Pencil<'a> {
    pub(super) fn new(problem: &Problem<'a>, width: usize) -> Result<Self> {
        let part = |(view, ridge): (&'a View, f64)| {
            let invert =
                |energy: f64| if energy + ridge > 1e-200 { 1.0 / (energy + ridge) } else { 0.0 };
            Part {
                view,
                ridge,
                preconditioner: view.column_energies().into_iter().map(invert).collect(),
                weights: Segment::new(view.columns(), width),
                scores: Segment::new(view.rows(), width),
            }
        };
        let parts = problem.views().iter().zip(problem.ridges("lobpcg")?).map(part).collect();
        Ok(Self {
            parts,
            sum: Segment::new(problem.rows(), width),
            balance: problem.balance().clone(),
        })
    }

    /// For each view, one over the diagonal of `D`.
    pub(super) fn inverse_diagonals(&self) -> impl Iterator<Item = &[f64]> {
        self.parts.iter().map(|part| &part.preconditioner[..])
    }

    /// For each view, the sum of `q' diag(D) q` over these kept `columns`.
    pub(super) fn diagonal_energies(&self, columns: Range<usize>) -> impl Iterator<Item = f64> {
        self.parts.iter().map(move |part| {
            let rows = part.weights.kept.iter_rows().zip(&part.preconditioner);
            let energy = |(row, inverse): (&[f64], &f64)| {
                dot(&row[columns.clone()], &row[columns.clone()]) / inverse
            };
            rows.filter(|(_, inverse)| **inverse > 0.0).map(energy).sum()
        })
    }

    /// Each view's part of the fresh directions.
    pub(super) fn fresh_weights(&mut self) -> Vec<&mut Block> {
        self.parts.iter_mut().map(|part| &mut part.weights.fresh).collect()
    }

    /// Makes `weights` the fresh directions.
    pub(super) fn offer_weights(&mut self, weights: Vec<Block>) {
        self.parts.iter_mut().zip(weights).for_each(|(part, weights)| part.weights.fresh = weights);
    }

    /// Makes the preconditioned `X' shared` the fresh directions. Like the residuals, they have no
    /// part in the null space of a view, where nothing would remove it.
    pub(super) fn offer_shared(&mut self, shared: &Block) {
        let width = shared.columns();
        for Part { view, preconditioner, weights, .. } in &mut self.parts {
            weights.fresh.reshape(width);
            view.adjoint().apply_then(shared, &mut weights.fresh, |first, tile| {
                for (row, factor) in tile.chunks_exact_mut(width).zip(&preconditioner[first..]) {
                    row.iter_mut().for_each(|value| *value *= factor);
                }
                []
            });
        }
    }

    /// Makes the preconditioned residuals of these `(column, λ)` pairs, over `unit`, the fresh
    /// directions. Returns their norms.
    pub(super) fn offer_residuals(&mut self, pairs: &[(usize, f64)], unit: f64) -> Vec<f64> {
        let (width, sum, runs) =
            (pairs.len(), &*self.balance.stretched(&self.sum.kept), Run::all(pairs));
        let each = |Part { view, ridge, preconditioner, weights, scores }: &mut Part<'_>| {
            scores.fresh.reshape(width);
            for_tiles(&mut scores.fresh, |first, tile| {
                runs.iter().for_each(|run| run.misfit(first, tile, sum, &scores.kept));
                []
            });
            weights.fresh.reshape(width);
            view.adjoint().apply_then(&scores.fresh, &mut weights.fresh, |first, tile| {
                let (mut squares, factors) = (vec![0.0; width], &preconditioner[first..]);
                for run in &runs {
                    let own = weights.kept.iter_rows().skip(first).zip(factors);
                    run.precondition(tile, own, *ridge, unit.recip(), &mut squares);
                }
                squares
            })
        };
        let squares: Vec<Vec<f64>> = self.parts.par_iter_mut().map(each).collect();
        let total = |pair: usize| squares.iter().map(|view| view[pair]).sum();
        let mut totals: Vec<f64> = (0..width).map(total).collect();
        self.balance.team().sum(&mut totals);
        totals.into_iter().map(f64::sqrt).collect()
    }

    /// Scores the fresh directions. Returns `[kept fresh]' D fresh`, and the same for `X'X`.
    pub(super) fn fresh_grams(&mut self, used: usize) -> (Mat<f64>, Mat<f64>) {
        self.grams(|segment| &mut segment.fresh, |segment| segment.fresh_gram(used))
    }

    /// Scores the kept vectors anew. Returns `kept' D kept`, and the same for `X'X`.
    pub(super) fn kept_grams(&mut self, used: usize) -> (Mat<f64>, Mat<f64>) {
        self.segments().for_each(|segment| segment.fresh.reshape(0));
        self.grams(|segment| &mut segment.kept, |segment| segment.kept_gram(used))
    }

    fn grams(
        &mut self,
        block: fn(&mut Segment) -> &mut Block,
        gram: impl Fn(&mut Segment) -> Mat<f64> + Sync,
    ) -> (Mat<f64>, Mat<f64>) {
        let width = block(&mut self.parts[0].weights).columns();
        let each = |part: &mut Part<'_>| {
            block(&mut part.scores).reshape(width);
            part.view.forward().apply(block(&mut part.weights), block(&mut part.scores));
            let metric = gram(&mut part.scores);
            if part.ridge > 0.0 { metric + part.ridge * gram(&mut part.weights) } else { metric }
        };
        let metrics: Vec<Mat<f64>> = self.parts.par_iter_mut().map(each).collect();
        let scores: Vec<&Block> =
            self.parts.iter_mut().map(|part| &*block(&mut part.scores)).collect();
        block(&mut self.sum).reshape(width);
        self.balance.combine(block(&mut self.sum), &scores);
        let weighted =
            metrics.iter().zip(self.balance.weights()).map(|(metric, &weight)| weight * metric);
        let metric = weighted.reduce(|sum, metric| sum + metric).unwrap_or_else(Mat::new);
        let mut metric = Block::from_faer(metric.as_ref());
        self.balance.team().sum(metric.as_mut_slice());
        (metric.as_faer().to_owned(), gram(&mut self.sum))
    }

    /// `fresh = [kept fresh] * mixing`, which leaves them to be scored.
    pub(super) fn mix_into_fresh(&mut self, used: usize, mixing: &Block) {
        self.parts.iter_mut().for_each(|part| part.weights.mix_into_fresh(used, mixing));
    }

    /// `kept = [kept fresh] * mixing`.
    pub(super) fn mix_into_kept(&mut self, used: usize, mixing: &Block) {
        let segments: Vec<&mut Segment> = self.segments().collect();
        segments.into_par_iter().for_each(|segment| segment.mix_into_kept(used, mixing));
    }

    /// `G = s / sqrt(λ)` and `Q_i = q_i sqrt(λ)` for these leading `λ`, and zeros up to `columns`.
    pub(super) fn point(&self, values: &[f64], columns: usize) -> Iterate {
        let roots: Vec<f64> = values.iter().map(|value| value.sqrt()).collect();
        let inverses: Vec<f64> = roots.iter().map(|root| root.recip()).collect();
        Iterate {
            shared: self.sum.leading(&inverses, columns),
            weights: self.parts.iter().map(|part| part.weights.leading(&roots, columns)).collect(),
        }
    }

    fn segments(&mut self) -> impl Iterator<Item = &mut Segment> {
        let parts = self.parts.iter_mut().flat_map(|part| [&mut part.weights, &mut part.scores]);
        parts.chain([&mut self.sum])
    }
}
