//! `mu/2 * trace(G' L G)`, for the Laplacian `L` of a graph on the entities: linked entities get like
//! scores. This is the graph multiview CCA of Chen, Wang and Giannakis (arXiv 1811.12345).
//!
//! Under a ridge, `eigen` finds the global optimum. `edges` names a file of edges between rows, and
//! folds and resamples keep the edges among their own rows.
//!
//! `edges=@nearest-10` links each entity to its 10 nearest, by Euclidean distance in the prepared
//! views side by side, each scaled to unit norm. An edge whose ends have `a` and `b` edges gets the
//! weight `1/sqrt(a b)`, so that `mu=1` makes the graph count about as much as one view. The search
//! takes time in the square of the rows.
//!
//! Folds do not choose this `mu`. Too large a one makes a component constant, and `fit` then warns
//! that no view carries it.

use serde::Deserialize;

use super::{GStep, polar};
use crate::regularizers::{Laplacian, Smooth, gradient_of};
use crate::{Block, Result};

crate::register_g_step!(
    Smoothness,
    "graph:mu=1,edges=@nearest-10",
    "mu/2 * sum over edges of w_lm |G(l, :) - G(m, :)|_2^2; edges=FILE gives your own"
);

#[derive(Debug, Deserialize)]
#[serde(transparent)]
struct Smoothness(Laplacian);

impl GStep for Smoothness {
    fn value(&self, shared: &Block) -> f64 {
        self.0.value(shared)
    }

    /// With `b` above the eigenvalues of `mu L`, the term less `b/2 |G|²` is concave, so its tangent
    /// bounds it from above. `|G|²` is constant, and the polar factor minimizes that bound.
    fn step(&self, target: &Block, shared: &mut Block) -> Result<()> {
        let mut aim = target.clone();
        aim.add_scaled(self.0.lipschitz(), shared);
        aim.add_scaled(-1.0, &gradient_of(&self.0, shared));
        *shared = polar(&aim)?;
        Ok(())
    }

    fn quadratic(&self) -> Option<&dyn Smooth> {
        Some(&self.0)
    }
}
