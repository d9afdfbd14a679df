//! Feature maps: what is learnt from some rows of a view, and applied to any.

pub(crate) mod adjustment;
pub(crate) mod kernels;
pub(crate) mod preparer;
pub(crate) mod recipe;
pub(crate) mod scaling;
mod split;
pub(crate) mod steps;
