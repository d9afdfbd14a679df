//! When the [`Polynomial`] is worth its passes, and at what degree.
//!
//! It all follows from sizes and from the iterates, never from a clock, so a run can be repeated,
//! and the members of a team agree.

use super::pencil::Pencil;
use super::polynomial::Polynomial;
use super::shifted::{Part, Shifted};
use crate::{Problem, Result};

/// The iterations on the diagonal alone. Their pace shows whether more is needed.
const TRIAL: usize = 4;

/// The polynomial is set up when more iterations than this remain at that pace.
const PATIENCE: f64 = 25.0;

/// The degree, over the one that just reaches the last step. From 1 to 2 the time hardly changes.
const REACH: f64 = 1.5;

const MAX_DEGREE: usize = 48;

/// Where the search stands.
pub(super) struct Position<'a> {
    /// The residuals of the fresh directions.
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
}

impl<'a> Preconditioner<'a> {
    pub(super) fn new(problem: &'a Problem<'a>, width: usize) -> Self {
        let limit = degree_limit(problem, width);
        let state = if limit > 1 { State::Waiting(Vec::new()) } else { State::Diagonal };
        Self { problem, state, limit }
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
        let Some(earlier) = residuals.len().checked_sub(TRIAL + 1) else { return Ok(()) };
        let pace = (residuals[earlier] / residual).ln() / TRIAL as f64;
        if pace * PATIENCE >= (residual / tolerance).ln() {
            return Ok(());
        }
        let views = self.problem.views().iter().zip(self.problem.ridges("lobpcg")?);
        let part = |((view, ridge), inverses)| Part::new(view, ridge, inverses);
        let parts: Option<Vec<_>> =
            views.zip(pencil.inverse_diagonals()).map(part).collect::<Result<_>>()?;
        let is_refused = self.problem.team().any(parts.is_none());
        self.state = match parts.filter(|_| !is_refused) {
            Some(parts) => {
                let operator = Shifted::new(parts, self.problem.balance().clone());
                State::Working { polynomial: Box::new(Polynomial::new(operator)), degree: 1 }
            }
            None => State::Diagonal,
        };
        Ok(())
    }

    /// Improves the fresh directions of `pencil`, if there is a polynomial.
    ///
    /// The degree reaches down to where the last step lay in the shifted operator's spectrum, since
    /// that is what is left to solve for. It at most doubles, while the shift, which is the largest Ritz
    /// value, catches up.
    pub(super) fn apply(&mut self, pencil: &mut Pencil<'a>, position: &Position<'_>) {
        let State::Working { polynomial, degree } = &mut self.state else { return };
        let Some(&shift) = position.values.first() else { return };
        let steps = position.values.len()..position.values.len() + position.steps.len();
        let lengths = pencil.diagonal_energies(steps).zip(polynomial.highest());
        let length =
            self.problem.balance().total(lengths.map(|(energy, highest)| energy * highest));
        let height: f64 = position.steps.iter().map(|value| (1.0 - value / shift).max(0.0)).sum();
        let wanted = REACH * (length / height).sqrt();
        *degree = (wanted as usize).clamp(1, self.limit.min(2 * *degree));
        if *degree > 1
            && !polynomial.apply(&mut pencil.fresh_weights(), position.norms, shift, *degree)
        {
            self.state = State::Diagonal;
        }
    }
}

/// From measured times, in units of one sparse entry times 16 columns in single precision.
fn degree_limit(problem: &Problem<'_>, width: usize) -> usize {
    let (mut pass, mut iteration, mut features) = (0.0, 0.0, 0.0);
    for shape in problem.shapes() {
        let sides = shape.rows as f64 + shape.columns as f64;
        let dense = 0.5 * shape.rows as f64 * shape.columns as f64;
        let (single, double) =
            shape.nonzeros.map_or((dense, dense), |count| (count as f64, 2.0 * count as f64));
        let columns = width as f64 / 16.0;
        pass += columns.ceil() * (2.0 * single + 6.0 * sides);
        iteration += columns * (2.0 * double + 130.0 * columns * sides);
        features += shape.columns as f64;
    }
    let [pass, iteration, features] =
        [pass, iteration, features].map(|own| problem.team().total(own));
    // In a small space the search ends by filling it, and must then tell round-off from directions.
    if features < 30.0 * width as f64 || iteration < 1.3 * pass {
        return 1;
    }
    ((8.0 * iteration / pass) as usize).min(MAX_DEGREE)
}
