//! Fits to other rows than the real fit's: folds that choose a weight, and shuffles that test it.

pub(crate) mod folds;
pub(crate) mod path;
pub(crate) mod permute;
