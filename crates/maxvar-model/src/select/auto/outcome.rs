//! An outcome joins the fit as a further view, which counts as much as all the others together. `K`
//! is one less than the number of classes, or 1 for numbers. The folds are stratified, and choose
//! by balanced accuracy or R².
//!
//! A row without an outcome stays in the other views, and helps to find their weights. If a share
//! `f` of the rows have one, it counts `1/f²`, `1/f` or 1 times as much again, as the folds choose.
//! The less it counts, the more the fit follows what the views share on all rows.

use super::{STEPS, Search, Tried, is_clearly_better};
use crate::common::Result;

impl Search<'_, '_> {
    /// Chooses the plan's `outcome_power`. The folds may have `tried` the highest already.
    pub(super) fn outcome_power(&mut self, tried: Option<Tried>) -> Result<i32> {
        let mut leader = tried.map_or_else(|| self.run(&STEPS), Ok)?;
        let mut winner = self.plan.outcome_power;
        for power in (0..winner).rev() {
            self.plan.outcome_power = power;
            let tried = self.run(&STEPS)?;
            if is_clearly_better(&tried, &leader) {
                (winner, leader) = (power, tried);
            }
        }
        self.plan.outcome_power = winner;
        let share = ["much", "some", "little"][winner as usize];
        self.reasons.push(format!(
            "The rows without an outcome have {share} say in the fit, as the {} suggests.",
            self.measure()
        ));
        Ok(winner)
    }
}
