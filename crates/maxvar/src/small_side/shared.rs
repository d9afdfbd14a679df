//! Gram matrices that serve a fit, its folds and its test against chance.

use std::sync::OnceLock;

use super::grams::Grams;
use crate::Problem;

/// The [`Grams`] of some views, which the first fit that needs them forms for all others.
#[derive(Default)]
pub struct SharedGrams(OnceLock<Grams>);

impl SharedGrams {
    /// Those of `problem`, which has these views.
    pub fn of(&self, problem: &Problem<'_>) -> &Grams {
        self.0.get().unwrap_or_else(|| {
            // Outside the lock, since a thread that waits for a product takes up other work.
            let grams = Grams::new(problem);
            self.0.get_or_init(|| grams)
        })
    }

    /// Whether any fit has needed them.
    pub fn are_formed(&self) -> bool {
        self.0.get().is_some()
    }
}

impl From<Grams> for SharedGrams {
    fn from(grams: Grams) -> Self {
        Self(grams.into())
    }
}
