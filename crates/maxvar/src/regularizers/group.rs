//! `mu * sum_g sqrt(|g|) |Q(g, :)|_F`: the group lasso, which drops whole groups of features.

use serde::Deserialize;

use super::{ByGroups, GroupRegularizer, Weight, norm, shrink};
use crate::side::Groups;

crate::register_regularizer!(
    ByGroups<Group>,
    "group:mu=0.5,groups=@example",
    "mu * sum over groups g of sqrt(|g|) |Q(g, :)|_F"
);

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    mu: Weight,
    groups: Groups,
}

impl Group {
    fn weight(&self, group: usize) -> f64 {
        self.mu.get() * (self.groups.members(group).len() as f64).sqrt()
    }
}

impl GroupRegularizer for Group {
    fn groups(&self) -> &Groups {
        &self.groups
    }

    fn value(&self, group: usize, weights: &[f64]) -> f64 {
        self.weight(group) * norm(weights)
    }

    fn prox(&self, group: usize, weights: &mut [f64], step: f64) {
        shrink(weights, step * self.weight(group));
    }
}
