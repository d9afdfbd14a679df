//! Nesterov's momentum on the `Q_i`, with `G` eliminated.
//!
//! For given weights the best `G` is the polar factor of `R = sum_i X_i Q_i`, and the cost is
//! `I K / 2 - |R|_* + sum_i 1/2 |X_i Q_i|² + h_i(Q_i)`. Any fixed `G` bounds that from above, so a
//! short enough step without momentum never raises it. [`Balance`] says what view weights and masks
//! change.
//!
//! A problem's own step on `G` only improves `G`, which is then carried from step to step.

use std::sync::Arc;

use rayon::prelude::*;

use super::descent::{Descent, Part, Trial};
use crate::balance::Balance;
use crate::g_steps::{GStep, alignment};
use crate::kernels::{for_tiles, subtract};
use crate::solvers::g_update::{GUpdate, Target};
use crate::{Block, Error, Iterate, Result};

/// How often one step may be shortened.
const MAX_ATTEMPTS: usize = 200;

/// The state of the iteration.
pub(super) struct Momentum {
    descents: Vec<Descent>,
    balance: Balance,
    /// `R`, now and before the last step.
    sums: [Block; 2],
    spare: Block,
    /// The `G` that the next step aims at.
    shared: Block,
    g_step: GUpdate,
    /// The problem's own step on `G`, and the `G` that goes with the weights.
    carried: Option<(Arc<dyn GStep>, Block)>,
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
        let Iterate { shared, weights } = start;
        let (descents, costs): (Vec<_>, Vec<f64>) =
            parts.iter().zip(weights).map(|(&part, weights)| Descent::new(part, weights)).unzip();
        let (rows, components) = (shared.rows(), shared.columns());
        let mut sum = Block::zeros(rows, components);
        balance.combine(&mut sum, &descents.iter().map(Descent::scores).collect::<Vec<_>>());
        let aligned = crate::kernels::dot(sum.as_slice(), balance.shrunk(&shared).as_slice());
        Self {
            cost: 0.5 * (parts.len() * components) as f64 - aligned
                + balance.total(costs.into_iter())
                + step.as_ref().map_or(0.0, |step| step.value(&shared)),
            descents,
            g_step: GUpdate::new(balance.clone(), step.clone(), 1.0, &shared),
            carried: step.map(|step| (step, shared.clone())),
            balance,
            sums: [sum, Block::zeros(rows, components)],
            spare: Block::zeros(rows, components),
            shared,
            streak: None,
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
    pub(super) fn point(&mut self) -> Result<(&Block, Vec<&Block>)> {
        if self.carried.is_none() {
            self.g_step.solve(Target::Whole(&self.sums[0]), &mut self.shared)?;
        }
        Ok((&self.shared, self.descents.iter().map(Descent::weights).collect()))
    }

    /// Takes a step that does not raise the cost beyond round-off.
    pub(super) fn step(&mut self, parts: &[Part<'_>]) -> Result<()> {
        let size = (parts.len() * self.shared.columns()) as f64;
        for _ in 0..MAX_ATTEMPTS {
            let streak = self.streak.unwrap_or(0);
            let momentum = streak as f64 / (streak as f64 + 3.0);
            if self.streak.is_some() {
                self.aim(momentum)?;
            }
            let each = self.descents.par_iter_mut().zip(parts);
            let trials: Vec<Trial> = each
                .map(|(descent, &part)| descent.try_step(part, &self.shared, momentum))
                .collect();
            let scores: Vec<&Block> = self.descents.iter().map(Descent::trial_scores).collect();
            self.balance.combine(&mut self.spare, &scores);
            let aligned = self.align()?;
            let total = |of: fn(&Trial) -> f64| self.balance.total(trials.iter().map(of));
            let cost = 0.5 * size - aligned + total(|trial| trial.cost);

            let sure = streak == 0 && !trials.iter().any(|trial| trial.overshot);
            if cost <= self.cost + 1e-14 * size || (sure && cost.is_finite()) {
                self.descents.iter_mut().for_each(Descent::accept);
                self.sums.swap(0, 1);
                std::mem::swap(&mut self.sums[0], &mut self.spare);
                self.streak = Some(if total(|trial| trial.uphill) > 0.0 { 0 } else { streak + 1 });
                self.cost = cost;
                let mut squares = total(|trial| trial.residual);
                if let Some((_, kept)) = &mut self.carried {
                    squares +=
                        parts.len() as f64 * subtract(kept.as_mut_slice(), self.shared.as_slice());
                    kept.as_mut_slice().copy_from_slice(self.shared.as_slice());
                }
                self.residual = (squares / size).sqrt();
                return Ok(());
            }
            self.streak = self.streak.map(|_| 0);
            if let Some((_, kept)) = &self.carried {
                self.shared.as_mut_slice().copy_from_slice(kept.as_slice());
            }
        }
        Err(Error::NoConvergence("the search for a step size"))
    }

    /// `trace(G'R) - r(G)` for the `R` of a trial, and the `G` that goes with it.
    fn align(&mut self) -> Result<f64> {
        let Some((step, _)) = &self.carried else { return self.g_step.alignment(&self.spare) };
        self.g_step.solve(Target::Whole(&self.spare), &mut self.shared)?;
        Ok(alignment(&self.shared, &self.spare) - step.value(&self.shared))
    }

    /// Sets `G` to the best for the extrapolated weights.
    fn aim(&mut self, momentum: f64) -> Result<()> {
        let [now, last] = &self.sums;
        for_tiles(&mut self.spare, |first, tile| {
            let old = now.beside(first, tile).iter().zip(last.beside(first, tile));
            tile.iter_mut()
                .zip(old)
                .for_each(|(out, (now, last))| *out = now + momentum * (now - last));
            []
        });
        self.g_step.solve(Target::Whole(&self.spare), &mut self.shared)
    }
}
