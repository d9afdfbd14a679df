//! A fitted model, and what it does with new rows.

mod facts;
pub(crate) mod intercept;
mod known;
mod modalities;
pub(crate) mod model;
pub(crate) mod outcome;
pub(crate) mod predict;
mod score;
mod swaps;
