//! What is said of a fit: its summary, its loadings, and warnings.

pub(crate) mod fitted;
pub(crate) mod result;
pub(crate) mod summary;
pub(crate) mod twins;
pub(crate) mod warnings;
