//! The solvers, one to a file or folder, behind one [`Solver`] trait.
//!
//! A [registered](crate::register_solver) solver serves experiment files, `maxvar fit` and the
//! benchmark alike.
//!
//! ```
//! use maxvar::solvers::{self, Task};
//! use maxvar::{Block, Problem, View};
//!
//! let wave = |speed: f64| Block::from_fn(40, 3, |r, c| (speed * (r * (c + 1)) as f64).sin());
//! let views = [View::dense(wave(0.1))?, View::dense(wave(0.2))?];
//! let problem = Problem::new(&views, 1)?;
//! let found = solvers::parse("lobpcg:tolerance=1e-9")?.solve(Task::new(&problem))?;
//! let exact = solvers::parse("eigen")?.solve(Task::new(&problem))?;
//! assert!((found.cost - exact.cost).abs() < 1e-10);
//! # Ok::<(), solvers::Failure>(())
//! ```

// One line registers a solver.
pub(crate) mod accelerated;
pub(crate) mod altmaxvar;
pub(crate) mod auto;
pub(crate) mod conjugate_qr;
pub(crate) mod eigen;
pub(crate) mod lobpcg;
pub(crate) mod mvlsa;
mod pca;
pub(crate) mod single_view;

mod conditioned;
mod g_update;
mod goal;
mod interface;
mod registry;
mod shift_invert;
mod strips;
mod task;

pub use interface::{Decomposes, Failure, Habits, Solver};
pub use registry::{Entry, parse, parse_with, read, registered};
pub use task::{Host, Task};

use crate::{Shape, Status};

/// The first reason to stop that holds.
fn stop(converged: bool, at_limit: bool, interrupted: bool) -> Option<Status> {
    [
        (converged, Status::Converged),
        (at_limit, Status::IterationLimit),
        (interrupted, Status::Interrupted),
    ]
    .into_iter()
    .find_map(|(met, status)| met.then_some(status))
}

/// The memory of one `L × K` block per view and one `M_i × K` block per view.
fn block_bytes(shapes: &[Shape], components: usize) -> f64 {
    shapes
        .iter()
        .map(|shape| 8.0 * (shape.rows as f64 + shape.columns as f64) * components as f64)
        .sum()
}
