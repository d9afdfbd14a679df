//! What a residual hides on badly scaled views.
//!
//! The solvers measure each feature's gradient `g` against the length of its column, or of the
//! longest. Where a few rows or one column make up those lengths, the residual is small wherever
//! the weights are. The measure here is `g' (X'X + T)^-1 g`, where the diagonal `T` holds the
//! columns' typical energies and the ridge weight. Under a ridge, the cost can fall by half of it.

use rayon::prelude::*;

use super::{Gauge, Kkt};
use crate::kernels::{dot, subtract};
use crate::regularizers::{curvature, prox_groups};
use crate::{Block, Iterate, Problem, Regularizer, View};

/// A hidden residual up to this many times the tolerance passes.
const SLACK: f64 = 10.0;

/// No tolerance counts as tighter than this. The cost's error goes with its square.
const TIGHTEST: f64 = 1e-4;

/// The most steps of conjugate gradients on a view.
const STEPS: usize = 200;

impl Problem<'_> {
    /// Whether the weights of `point` may be far from the best for its `G`, though a solver's own
    /// residual is within `tolerance`. A well-scaled view can hide nothing, and takes no products.
    #[doc(hidden)]
    pub fn hides_residual(&self, point: &Iterate, tolerance: f64) -> bool {
        let hides = |at: usize| {
            can_hide(&self.views()[at], self.regularizers()[at].as_ref())
                && !is_fitted(self, point, at, tolerance)
        };
        self.team().any((0..self.views().len()).into_par_iter().any(hides))
    }
}

impl Kkt<'_> {
    /// [`Problem::hides_residual`] for the `point` that was last assessed, whose gradients it has.
    pub(crate) fn hides_residual(&self, point: &Iterate, tolerance: f64) -> bool {
        self.gauges.par_iter().zip(&point.weights).any(|(gauge, weights)| {
            can_hide(gauge.view, gauge.regularizer) && !gauge.shows_fitted(weights, tolerance)
        })
    }
}

fn can_hide(view: &View, regularizer: &dyn Regularizer) -> bool {
    let ridge = curvature(regularizer);
    let has_own_steps = regularizer.by_rows().is_some_and(|by_rows| by_rows.is_convex());
    let unevenness = if has_own_steps { 1.0 } else { view.unevenness(ridge) };
    view.swamping(ridge) * unevenness > SLACK * SLACK
}

/// Whether the weights of view `at` are shown to be within about `tolerance` of the best for `G`.
pub(crate) fn is_fitted(problem: &Problem<'_>, point: &Iterate, at: usize, tolerance: f64) -> bool {
    let (view, weights) = (&problem.views()[at], &point.weights[at]);
    let regularizer = problem.regularizers()[at].as_ref();
    let mut misfit = view.forward().times(weights);
    subtract(misfit.as_mut_slice(), point.shared.as_slice());
    let mut gauge = Gauge::new(view, regularizer, problem.components());
    gauge.measure(weights, &misfit);
    gauge.shows_fitted(weights, tolerance)
}

