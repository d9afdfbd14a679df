//! A [`Tracker`] that keeps each `X_i Q_i`, their sum `R`, and `G`.
//!
//! A problem's own step on `G` only improves `G`, which is then carried from step to step.

use std::sync::Arc;

use rayon::prelude::*;

use super::descent::{Descent, Gradient, Part, step_products};
use super::history::History;
use super::tracker::{Outcome, Tracker};
use crate::balance::Balance;
use crate::g_steps::{GStep, alignment};
use crate::kernels::{dot, subtract};
use crate::solvers::g_update::{GUpdate, Target};
use crate::{Block, Iterate, Result};

pub(super) struct ByScores {
    scores: Vec<History>,
    balance: Balance,
    sum: History,
    /// The `G` that the next step aims at.
    shared: Block,
    g_step: GUpdate,
    /// The problem's own step on `G`, and the `G` that goes with the weights.
    carried: Option<(Arc<dyn GStep>, Block)>,
}

impl ByScores {
    /// Also returns the start's `sum_i w_i/2 |X_i Q_i|² - trace(G'R) + r(G)`.
    pub(super) fn new(
        parts: &[Part<'_>],
        start: &Iterate,
        balance: Balance,
        step: Option<Arc<dyn GStep>>,
    ) -> (Self, f64) {
        let project = |(part, weights): (&Part<'_>, &Block)| part.view.forward().times(weights);
        let scores = Vec::from_iter(parts.iter().zip(&start.weights).map(project));
        let shared = start.shared.clone();
        let mut sum = Block::zeros(shared.rows(), shared.columns());
        balance.combine(&mut sum, &Vec::from_iter(&scores));
        let cost = balance.total(scores.iter().map(|own| 0.5 * own.squared_norm()))
            - dot(sum.as_slice(), balance.shrunk(&shared).as_slice())
            + step.as_ref().map_or(0.0, |step| step.value(&shared));
        let tracker = Self {
            scores: scores.into_iter().map(History::new).collect(),
            g_step: GUpdate::new(balance.clone(), step.clone(), 1.0, &shared),
            carried: step.map(|step| (step, shared.clone())),
            balance,
            sum: History::new(sum),
            shared,
        };
        (tracker, cost)
    }

    fn align(&mut self) -> Result<f64> {
        let Some((step, _)) = &self.carried else { return self.g_step.alignment(&self.sum.next) };
        self.g_step.solve(Target::Whole(&self.sum.next), &mut self.shared)?;
        Ok(alignment(&self.shared, &self.sum.next) - step.value(&self.shared))
    }
}

impl Tracker for ByScores {
    fn aim(&mut self, _: &mut [Descent], _: &[Part<'_>], momentum: f64) -> Result<()> {
        self.sum.extrapolate(momentum, None);
        self.g_step.solve(Target::Whole(&self.sum.next), &mut self.shared)
    }

    fn try_step(
        &mut self,
        descents: &mut [Descent],
        parts: &[Part<'_>],
        momentum: f64,
    ) -> Result<Outcome> {
        let try_one = |((descent, scores), &part): ((&mut Descent, &mut History), &Part<'_>)| {
            scores.extrapolate(momentum, Some(&self.shared));
            let gradient = Gradient::Product(part.view.adjoint(), &scores.next);
            let proposal = descent.propose(part, gradient, momentum);

            let History { last, now, next } = scores;
            let [energy, moved] =
                part.view.forward().apply_then(&descent.weights.next, next, |first, tile| {
                    let (now, last) = (now.beside(first, tile), last.beside(first, tile));
                    [dot(tile, tile), step_products(tile, now, last, momentum)[0]]
                });
            descent.weigh(&proposal, energy, moved)
        };
        let trials =
            descents.par_iter_mut().zip(&mut self.scores).zip(parts).map(try_one).collect();
        let scores = Vec::from_iter(self.scores.iter().map(|own| &own.next));
        self.balance.combine(&mut self.sum.next, &scores);
        Ok(Outcome { trials, aligned: self.align()? })
    }

    fn accept(&mut self) -> f64 {
        self.scores.iter_mut().for_each(History::advance);
        self.sum.advance();
        let Some((_, kept)) = &mut self.carried else { return 0.0 };
        let moved = subtract(kept.as_mut_slice(), self.shared.as_slice());
        kept.as_mut_slice().copy_from_slice(self.shared.as_slice());
        moved
    }

    fn reject(&mut self) {
        if let Some((_, kept)) = &self.carried {
            self.shared.as_mut_slice().copy_from_slice(kept.as_slice());
        }
    }

    fn shared(&mut self, _: &[Descent], _: &[Part<'_>]) -> Result<&Block> {
        if self.carried.is_none() {
            self.g_step.solve(Target::Whole(&self.sum.now), &mut self.shared)?;
        }
        Ok(&self.shared)
    }
}
