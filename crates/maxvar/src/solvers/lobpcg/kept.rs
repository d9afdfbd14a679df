//! [`Products`] from scores that are kept up to date.
//!
//! Each vector `q` is kept with its scores `X_i q_i` and their sum `s`. Then `q'X'X q = |s|²` and
//! `q'D q = sum_i |X_i q_i|² + μ_i |q_i|²`, and a residual takes one product with each `X_i'`.
//! With view weights both sums over views are weighted, and with masks `s` is stretched as in
//! [`Balance::combine`].

use faer::Mat;
use rayon::prelude::*;

use super::part::{Grams, Part, Products};
use super::residual::Run;
use super::segment::Segment;
use crate::balance::Balance;
use crate::kernels::for_tiles;
use crate::{Block, Problem};

pub(super) struct Kept {
    scores: Vec<Segment>,
    sum: Segment,
    balance: Balance,
}

impl Kept {
    pub(super) fn new(problem: &Problem<'_>, width: usize) -> Self {
        let segment = || Segment::new(problem.rows(), width);
        let scores = problem.views().iter().map(|_| segment()).collect();
        Self { scores, sum: segment(), balance: problem.balance().clone() }
    }

    /// Scores this `block` of the weights, and takes the `gram` of each segment.
    fn grams(
        &mut self,
        parts: &mut [Part<'_>],
        block: fn(&mut Segment) -> &mut Block,
        gram: impl Fn(&mut Segment) -> Mat<f64> + Sync,
    ) -> Grams {
        let width = block(&mut parts[0].weights).columns();
        let each = |(part, scores): (&mut Part<'_>, &mut Segment)| {
            block(scores).reshape(width);
            part.view.forward().apply(block(&mut part.weights), block(scores));
            let metric = gram(scores);
            if part.ridge > 0.0 { metric + part.ridge * gram(&mut part.weights) } else { metric }
        };
        let metrics: Vec<_> = parts.par_iter_mut().zip(&mut self.scores).map(each).collect();
        let scores = Vec::from_iter(self.scores.iter_mut().map(|own| &*block(own)));
        block(&mut self.sum).reshape(width);
        self.balance.combine(block(&mut self.sum), &scores);
        Grams { metric: self.balance.total_matrix(&metrics), coupling: gram(&mut self.sum) }
    }

    fn segments(&mut self) -> Vec<&mut Segment> {
        self.scores.iter_mut().chain([&mut self.sum]).collect()
    }
}

impl Products for Kept {
    fn residuals(
        &mut self,
        parts: &mut [Part<'_>],
        pairs: &[(usize, f64)],
        scale: f64,
    ) -> Vec<Vec<f64>> {
        let (width, runs) = (pairs.len(), Run::all(pairs));
        let sum = &*self.balance.stretched(&self.sum.kept);
        let each = |(part, scores): (&mut Part<'_>, &mut Segment)| {
            let Part { view, ridge, preconditioner, weights } = part;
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
                    run.precondition(tile, own, *ridge, scale, &mut squares);
                }
                squares
            })
        };
        parts.par_iter_mut().zip(&mut self.scores).map(each).collect()
    }

    fn fresh_grams(&mut self, parts: &mut [Part<'_>], used: usize) -> Grams {
        self.grams(parts, |segment| &mut segment.fresh, |segment| segment.fresh_gram(used))
    }

    fn kept_grams(&mut self, parts: &mut [Part<'_>], used: usize) -> Grams {
        self.segments().into_iter().for_each(|segment| segment.fresh.reshape(0));
        self.grams(parts, |segment| &mut segment.kept, |segment| segment.kept_gram(used))
    }

    fn mix_into_kept(&mut self, used: usize, mixing: &Block) {
        self.segments().into_par_iter().for_each(|segment| segment.mix_into_kept(used, mixing));
    }
}
