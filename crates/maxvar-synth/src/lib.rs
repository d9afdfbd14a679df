//! The paper's synthetic views: `X_i = [Z A_i, O_i] + σ N_i`.
//!
//! The latent factor `Z` is common to all views. Each view has its own mixing matrix `A_i`, noise
//! `N_i` and outlying features `O_i`, which are scaled to the mean square of `Z A_i`.
//!
//! ```
//! use maxvar_synth::Recipe;
//!
//! let data = Recipe::new(1000, 800).outlying(200).density(0.01).generate(7)?;
//! assert!(data.views[0].shape().nonzeros.is_some_and(|count| count.abs_diff(10_000) < 100));
//! assert_eq!(data.outlying, 800..1000);
//! # Ok::<(), maxvar_synth::Error>(())
//! ```
//!
//! Each matrix is drawn from its own ChaCha stream, so more views, outlying features or held-out
//! rows change none of the other draws.

mod dense;
mod density;
mod generate;
mod planting;
mod recipe;
mod sparse;
mod streams;

pub use density::{Density, Power};
pub use generate::Synthetic;
pub use planting::Planting;
pub use recipe::{Error, Recipe};
