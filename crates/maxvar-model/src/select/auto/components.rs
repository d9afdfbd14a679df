//! `K` is the number of components before the first whose held-out correlation is no better than
//! chance. It is counted at the one of the four weights where their squared correlations have the
//! largest sum.
//!
//! Ten components are tried first. While all of them agree, the search goes on to 30 and then to
//! its limit of 100. `K` is at most the width of the second widest view, and half of a fold's
//! fitted rows. If none agrees, `K` is 1, and the verdict on that fit says whether anything is
//! shared.

use super::{STEPS, Search, Tried};
use crate::common::{Message, Result, message};
use crate::select::deal::deal;

/// The components that are tried first, and then for as long as all of them agree.
pub(super) const FIRST_COMPONENTS: usize = 10;
const MORE_COMPONENTS: usize = 30;
pub(super) const MOST_COMPONENTS: usize = 100;

impl Search<'_, '_> {
    /// Two views must carry a component for it to be shared, and each fold must have room for it.
    pub(super) fn most_components(&self, widths: &[usize]) -> usize {
        let mut widths = widths.to_vec();
        widths.sort_unstable();
        let places = deal(self.views, self.folds, self.plan.seed);
        let fitted = |fold| places.iter().filter(|&&place| place != fold).count();
        let rows = (0..self.folds).map(fitted).min().unwrap_or(0);
        widths[widths.len() - 2].min(rows / 2).clamp(1, MOST_COMPONENTS)
    }

    /// The components before the first that is no better than chance, up to `limit`.
    pub(super) fn components(&mut self, tried: Option<Tried>, limit: usize) -> Result<usize> {
        let Tried { step, by_component: mut found, .. } =
            tried.map_or_else(|| self.run(&STEPS), Ok)?;
        for next in [MORE_COMPONENTS, MOST_COMPONENTS].map(|next| next.min(limit)) {
            let passed = found.beyond_chance();
            if passed < self.plan.components || passed >= next {
                break;
            }
            self.plan.components = next;
            let more = self.run(&[step])?.by_component;
            if more.beyond_chance() >= passed {
                found = more;
            }
        }
        let (count, levels) = (found.beyond_chance().min(limit), found.chance());
        let next = match found.values.get(count).filter(|_| count < limit) {
            Some(value) => Message::from(format!(
                "In the search, component {} reached {value:.2}, and chance {:.2}",
                count + 1,
                levels[count]
            )),
            None if count == MOST_COMPONENTS => message!(
                "The search ended at its limit of {}; <components> with <auto=true> can ask for more",
                MOST_COMPONENTS
            ),
            None => message!("No more were tried; <components> with <auto=true> can ask for more"),
        };
        let next = next.words(self.plan.context.spelling);
        self.reasons.push(match count {
            0 => format!("No component passes its level on held-out rows. {next}."),
            _ => format!(
                "K = {count}: that many components agree on held-out rows beyond chance. {next}."
            ),
        });
        Ok(count)
    }
}
