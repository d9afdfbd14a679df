//! Nesterov's momentum on the `Q_i`, with `G` eliminated.
//!
//! For given weights the best `G` is the polar factor of `R = sum_i X_i Q_i`, and the cost is
//! `I K / 2 - |R|_* + sum_i 1/2 |X_i Q_i|² + h_i(Q_i)`. Any fixed `G` bounds that from above, so a
//! short enough step without momentum never raises it. [`Balance`] says what view weights and masks
//! change.

use std::sync::Arc;

use super::by_images::ByImages;
use super::by_scores::ByScores;
use super::descent::{Descent, Part, Trial};
use super::tracker::{Outcome, Tracker};
use crate::balance::Balance;
use crate::g_steps::GStep;
use crate::regularizers::penalty;
use crate::{Block, Error, Iterate, Result};

/// How often one step may be shortened.
const MAX_ATTEMPTS: usize = 200;

/// The state of the iteration.
pub(super) struct Momentum {
    descents: Vec<Descent>,
    balance: Balance,
    tracker: Box<dyn Tracker>,
    /// Steps since the momentum was last dropped; `None` before the first, which aims at the
    /// start's own `G`.
    streak: Option<usize>,
    cost: f64,
    residual: f64,
}

impl Momentum {
    pub(super) fn new(
        parts: &[Part<'_>],
        start: Iterate,
        balance: Balance,
        step: Option<Arc<dyn GStep>>,
    ) -> Self {
        let components = start.shared.columns();
        let (tracker, misfit): (Box<dyn Tracker>, f64) =
            if step.is_none() && ByImages::suits(parts, components) {
                let (tracker, misfit) = ByImages::new(parts, &start, balance.clone());
                (Box::new(tracker), misfit)
            } else {
                let (tracker, misfit) = ByScores::new(parts, &start, balance.clone(), step);
                (Box::new(tracker), misfit)
            };
        let each = parts.iter().zip(&start.weights);
        let penalties = balance.total(each.map(|(part, own)| penalty(part.regularizer, own)));
        let each = parts.iter().zip(start.weights);
        Self {
            descents: each.map(|(&part, weights)| Descent::new(part, weights)).collect(),
            balance,
            tracker,
            streak: None,
            cost: 0.5 * (parts.len() * components) as f64 + misfit + penalties,
            residual: f64::INFINITY,
        }
    }

    /// The objective at [`Self::point`].
    pub(super) fn cost(&self) -> f64 {
        self.cost
    }

    /// An estimate of the KKT residual, from the length of the last step.
    pub(super) fn residual(&self) -> f64 {
        self.residual
    }

    /// How many features each view uses.
    pub(super) fn supports(&self) -> impl Iterator<Item = usize> {
        self.descents.iter().map(|descent| descent.support)
    }

    /// The best `G`, and the weights.
    pub(super) fn point(&mut self, parts: &[Part<'_>]) -> Result<(&Block, Vec<&Block>)> {
        let shared = self.tracker.shared(&self.descents, parts)?;
        Ok((shared, self.descents.iter().map(|descent| &descent.weights.now).collect()))
    }

    /// Takes a step that does not raise the cost beyond round-off.
    pub(super) fn step(&mut self, parts: &[Part<'_>]) -> Result<()> {
        let size = (parts.len() * self.descents[0].weights.now.columns()) as f64;
        for _ in 0..MAX_ATTEMPTS {
            let streak = self.streak.unwrap_or(0);
            let momentum = streak as f64 / (streak as f64 + 3.0);
            if self.streak.is_some() {
                self.tracker.aim(&mut self.descents, parts, momentum)?;
            }
            let Outcome { trials, aligned } =
                self.tracker.try_step(&mut self.descents, parts, momentum)?;
            let total = |of: fn(&Trial) -> f64| self.balance.total(trials.iter().map(of));
            let cost = 0.5 * size - aligned + total(|trial| trial.cost);

            let sure = streak == 0 && !trials.iter().any(|trial| trial.overshot);
            if cost <= self.cost + 1e-14 * size || (sure && cost.is_finite()) {
                self.descents.iter_mut().for_each(|descent| descent.weights.advance());
                let moved = self.tracker.accept();
                self.streak = Some(if total(|trial| trial.uphill) > 0.0 { 0 } else { streak + 1 });
                self.cost = cost;
                let squares = total(|trial| trial.residual) + parts.len() as f64 * moved;
                self.residual = (squares / size).sqrt();
                return Ok(());
            }
            self.streak = self.streak.map(|_| 0);
            self.tracker.reject();
        }
        Err(Error::NoConvergence("the search for a step size"))
    }
}
