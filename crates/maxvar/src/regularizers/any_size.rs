//! A regularizer on made-up side information, which takes the size of whatever weights it is shown.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Regularizer, Smooth, Spec, Weight};
use crate::{Block, Result};

/// The size that answers questions in which no size is given.
const TYPICAL: usize = 64;

#[derive(Debug)]
pub(super) struct AnySize {
    spec: Spec,
    typical: Arc<dyn Regularizer>,
    /// By the number of features.
    built: Mutex<BTreeMap<usize, Option<Arc<dyn Regularizer>>>>,
}

impl AnySize {
    pub(super) fn build(spec: &Spec) -> Result<Arc<dyn Regularizer>> {
        let typical = spec.sized(TYPICAL).build()?;
        Ok(Arc::new(Self { spec: spec.clone(), typical, built: Mutex::default() }))
    }

    /// `None` if it refuses that size. Its value is then NaN, which solvers and checks report.
    fn at(&self, weights: &Block) -> Option<Arc<dyn Regularizer>> {
        let mut built = self.built.lock().unwrap_or_else(PoisonError::into_inner);
        let build = || self.spec.sized(weights.rows()).build().ok();
        built.entry(weights.rows()).or_insert_with(build).clone()
    }
}

impl Regularizer for AnySize {
    fn value(&self, weights: &Block) -> f64 {
        self.at(weights).map_or(f64::NAN, |sized| sized.value(weights))
    }

    fn prox(&self, weights: &mut Block, step: f64) {
        if let Some(sized) = self.at(weights) {
            sized.prox(weights, step);
        }
    }

    fn ridge(&self) -> Weight {
        self.typical.ridge()
    }

    fn smooth(&self) -> Option<&dyn Smooth> {
        self.typical.smooth().map(|_| self as _)
    }

    fn is_only_smooth(&self) -> bool {
        self.typical.is_only_smooth()
    }

    fn is_convex(&self) -> bool {
        self.typical.is_convex()
    }
}

impl Smooth for AnySize {
    fn value(&self, weights: &Block) -> f64 {
        self.at(weights).and_then(|sized| Some(sized.smooth()?.value(weights))).unwrap_or(f64::NAN)
    }

    fn add_gradient(&self, weights: &Block, gradient: &mut Block) {
        if let Some(smooth) = self.at(weights).as_ref().and_then(|sized| sized.smooth()) {
            smooth.add_gradient(weights, gradient);
        }
    }

    fn lipschitz(&self) -> f64 {
        self.typical.smooth().map_or(0.0, Smooth::lipschitz)
    }
}
