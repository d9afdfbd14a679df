//! `B = P (D - X'X / σ)` in single precision, with a shift `σ` for each column that is near its `λ`.
//!
//! `P` is one over the diagonal of `D`, and in each view over the largest eigenvalue that this
//! leaves `D`. So the eigenvalues of `B` lie in `[0, 1]`, or a little below for the pairs above `σ`.

use rayon::prelude::*;

use crate::balance::Balance;
use crate::kernels::{LANES, Line, Single, Strip, vectorized};
use crate::linalg::Lanczos;
use crate::{Block, Result, Team, View};

/// The margin on an estimate of a largest eigenvalue, which is never too high.
const MARGIN: f64 = 1.05;

/// The largest ratio of two features' `|x|² + μ` in a view that single precision has the range for.
const RANGE: f64 = 1e24;

/// One view, in units that make its longest feature about 1.
pub(super) struct Part<'a> {
    forward: Single<'a>,
    adjoint: Single<'a>,
    /// What the view is multiplied by.
    pub scale: f64,
    ridge: f32,
    /// The largest eigenvalue of `D` over its diagonal.
    pub highest: f64,
    /// `P`.
    pub factors: Vec<f32>,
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
            forward: Single::new(view.forward(), least.sqrt()),
            adjoint: Single::new(view.adjoint(), least.sqrt()),
            scale: least.sqrt(),
            ridge: (ridge * least) as f32,
            highest,
            factors: inverses.iter().map(|inverse| (inverse / least / highest) as f32).collect(),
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
    /// Each view's scores, less the weighted sum of all over the shift.
    misfits: Vec<Strip>,
}

impl<'a> Shifted<'a> {
    pub(super) fn new(parts: Vec<Part<'a>>, balance: Balance, rows: usize) -> Self {
        let square = |factors: Vec<f64>| factors.iter().map(|x| (x * x) as f32).collect();
        let stretches = balance.stretches().map(square);
        let misfits = parts.iter().map(|_| Strip::zeros(rows)).collect();
        Self { parts, balance, stretches, misfits }
    }

    /// Calls `finish(view, row, that row of B input, that row of out)` on each row of each view.
    /// Each column has a shift of its own.
    pub(super) fn apply(
        &mut self,
        inverse_shifts: &Line,
        input: &[Strip],
        out: &mut [Strip],
        finish: impl Fn(usize, usize, Line, &mut Line) + Sync,
    ) {
        self.find_misfits(inverse_shifts, input);
        out.par_iter_mut().enumerate().for_each(|(at, out)| {
            let (Part { adjoint, ridge, factors, .. }, input) =
                (&self.parts[at], input[at].lines());
            // The sum is not masked, but a view is zero in the rows that it lacks.
            adjoint.times(&self.misfits[at]).write(
                out,
                #[inline(always)]
                |row, mut product, out| {
                    for (product, own) in product.iter_mut().zip(&input[row]) {
                        *product = factors[row] * (*product + ridge * own);
                    }
                    finish(at, row, product, out);
                },
            );
        });
    }

    /// It takes all views on one band of rows, while those are in cache. A team adds up its sums
    /// once, so it has one band.
    fn find_misfits(&mut self, inverse_shifts: &Line, input: &[Strip]) {
        let Self { parts, balance, stretches, misfits } = self;
        let each = parts.par_iter().zip(input);
        let products: Vec<_> = each.map(|(part, input)| part.forward.times(input)).collect();
        let (rows, is_alone) = (misfits[0].lines().len(), balance.team().size() == 1);
        let height = if is_alone { rows.div_ceil(16).clamp(64, 2048) } else { rows };
        let mut bands: Vec<Vec<&mut [Line]>> = Vec::new();
        bands.resize_with(rows.div_ceil(height), Vec::new);
        for misfit in misfits {
            let pieces = misfit.lines_mut().chunks_mut(height);
            bands.iter_mut().zip(pieces).for_each(|(band, piece)| band.push(piece));
        }
        bands.into_par_iter().enumerate().for_each(|(at, mut band)| {
            let (first, mut sums) = (at * height, vec![[0.0; LANES]; band[0].len()]);
            band.par_iter_mut().zip(&products).for_each(|(scores, product)| {
                product.write_rows(
                    first,
                    scores,
                    #[inline(always)]
                    |_, product, out| *out = product,
                );
            });
            for (scores, &weight) in band.iter().zip(balance.weights()) {
                add_scaled(&mut sums, [weight as f32; LANES], scores);
            }
            if !is_alone {
                add_across(balance.team(), &mut sums);
            }
            for (sum, stretch) in
                sums.iter_mut().zip(stretches.iter().flat_map(|all| &all[first..]))
            {
                *sum = sum.map(|value| stretch * value);
            }
            for scores in band {
                add_scaled(scores, inverse_shifts.map(|inverse| -inverse), &sums);
            }
        });
    }
}

/// Adds up the `sums` of all members of a `team`.
fn add_across(team: &Team, sums: &mut [Line]) {
    let own = sums.as_flattened_mut();
    let mut all: Vec<f64> = own.iter().map(|&value| value.into()).collect();
    team.sum(&mut all);
    own.iter_mut().zip(all).for_each(|(value, sum)| *value = sum as f32);
}

/// `sums += terms`, with each column of those times its factor.
fn add_scaled(sums: &mut [Line], factors: Line, terms: &[Line]) {
    vectorized(
        #[inline(always)]
        || {
            for (sum, term) in sums.iter_mut().zip(terms) {
                for (sum, (factor, term)) in sum.iter_mut().zip(factors.iter().zip(term)) {
                    *sum += factor * term;
                }
            }
        },
    );
}
