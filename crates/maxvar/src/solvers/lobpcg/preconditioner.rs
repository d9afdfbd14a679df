//! When the [`Polynomial`] is worth its passes, and at what degree.
//!
//! It all follows from sizes and from the iterates, never from a clock, so a run can be repeated,
//! and the members of a team agree.
//!
//! The polynomial is not used where `D` may have a condition number above 1e10. The diagonal also
//! takes its place if a view's columns differ in length by over 1e12, or if a direction comes out
//! unusable.

use std::ops::Range;

use super::costs::passes_per_iteration;
use super::pencil::Pencil;
use super::polynomial::{Polynomial, Profile};
use super::shifted::{Part, Shifted};
use crate::kernels::LANES;
use crate::{Problem, Result};

/// The iterations on the diagonal alone. Their pace shows whether more is needed.
const TRIAL: usize = 4;

/// The polynomial is set up when more iterations than this remain at that pace.
const PATIENCE: f64 = 25.0;

/// The most passes that the work of an iteration can be worth.
const MAX_WORTH: f64 = 6.0;

/// Above this limit on the degree, passes are so cheap that the polynomial is set up at once. Its
/// first degree is twice [`START`]. Only a [`THOROUGH`] one gets there.
const CHEAP: usize = 48;
const START: usize = 4;

/// How far a polynomial goes.
#[derive(Clone, Copy)]
struct Effort {
    /// The degree, over the one that just reaches the last step.
    reach: f64,
    /// The lowest eigenvalue that it aims at, times the square of its degree. A larger one solves
    /// for less of the spectrum, and more exactly.
    edge: f64,
    /// The most that it may cost, over the other work of an iteration.
    budget: f64,
    /// The least shift, over the largest Ritz value. At 1, all pairs have the same shift.
    least_shift: f64,
}

const USUAL: Effort = Effort { reach: 1.5, edge: 0.5, budget: 8.0, least_shift: 1.0 };

/// That for a lean pencil of several strips, whose dense work is so dear that fewer iterations are
/// worth more passes. On one strip it gains nothing, and on long rows of counts it is slower.
const THOROUGH: Effort = Effort { reach: 2.0, edge: 3.0, budget: 16.0, least_shift: 1e-3 };

/// The most that a polynomial may magnify a pair above its shift, as a power of `e²`.
const GROWTH: f64 = 3.5;

/// Where the search stands.
pub(super) struct Position<'a> {
    /// The pairs that the fresh directions belong to, and their residuals.
    pub open: &'a [usize],
    pub norms: &'a [f64],
    /// The Ritz values, largest first.
    pub values: &'a [f64],
    /// `q'X'X q` for each kept direction of the last step. They follow the Ritz vectors.
    pub steps: &'a [f64],
}

enum State<'a> {
    /// With the residual of each iteration so far.
    Waiting(Vec<f64>),
    Working {
        polynomial: Box<Polynomial<'a>>,
        degree: usize,
    },
    /// The diagonal, in double precision, for good.
    Diagonal,
}

pub(super) struct Preconditioner<'a> {
    problem: &'a Problem<'a>,
    state: State<'a>,
    /// The degree beyond which an iteration's other work no longer matters.
    limit: usize,
    effort: Effort,
}

impl<'a> Preconditioner<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, width: usize, is_lean: bool) -> Self {
        let effort = if is_lean && width > LANES { THOROUGH } else { USUAL };
        let worth = passes_per_iteration(problem, width, is_lean);
        let limit = worth.map_or(1, |worth| (effort.budget * worth.min(MAX_WORTH)) as usize);
        let state = if limit > 1 { State::Waiting(Vec::new()) } else { State::Diagonal };
        Self { problem, state, limit, effort }
    }

    /// Takes note of an iteration's `residual`, on the way to `tolerance`.
    pub(super) fn note(
        &mut self,
        pencil: &Pencil<'a>,
        residual: f64,
        tolerance: f64,
    ) -> Result<()> {
        let State::Waiting(residuals) = &mut self.state else { return Ok(()) };
        residuals.push(residual);
        let is_slow = |earlier: usize| {
            let pace = (residuals[earlier] / residual).ln() / TRIAL as f64;
            pace * PATIENCE < (residual / tolerance).ln()
        };
        let is_cheap = self.limit > CHEAP;
        if !is_cheap && !residuals.len().checked_sub(TRIAL + 1).is_some_and(is_slow) {
            return Ok(());
        }
        let views = self.problem.views().iter().zip(self.problem.ridges("lobpcg")?);
        let part = |((view, ridge), inverses)| Part::new(view, ridge, inverses);
        let parts: Option<Vec<_>> =
            views.zip(pencil.inverse_diagonals()).map(part).collect::<Result<_>>()?;
        let is_refused = self.problem.team().any(parts.is_none());
        self.state = match parts.filter(|_| !is_refused) {
            Some(parts) => {
                let operator =
                    Shifted::new(parts, self.problem.balance().clone(), self.problem.rows());
                State::Working {
                    polynomial: Box::new(Polynomial::new(operator)),
                    degree: if is_cheap { START } else { 1 },
                }
            }
            None => State::Diagonal,
        };
        Ok(())
    }

    /// Improves the fresh directions of `pencil`, if there is a polynomial.
    ///
    /// Each pair is shifted by its own Ritz value, or by the least shift. A strip's degree reaches
    /// down to where the last step lay in the shifted operator's spectrum, since that is what is
    /// left to solve for. It at most doubles while the Ritz values catch up.
    pub(super) fn apply(&mut self, pencil: &mut Pencil<'a>, position: &Position<'_>) {
        let State::Working { polynomial, degree } = &mut self.state else { return };
        let Position { open, norms, values, steps } = *position;
        let Some(&least) = values.last() else { return };
        let length = |columns: Range<usize>| {
            let each =
                pencil.diagonal_energies(columns.clone()).into_iter().zip(polynomial.highest());
            let total =
                self.problem.balance().total(each.map(|(energy, highest)| energy * highest));
            total / columns.len() as f64
        };
        let count = values.len();
        let own_length = length(0..count);
        let (step_length, step_value) = match steps.len() {
            0 => (own_length, least),
            some => (length(count..count + some), steps.iter().sum::<f64>() / some as f64),
        };
        let last_wanted = values[self.problem.components().min(count) - 1];
        let most = self.limit.min(2 * *degree);
        let mut directions = pencil.fresh_weights();
        *degree = 1;
        for (at, (open, norms)) in open.chunks(LANES).zip(norms.chunks(LANES)).enumerate() {
            let shift = |&pair: &usize| values[pair].max(self.effort.least_shift * values[0]);
            let shifts = Vec::from_iter(open.iter().map(shift));
            let last = shifts[shifts.len() - 1];
            // In the shifted spectrum: the last step, and how far the first pair is below zero.
            let step = (1.0 - step_value / last.max(last_wanted)).max(0.0) / step_length;
            let depth = (values[0] / last - 1.0) / own_length;
            let wanted = (self.effort.reach / step.sqrt()).min(GROWTH / depth.sqrt());
            let own = (wanted as usize).clamp(1, most);
            *degree = own.max(*degree);
            let profile = Profile { degree: own, lowest: self.effort.edge / (own * own) as f64 };
            if own > 1 && !polynomial.apply(&mut directions, at * LANES, norms, &shifts, profile) {
                self.state = State::Diagonal;
                return;
            }
        }
    }
}
