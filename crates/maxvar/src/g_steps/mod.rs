//! Structure on `G`: a term `r(G)` in the cost, or a constraint, with the step that handles it.
//!
//! For given weights, the cost depends on `G` only through `r(G) - trace(G'R)`, where `R` is the sum
//! of the `X_i Q_i`. A [`GStep`] lowers that and keeps `G'G = I`, so the cost never rises.
//!
//! ```
//! use maxvar::{Auto, Block, Problem, View, g_steps};
//!
//! let wave = |speed: f64| Block::from_fn(40, 3, |r, c| (speed * (r * (c + 1)) as f64).sin());
//! let views = [View::dense(wave(0.1))?, View::dense(wave(0.2))?];
//! let step = "nonneg".parse::<g_steps::Spec>()?.build(&views)?;
//! let fit = Auto::new().solve(&Problem::new(&views, 2)?.with_g_step(step)?, None)?;
//! assert!(fit.point.shared.iter_rows().all(|row| row[0] * row[1] == 0.0));
//! # Ok::<(), maxvar::Error>(())
//! ```

// One line registers a step.
mod even;
mod graph;
mod nonneg;
mod sparse;

mod conformance;
mod interface;
mod registry;
mod spec;

pub use conformance::check;
pub use interface::{GStep, alignment, polar};

pub use registry::{Entry, registered};
pub use spec::Spec;
