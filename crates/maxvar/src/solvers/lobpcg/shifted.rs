//! `B = P (D - X'X / σ)` in single precision, for a shift `σ` near the largest `λ`.
//!
//! `P` is one over the diagonal of `D`, and in each view over the largest eigenvalue that this
//! leaves `D`. So the eigenvalues of `B` lie in `[0, 1]`, or a little below while `σ` is too low.

use crate::balance::Balance;
use crate::kernels::{LANES, Line, Strip};
use crate::linalg::Lanczos;
use crate::{Block, Result, View};

/// The margin on an estimate of a largest eigenvalue, which is never too high.
const MARGIN: f64 = 1.05;

/// The largest ratio of two features' `|x|² + μ` in a view that single precision has the range for.
const RANGE: f64 = 1e24;

/// One view, in units that make its longest feature about 1.
pub(super) struct Part<'a> {
    view: &'a View,
    /// What the view is multiplied by.
    pub scale: f64,
    ridge: f32,
    /// The largest eigenvalue of `D` over its diagonal.
    pub highest: f64,
    /// `P`.
    pub factors: Vec<f32>,
    scores: Strip,
}

impl<'a> Part<'a> {
    /// `None` if single precision cannot hold the view. `inverses` is one over the diagonal of `D`.
    pub(super) fn new(view: &'a View, ridge: f64, inverses: &[f64]) -> Result<Option<Self>> {
        let used = || inverses.iter().copied().filter(|&inverse| inverse > 0.0);
        let least = used().reduce(f64::min).unwrap_or(1.0);
        if used().any(|inverse| inverse > RANGE * least) {
            return Ok(None);
        }
        let highest = MARGIN * highest_eigenvalue(view, ridge, inverses)?.max(1.0);
        Ok(Some(Self {
            view,
            scale: least.sqrt(),
            ridge: (ridge * least) as f32,
            highest,
            factors: inverses.iter().map(|inverse| (inverse / least / highest) as f32).collect(),
            scores: Strip::zeros(view.rows()),
        }))
    }
}

fn highest_eigenvalue(view: &View, ridge: f64, inverses: &[f64]) -> Result<f64> {
    let roots: Vec<f64> = inverses.iter().map(|inverse| inverse.sqrt()).collect();
    let mut product = |input: &Block, out: &mut Block| {
        let width = input.columns();
        let scaled = Block::from_fn(roots.len(), width, |r, c| roots[r] * input.row(r)[c]);
        view.adjoint().apply_then(&view.forward().times(&scaled), out, |first, tile| {
            for (row, values) in (first..).zip(tile.chunks_exact_mut(width)) {
                let pairs = values.iter_mut().zip(scaled.row(row));
                pairs.for_each(|(value, own)| *value = roots[row] * (*value + ridge * own));
            }
            []
        });
    };
    Ok(Lanczos::new(roots.len(), 1).solve(&mut product, MARGIN - 1.0)?.values[0])
}

pub(super) struct Shifted<'a> {
    pub parts: Vec<Part<'a>>,
    pub balance: Balance,
    /// With masks, the square of the factor by which [`Balance`] stretches each row.
    stretches: Option<Vec<f32>>,
    /// The weighted sum of the views' scores.
    sum: Strip,
}

impl<'a> Shifted<'a> {
    pub(super) fn new(parts: Vec<Part<'a>>, balance: Balance) -> Self {
        let square = |factors: Vec<f64>| factors.iter().map(|x| (x * x) as f32).collect();
        let (stretches, sum) =
            (balance.stretches().map(square), Strip::zeros(parts[0].view.rows()));
        Self { parts, balance, stretches, sum }
    }

    /// Calls `finish(view, row, that row of B input, that row of out)` on each row of each view.
    pub(super) fn apply(
        &mut self,
        shift: f64,
        input: &[Strip],
        out: &mut [Strip],
        finish: impl Fn(usize, usize, Line, &mut Line) + Sync,
    ) {
        for (Part { view, scale, scores, .. }, input) in self.parts.iter_mut().zip(input) {
            view.forward().apply_single(*scale, input, scores, |_, product, out| *out = product);
        }
        self.add_scores(shift);
        let sum = self.sum.lines();
        for (at, (part, out)) in self.parts.iter_mut().zip(out).enumerate() {
            let Part { view, scale, ridge, factors, scores, .. } = part;
            // The sum is not masked, but a view is zero in the rows that it lacks.
            scores.update(
                #[inline(always)]
                |row, own| *own = std::array::from_fn(|lane| own[lane] - sum[row][lane]),
            );
            let input = input[at].lines();
            view.adjoint().apply_single(
                *scale,
                scores,
                out,
                #[inline(always)]
                |row, product, out| {
                    let (factor, own) = (factors[row], input[row]);
                    let entry = |lane: usize| factor * (product[lane] + *ridge * own[lane]);
                    finish(at, row, std::array::from_fn(entry), out);
                },
            );
        }
    }

    fn add_scores(&mut self, shift: f64) {
        let views = self.parts.iter().zip(self.balance.weights());
        let views: Vec<(&[Line], f32)> =
            views.map(|(part, weight)| (part.scores.lines(), (weight / shift) as f32)).collect();
        self.sum.update(
            #[inline(always)]
            |row, out| {
                let stretch = self.stretches.as_ref().map_or(1.0, |factors| factors[row]);
                let mut sum = [0.0; LANES];
                for (scores, weight) in &views {
                    let (scores, factor) = (scores[row], stretch * weight);
                    sum = std::array::from_fn(|lane| sum[lane] + factor * scores[lane]);
                }
                *out = sum;
            },
        );
        if self.balance.team().size() > 1 {
            let own = self.sum.lines_mut().as_flattened_mut();
            let mut sums: Vec<f64> = own.iter().map(|&value| value.into()).collect();
            self.balance.team().sum(&mut sums);
            own.iter_mut().zip(sums).for_each(|(value, sum)| *value = sum as f32);
        }
    }
}
