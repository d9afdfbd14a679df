//! Numerical building blocks that know nothing of GCCA.

mod basis;
mod chebyshev;
mod conjugate;
mod factor;
mod krylov;
mod lanczos;
mod leading;
mod polar;

pub(crate) use conjugate::refine_ridge;
pub(crate) use factor::{
    Eigenpairs, NEGLIGIBLE, cholesky, parallelism, significant, symmetric_eigen, thin_svd,
};
pub(crate) use lanczos::{Lanczos, Leading};
pub(crate) use leading::{leading, leading_below};
pub(crate) use polar::{Polar, nearest_orthonormal};
