//! Work on Gram matrices, where those are far smaller than the views or serve many fits.
//!
//! It is public for the project's other crates, and no part of the API.

mod compressed;
pub(crate) mod costs;
mod grams;
mod root;
mod spectra;
mod spectrum;
pub(crate) mod stepped;

pub use compressed::Compressed;
pub use costs::cost_of_refitting;
pub use grams::{Fold, Grams};
pub use root::inverse_root;
pub use spectra::{Optimum, Spectra};
pub use spectrum::Purpose;
