//! Regularizers that are a sum over groups of features.

use std::fmt::Debug;
use std::sync::Arc;

use serde::Deserialize;

use super::{Regularizer, Weight};
use crate::Block;
use crate::side::Groups;

/// A convex `g` that is a sum over groups of features, each term of which is 0 at zero weights.
/// Solvers give each group a step size of its own, and leave unused groups out of a working set.
///
/// `weights` are the rows of `Q` of one group's members, one after another.
pub trait GroupRegularizer: Debug + Send + Sync {
    /// The groups. With [`Groups::singletons`], each feature can have a term of its own.
    fn groups(&self) -> &Groups;

    /// One group's share of `g`.
    fn value(&self, group: usize, weights: &[f64]) -> f64;

    /// Replaces `weights` by the `q` that minimizes `1/2 |q - weights|^2 + step * value(group, q)`.
    fn prox(&self, group: usize, weights: &mut [f64], step: f64);
}

/// A [`GroupRegularizer`] as a [`Regularizer`]. Register this, as in `group.rs`.
#[derive(Debug, Deserialize)]
#[serde(transparent)]
pub struct ByGroups<R>(pub R);

impl<R: GroupRegularizer> Regularizer for ByGroups<R> {
    fn value(&self, weights: &Block) -> f64 {
        value_of_groups(&self.0, weights)
    }

    fn prox(&self, weights: &mut Block, step: f64) {
        prox_groups(&self.0, weights, |_| step);
    }

    fn by_groups(&self) -> Option<&dyn GroupRegularizer> {
        Some(&self.0)
    }

    fn features(&self) -> Option<usize> {
        Some(self.0.groups().labels().len())
    }
}

fn pack(weights: &Block, members: &[usize], packed: &mut Vec<f64>) {
    packed.clear();
    members.iter().for_each(|&feature| packed.extend_from_slice(weights.row(feature)));
}

/// The prox of every group, with `step(its first feature)`.
pub(crate) fn prox_groups(
    regularizer: &dyn GroupRegularizer,
    weights: &mut Block,
    step: impl Fn(usize) -> f64,
) {
    let (groups, mut packed) = (regularizer.groups(), Vec::new());
    for group in 0..groups.count() {
        let members = groups.members(group);
        pack(weights, members, &mut packed);
        regularizer.prox(group, &mut packed, step(members[0]));
        weights.place_rows(members, &packed);
    }
}

/// Gives each feature the largest of `values` in its group.
pub(crate) fn level_within(groups: &Groups, values: &mut [f64]) {
    for members in (0..groups.count()).map(|group| groups.members(group)) {
        let largest = members.iter().map(|&feature| values[feature]).fold(0.0, f64::max);
        members.iter().for_each(|&feature| values[feature] = largest);
    }
}

fn value_of_groups(regularizer: &dyn GroupRegularizer, weights: &Block) -> f64 {
    let (groups, mut packed) = (regularizer.groups(), Vec::new());
    let value = |group| {
        pack(weights, groups.members(group), &mut packed);
        regularizer.value(group, &packed)
    };
    (0..groups.count()).map(value).sum()
}

/// `regularizer` on these `features` alone, which are whole groups. A row-wise one stays as it is.
pub(crate) fn on_features(
    regularizer: &Arc<dyn Regularizer>,
    features: &[usize],
) -> Arc<dyn Regularizer> {
    let Some(by_groups) = regularizer.by_groups() else { return regularizer.clone() };
    let labels = by_groups.groups().labels();
    let groups = Groups::new(features.iter().map(|&feature| labels[feature]));
    let numbers =
        (0..groups.count()).map(|group| labels[features[groups.members(group)[0]]]).collect();
    Arc::new(Restricted { whole: regularizer.clone(), groups, numbers })
}

#[derive(Debug)]
struct Restricted {
    whole: Arc<dyn Regularizer>,
    groups: Groups,
    /// Each group's number in the `whole`.
    numbers: Vec<usize>,
}

impl GroupRegularizer for Restricted {
    fn groups(&self) -> &Groups {
        &self.groups
    }

    fn value(&self, group: usize, weights: &[f64]) -> f64 {
        self.whole.by_groups().map_or(0.0, |whole| whole.value(self.numbers[group], weights))
    }

    fn prox(&self, group: usize, weights: &mut [f64], step: f64) {
        if let Some(whole) = self.whole.by_groups() {
            whole.prox(self.numbers[group], weights, step);
        }
    }
}

impl Regularizer for Restricted {
    fn value(&self, weights: &Block) -> f64 {
        value_of_groups(self, weights)
    }

    fn prox(&self, weights: &mut Block, step: f64) {
        prox_groups(self, weights, |_| step);
    }

    fn ridge(&self) -> Weight {
        self.whole.ridge()
    }

    fn by_groups(&self) -> Option<&dyn GroupRegularizer> {
        Some(self)
    }
}
