//! What is said of a fit: its components in order, their statistics, and warnings.

pub(crate) mod agreement;
pub(crate) mod components;
pub(crate) mod loadings;
pub(crate) mod result;
pub(crate) mod statistics;
pub(crate) mod summary;
pub(crate) mod twins;
pub(crate) mod warnings;
