//! What is said of a fit: its summary, its loadings, and warnings.

mod far_values;
mod few_rows;
pub(crate) mod fitted;
pub(crate) mod kept;
pub(crate) mod outcome;
pub(crate) mod result;
pub(crate) mod shortfall;
pub(crate) mod summary;
pub(crate) mod twins;
mod units;
pub(crate) mod warnings;
