//! MAX-VAR generalized CCA: what several views of the same entities share.
//!
//! Given views `X_i` (`L` rows, `M_i` columns), find weights `Q_i` (`M_i × K`) and a shared
//! representation `G` (`L × K`) that minimize
//!
//! ```text
//! sum_i  1/2 |X_i Q_i - G|_F^2 + h_i(Q_i)    subject to  G'G = I.
//! ```
//!
//! A [`Problem`] holds the [`View`]s, `K` and a [`Regularizer`] `h_i` per view. [`AltMaxVar`]
//! solves it for any regularizer. With ridge regularizers, [`Eigen`] gives the exact optimum and
//! [`Mvlsa`] a low-rank approximation that serves as a warm start.
//!
//! Those are the paper's. [`Lobpcg`], for ridge regularizers, and [`Accelerated`], for any, come
//! closer to a solution in far less time, and [`Auto`] chooses among them. All of them share one
//! trait, [`solvers::Solver`], and can be found by name.
//!
//! ```
//! use maxvar::{AltMaxVar, Block, Eigen, Iterate, Problem, View, regularizers};
//!
//! let wave = |speed: f64| Block::from_fn(40, 3, |r, c| (speed * (r * (c + 1)) as f64).sin());
//! let views = [View::dense(wave(0.1))?, View::dense(wave(0.2))?];
//! let problem = Problem::new(&views, 1)?.regularize_all(regularizers::parse("ridge:mu=0.1")?);
//!
//! let start = Iterate::random(&problem, 0);
//! let fit = AltMaxVar::new().tolerance(1e-12).solve(&problem, start)?;
//! assert!((fit.cost - Eigen::new().solve(&problem)?.cost).abs() < 1e-8);
//! # Ok::<(), maxvar::Error>(())
//! ```
//!
//! [`View::centered`] centres a view, and keeps a sparse one sparse. [`View::masked`] marks the
//! entities that a view lacks, and [`Problem::weigh`] makes some views count more. Regularizers can use
//! [what is known of the features](side), and [`g_steps`] put structure on `G`.
//!
//! Work runs on the current rayon pool. The thread count changes results by round-off at most.

mod balance;
mod block;
pub mod dense;
mod error;
mod fit;
pub mod g_steps;
mod kernels;
mod kkt;
mod linalg;
mod observer;
mod parameters;
mod problem;
pub mod regularizers;
pub mod side;
#[doc(hidden)]
pub mod small_side;
pub mod solvers;
mod suggest;
mod svd;
mod team;
mod view;

pub use block::Block;
pub use error::{Error, Result};
pub use fit::{Fit, Iterate, Status};
pub use observer::{Observer, Progress};
pub use problem::Problem;
pub use regularizers::{Regularizer, RowRegularizer, Weight};
pub use solvers::accelerated::Accelerated;
pub use solvers::altmaxvar::{AltMaxVar, InnerSteps};
pub use solvers::auto::{Auto, Choice};
pub use solvers::conjugate_qr::ConjugateQr;
pub use solvers::eigen::Eigen;
pub use solvers::lobpcg::Lobpcg;
pub use solvers::mvlsa::Mvlsa;
pub use solvers::single_view::SingleView;
pub use suggest::suggest;
pub use svd::TruncatedSvd;
pub use team::{Link, Team};
pub use view::{Shape, View};
pub use {faer, sprs};

#[cfg(not(test))]
#[doc(hidden)]
pub use inventory;

/// The unit tests use no registry. With its entries left out, no solver is compiled a second time.
#[cfg(test)]
mod inventory {
    macro_rules! submit {
        ($entry:expr) => {
            const _: () = _ = $entry;
        };
    }
    pub(crate) use submit;
}
