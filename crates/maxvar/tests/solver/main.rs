//! The crate against slow, obvious versions of what it does.

mod accelerated;
mod altmaxvar;
mod authors;
mod auto;
mod bad_input;
mod badly_scaled;
mod balanced;
mod baselines;
mod conjugate_qr;
mod fixtures;
mod g_steps;
mod kernels;
mod kkt;
mod lobpcg;
mod polynomial;
mod registry;
mod regularizers;
mod short_rows;
mod small_side;
mod structured;
mod svd;
