//! The paper splits a regularizer into a smooth term and one with a prox. In a spec, a `+` adds any
//! smooth terms, such as `ridge` and `laplacian`, to one regularizer of any kind, as in
//! `l21:mu=30%+ridge:mu=1`.
//!
//! The term with a prox counts as the first. Only the first term's weight can be a percentage or be
//! chosen by folds, but an added ridge can be left open, and then gets the weight that is best for
//! all features. Two terms that each need a prox are refused, since the prox of their sum is not
//! known.

use std::sync::Arc;

use super::{GroupRegularizer, Regularizer, RowRegularizer, Smooth, Weight};
use crate::{Block, Result};

#[derive(Debug)]
pub(super) struct Sum {
    /// All but the first are only smooth.
    terms: Vec<Arc<dyn Regularizer>>,
    ridge: Weight,
    /// The features that its side information is about.
    features: Option<usize>,
}

impl Sum {
    pub(super) fn new(terms: Vec<Arc<dyn Regularizer>>, features: Option<usize>) -> Result<Self> {
        let ridge = terms.iter().map(|term| term.ridge().get()).sum::<f64>().try_into()?;
        Ok(Self { terms, ridge, features })
    }

    fn smooth_terms(&self) -> impl Iterator<Item = &dyn Smooth> {
        self.terms.iter().filter_map(|term| term.smooth())
    }
}

impl Regularizer for Sum {
    fn value(&self, weights: &Block) -> f64 {
        self.terms[0].value(weights)
    }

    fn prox(&self, weights: &mut Block, step: f64) {
        self.terms[0].prox(weights, step);
    }

    fn ridge(&self) -> Weight {
        self.ridge
    }

    fn smooth(&self) -> Option<&dyn Smooth> {
        self.smooth_terms().next().map(|_| self as _)
    }

    fn is_only_ridge(&self) -> bool {
        self.terms.iter().all(|term| term.is_only_ridge())
    }

    fn is_only_smooth(&self) -> bool {
        self.terms[0].is_only_smooth()
    }

    fn is_convex(&self) -> bool {
        self.terms[0].is_convex()
    }

    fn by_rows(&self) -> Option<&dyn RowRegularizer> {
        self.terms[0].by_rows()
    }

    fn by_groups(&self) -> Option<&dyn GroupRegularizer> {
        self.terms[0].by_groups()
    }

    fn features(&self) -> Option<usize> {
        self.features
    }
}

impl Smooth for Sum {
    fn value(&self, weights: &Block) -> f64 {
        self.smooth_terms().map(|term| term.value(weights)).sum()
    }

    fn add_gradient(&self, weights: &Block, gradient: &mut Block) {
        self.smooth_terms().for_each(|term| term.add_gradient(weights, gradient));
    }

    fn lipschitz(&self) -> f64 {
        self.smooth_terms().map(Smooth::lipschitz).sum()
    }
}
