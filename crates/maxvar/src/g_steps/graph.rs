//! `mu/2 * trace(G' L G)`, for the Laplacian `L` of a graph on the entities: linked entities get like
//! scores. This is the graph multiview CCA of Chen, Wang and Giannakis (arXiv 1811.12345).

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
