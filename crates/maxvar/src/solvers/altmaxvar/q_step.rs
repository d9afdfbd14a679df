//! The Q step: `T` proximal gradient steps on every view's weights, with `G` fixed.
//!
//! It keeps each `X_i Q_i`, so it also knows the cost and the G step's target. It passes over all
//! rows, or over those in use while `G` is [localized](super::localized), whichever is faster.

use super::localized::Localized;
use super::subproblem::{InnerSteps, Subproblem};
use crate::balance::Balance;
use crate::solvers::g_update::Target;
use crate::{Block, Iterate, Problem, Result};

/// A way to take the Q step. Its methods are called in turn.
pub(super) trait Passes {
    /// The objective. Leaves the residuals for the next gradient.
    fn cost(&mut self, shared: &Block) -> f64;

    /// Steps on every `Q_i`. Returns the energy of their proximal gradients.
    fn descend(&mut self, point: &mut Iterate) -> f64;

    /// `R = γ mean(X_i Q_i) + (1 - γ) G`. The G step must follow, since `shared` may be spoilt.
    fn target(&mut self, gamma: f64, shared: &mut Block) -> Target<'_>;
}

pub(super) struct QStep<'a> {
    full: Full<'a>,
    localized: Option<Localized<'a>>,
    may_localize: bool,
    /// A start is assessed as it is given.
    has_begun: bool,
}

impl<'a> QStep<'a> {
    /// Moves `weights` to the nearest point that the regularizers allow, if they are not at one.
    pub(super) fn new(
        problem: &'a Problem<'_>,
        weights: &mut [Block],
        inner: InnerSteps,
    ) -> Result<Self> {
        let mut subproblems = Vec::new();
        for ((view, regularizer), weights) in
            problem.views().iter().zip(problem.regularizers()).zip(weights)
        {
            subproblems.push(Subproblem::new(view, regularizer.as_ref(), weights, inner)?);
        }
        let target = Block::zeros(problem.rows(), problem.components());
        let full = Full { subproblems, inner, balance: problem.balance(), target };
        let may_localize = problem.require_plain("altmaxvar").is_ok()
            && !inner.are_several()
            && problem.regularizers().iter().all(|regularizer| regularizer.smooth().is_none());
        Ok(Self { full, localized: None, may_localize, has_begun: false })
    }

    /// [`Passes::cost`], after choosing the passes for the next step.
    pub(super) fn cost(&mut self, point: &mut Iterate) -> f64 {
        if self.has_begun {
            self.choose_passes(point);
        }
        self.has_begun = true;
        self.passes().cost(&point.shared)
    }

    /// [`Passes::descend`].
    pub(super) fn descend(&mut self, point: &mut Iterate) -> f64 {
        self.passes().descend(point)
    }

    /// [`Passes::target`].
    pub(super) fn target(&mut self, gamma: f64, shared: &mut Block) -> Target<'_> {
        self.passes().target(gamma, shared)
    }

    fn passes(&mut self) -> &mut dyn Passes {
        match &mut self.localized {
            Some(localized) => localized,
            None => &mut self.full,
        }
    }

    fn choose_passes(&mut self, point: &mut Iterate) {
        let subproblems = &mut self.full.subproblems;
        if self.localized.take_if(|localized| localized.has_spread()).is_some() {
            for (subproblem, weights) in subproblems.iter_mut().zip(&point.weights) {
                subproblem.resume(weights);
            }
        } else if self.localized.is_none() && self.may_localize {
            self.localized = Localized::new(subproblems, point);
        }
    }
}

/// Passes over all rows.
struct Full<'a> {
    subproblems: Vec<Subproblem<'a>>,
    inner: InnerSteps,
    balance: &'a Balance,
    target: Block,
}

impl Passes for Full<'_> {
    fn cost(&mut self, shared: &Block) -> f64 {
        let costs = self.subproblems.iter_mut().map(|subproblem| subproblem.settle(shared));
        self.balance.total(costs) - self.balance.masked_misfit(shared)
    }

    fn descend(&mut self, point: &mut Iterate) -> f64 {
        let mut energy = 0.0;
        for (subproblem, weights) in self.subproblems.iter_mut().zip(&mut point.weights) {
            energy += subproblem.descend(weights, &point.shared, self.inner);
        }
        self.balance.team().total(energy)
    }

    fn target(&mut self, gamma: f64, shared: &mut Block) -> Target<'_> {
        let scores = self.subproblems.iter().map(Subproblem::scores);
        self.balance.blend(&mut self.target, gamma, scores, shared);
        Target::Whole(&self.target)
    }
}
