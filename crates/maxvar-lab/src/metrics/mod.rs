//! What `metrics` lists in an experiment file. All are taken outside the timed call.

/// Declares that some metrics need a [`crate::sources::Truth`].
macro_rules! needs {
    ($truth:ident: $($name:literal),+) => {
        inventory::submit! { super::info::Need(crate::sources::Truth::$truth, &[$($name),+]) }
    };
}

// One line registers a metric, or a family of them.
mod agreement;
mod clustering;
mod cost;
mod effort;
mod kkt;
mod localization;
mod neighbours;
mod outliers;
mod partners;
mod potential;
mod row_norms;
mod selection;
mod shared;
mod similarity;
mod spectrum;
mod stability;
mod subspace;
mod ties;
pub(crate) mod verdicts;

mod info;
mod interface;
mod trace;

pub use info::{Foreign, Form, Info};
#[doc(hidden)]
pub use info::{Kind, Label};
pub use interface::{Metric, Outcome, Reading, Setup};
pub use trace::Trace;

fn squared_distance(left: &maxvar::Block, right: &maxvar::Block) -> f64 {
    left.as_slice().iter().zip(right.as_slice()).map(|(a, b)| (a - b).powi(2)).sum()
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// `block` with each row that is not zero scaled to unit length.
fn unit_rows(mut block: maxvar::Block) -> maxvar::Block {
    for row in block.iter_rows_mut() {
        let length = maxvar::regularizers::norm(row);
        row.iter_mut().filter(|_| length > 0.0).for_each(|value| *value /= length);
    }
    block
}

/// A metric that is a function from a finished fit to any readings.
type Readings = fn(&Outcome<'_>) -> Result<Vec<Reading>, crate::common::error::Failure>;
