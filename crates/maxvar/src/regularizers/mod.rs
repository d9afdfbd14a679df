//! The regularizers `h_i`, one to a file.
//!
//! Each is a ridge term `ridge / 2 * |Q|_F^2` and any other [`Smooth`] term `f(Q)`, which solvers
//! add to the misfit's gradient, plus a term `g(Q)` that they know only by its value and its prox.

// One line registers a regularizer.
mod at_most;
mod elastic_l1;
mod elastic_l21;
mod fused;
mod group;
mod l1;
mod l21;
mod laplacian;
mod linf1;
mod mcp;
mod none;
mod nonneg;
mod nonneg_l1;
mod nuclear;
mod ridge;
mod sparse_group;
mod weighted_l21;

mod any_size;
mod by_gradient;
mod by_groups;
mod conformance;
mod foreign;
mod interface;
mod open;
mod operators;
mod registry;
mod spec;
mod sum;
mod term;
mod threshold;

pub use by_gradient::{ByGradient, Smooth};
pub(crate) use by_gradient::{curvature, gradient_of};
pub use by_groups::{ByGroups, GroupRegularizer};
pub(crate) use by_groups::{level_within, on_features, prox_groups};
pub use conformance::{Finding, check};
pub(crate) use conformance::{never_rises, random_views};
pub use foreign::Foreign;
pub use interface::{Regularizer, RowRegularizer, Weight};
pub(crate) use interface::{penalty, require_features};
pub(crate) use laplacian::Laplacian;
pub(crate) use none::unregularized;
pub use operators::{absolute_sum, norm, shrink, soft_threshold};

pub use registry::{Entry, registered};
pub use spec::{Spec, parse};
