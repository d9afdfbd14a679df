//! The trials that a results folder holds: a JSON file each as they end, and `NAME.trials.csv`.

mod means;
pub(crate) mod record;
mod results;
mod store;
mod trial_file;

pub use results::{CellResults, Results};
pub(crate) use store::Store;