impl Gauge<'_> {
    /// [`is_fitted`], for the `weights` that were last measured.
    fn shows_fitted(&self, weights: &Block, tolerance: f64) -> bool {
        let (ridge, energies) = (curvature(self.regularizer), self.view.typical_energies());
        let typical = Vec::from_iter(energies.iter().map(|energy| energy + ridge));
        let allowed = (SLACK * tolerance.max(TIGHTEST)).powi(2) * weights.columns() as f64;
        let allowed = allowed - self.round_off(weights, &typical);
        is_within(self.view, &typical, self.proximal_gradient(weights), allowed)
    }

    /// The step of `feature`, as in [`Self::measure`].
    fn step(&self, feature: usize) -> f64 {
        let is_own = match self.regularizer.by_rows() {
            Some(by_rows) => by_rows.is_convex(),
            None => self.regularizer.by_groups().is_some(),
        };
        if is_own { self.curvatures[feature].recip() } else { self.common.0 }
    }

    /// The gradient last measured, with the ridge's and with what the prox takes off a step along it.
    fn proximal_gradient(&self, weights: &Block) -> Block {
        let steps = Vec::from_iter((0..weights.rows()).map(|feature| self.step(feature)));
        let mut gradient = self.gradient.clone();
        gradient.add_scaled(self.regularizer.ridge().get(), weights);
        let mut after = weights.clone();
        for ((row, slopes), step) in after.iter_rows_mut().zip(gradient.iter_rows()).zip(&steps) {
            row.iter_mut().zip(slopes).for_each(|(weight, slope)| *weight -= step * slope);
        }
        if let Some(by_rows) = self.regularizer.by_rows() {
            after.iter_rows_mut().zip(&steps).for_each(|(row, &step)| by_rows.prox(row, step));
        } else if let Some(by_groups) = self.regularizer.by_groups() {
            prox_groups(by_groups, &mut after, |feature| steps[feature]);
        } else {
            self.regularizer.prox(&mut after, self.common.0);
        }

        for (feature, (slopes, inverse)) in
            gradient.iter_rows_mut().zip(inverses(&steps)).enumerate()
        {
            let moves = weights.row(feature).iter().zip(after.row(feature));
            for (slope, (weight, after)) in slopes.iter_mut().zip(moves) {
                let before = weight - steps[feature] * *slope;
                *slope += inverse * (before - after);
            }
        }
        gradient
    }

    /// How much of the measure is lost because the steps are too short to show in `weights`.
    fn round_off(&self, weights: &Block, typical: &[f64]) -> f64 {
        let energies = self.view.column_energies();
        let lost = |(feature, row): (usize, &[f64])| {
            let square = (f64::EPSILON / self.step(feature)).powi(2) * dot(row, row);
            if energies[feature] > 0.0 {
                square / (energies[feature] + typical[feature])
            } else {
                0.0
            }
        };
        weights.iter_rows().enumerate().map(lost).sum()
    }
}

/// Whether conjugate gradients show that `g' (X'X + T)^-1 g` is at most `allowed`.
///
/// Each step adds to a lower bound. What it lacks is at most `r' T^-1 r`, for the residual `r`.
fn is_within(view: &View, typical: &[f64], gradient: Block, allowed: f64) -> bool {
    let diagonal = view.column_energies().into_iter().zip(typical).map(|(own, more)| own + more);
    let (preconditioner, bounding) = (inverses(&Vec::from_iter(diagonal)), inverses(typical));
    let mut direction = Block::zeros(gradient.rows(), gradient.columns());
    let (mut residual, mut lower, mut last) = (gradient, 0.0, f64::INFINITY);
    for _ in 0..STEPS {
        let rows = residual.iter_rows().zip(&bounding);
        if lower + rows.map(|(row, factor)| factor * dot(row, row)).sum::<f64>() <= allowed {
            return true;
        }
        let mut next = scaled(&residual, &preconditioner);
        let energy = inner(&residual, &next);
        next.add_scaled(energy / last, &direction);
        direction = next;
        let scores = view.forward().times(&direction);
        let mut image = scaled(&direction, typical);
        let length = energy / (scores.squared_norm() + inner(&direction, &image));
        lower += length * energy;
        if lower > allowed {
            return false;
        }
        image.add_scaled(1.0, &view.adjoint().times(&scores));
        residual.add_scaled(-length, &image);
        last = energy;
    }
    false
}

fn inner(left: &Block, right: &Block) -> f64 {
    dot(left.as_slice(), right.as_slice())
}

fn scaled(block: &Block, factors: &[f64]) -> Block {
    let mut block = block.clone();
    block.scale_rows(factors);
    block
}

/// One over each value, or 0.
fn inverses(values: &[f64]) -> Vec<f64> {
    values.iter().map(|&value| if value > 1e-200 { value.recip() } else { 0.0 }).collect()
}
