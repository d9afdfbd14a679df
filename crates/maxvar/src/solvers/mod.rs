//! The paper's algorithm, its baselines, and faster solvers.

mod accelerated;
mod altmaxvar;
mod auto;
mod conjugate_qr;
mod eigen;
mod lobpcg;
mod localized;
mod mvlsa;
mod normal_equations;
mod shift_invert;
mod single_view;
mod subproblem;

pub use accelerated::Accelerated;
pub use altmaxvar::AltMaxVar;
pub use auto::{Auto, Choice};
pub use conjugate_qr::ConjugateQr;
pub use eigen::Eigen;
pub use lobpcg::Lobpcg;
pub use mvlsa::Mvlsa;
pub use single_view::SingleView;
pub use subproblem::InnerSteps;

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
