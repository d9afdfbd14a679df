//! `mu/2 * trace(Q' L Q)`, for the Laplacian `L` of a graph on the features: linked features get
//! like weights. It is smooth, so it can be added to a regularizer that has a prox.

use serde::Deserialize;

use super::{ByGradient, Smooth, Weight};
use crate::Block;
use crate::side::Graph;

crate::register_regularizer!(
    ByGradient<Laplacian>,
    "laplacian:mu=0.1,edges=@example",
    "mu/2 * sum over edges of w_mn |Q(m, :) - Q(n, :)|_2^2"
);

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Laplacian {
    mu: Weight,
    edges: Graph,
}

impl Smooth for Laplacian {
    fn value(&self, weights: &Block) -> f64 {
        0.5 * self.mu.get() * self.edges.roughness(weights)
    }

    fn add_gradient(&self, weights: &Block, gradient: &mut Block) {
        self.edges.add_laplacian(self.mu.get(), weights, gradient);
    }

    fn lipschitz(&self) -> f64 {
        self.mu.get() * self.edges.bound()
    }
}
