//! Work on Gram matrices, where those are far smaller than the views or serve many fits.
//!
//! It is public for the project's other crates, and no part of the API.
//!
//! A view's Gram matrix on its smaller side holds all that a ridge needs, and for tall views all
//! that any regularizer does. It squares the condition number, so each use has a guard.
//!
//! - `eigen` decomposes each Gram matrix once, for every ridge weight and every shuffle of the
//!   rows. Where `X_i'X_i + μ_i I` has a condition number above 1e8, it takes the views' own SVDs.
//!   The score of a fold allows 1e10.
//! - `accelerated` iterates on the `R` of `X = U R`, if there are at least twice as many rows as
//!   features, no masks or step on `G`, and no column over 1,000 times its typical length. If the
//!   cost on the real views differs by over 1e-9 per view and component, it solves again on those.
//! - A fold's Gram matrix is the whole one less the held-out rows. If its diagonal is off by over
//!   1e-12, it is formed from the fold's rows.

mod compressed;
pub(crate) mod costs;
mod grams;
mod root;
mod shared;
mod spectra;
mod spectrum;
pub(crate) mod stepped;

pub use compressed::Compressed;
pub use costs::cost_of_refitting;
pub(crate) use grams::is_tall;
pub use grams::{Fold, Grams};
pub use root::inverse_root;
pub use shared::SharedGrams;
pub use spectra::{Optimum, Spectra};
pub use spectrum::Purpose;
