//! Statistics of scores and weights. They know nothing of tables or options.

pub(crate) mod agreement;
pub(crate) mod components;
pub(crate) mod loadings;
pub(crate) mod outcome;
pub(crate) mod partners;
pub(crate) mod rule;
pub(crate) mod statistics;
