//! Theorem 1: the least potential `Z` in `r` iterations of AltMaxVar is at most `v / r`.
//!
//! By the proof of Lemma 1, `Z` is the energy of the proximal gradients plus `|ΔG|_F^2 / γ²`. The
//! proof of the theorem gives `v = (first cost - a lower bound) / c`, where `c` is the least of
//! `I γ (1 - γ) / 2` and each view's `α (1 - α L) / 2`. The lower bound here is 0.

use maxvar::{Block, Progress, TruncatedSvd};

use super::{Form, Metric, Outcome, Reading, Setup, Trace, squared_distance};
use crate::common::error::Failure;
use crate::register_metric;

const BY_ITERATION: Form = Form::Series { x: "iteration" };

register_metric!("potential", "Theorem 1's potential Z", BY_ITERATION, |setup| Potential::new(
    setup,
    Shown::Value
));
register_metric!("potential_bound" => "Theorem 1's bound", "Theorem 1's v / r", BY_ITERATION, |setup| Potential::new(
    setup,
    Shown::Bound
));
register_metric!(
    "potential_ratio" => "potential over its bound",
    "the largest ratio of the least Z so far to v / r; Theorem 1 says at most 1",
    Form::Number,
    |setup| Potential::new(setup, Shown::Ratio)
);

#[derive(PartialEq)]
enum Shown {
    Value,
    Bound,
    Ratio,
}

struct Potential {
    shown: Shown,
    /// `None` unless the method sets it, and then there is nothing to report.
    gamma: Option<f64>,
    /// `c`, which is 0 where the theorem does not apply.
    decrease: f64,
    first_cost: f64,
    previous: Option<Block>,
    least: f64,
    worst_ratio: Option<f64>,
    trace: Trace,
}

impl Potential {
    fn new(setup: &Setup<'_>, shown: Shown) -> Result<Self, Failure> {
        let (gamma, views) = (setup.setting("gamma"), setup.problem.views());
        let mut decrease =
            gamma.map_or(0.0, |gamma| views.len() as f64 * gamma * (1.0 - gamma) / 2.0);
        for (view, regularizer) in views.iter().zip(setup.problem.regularizers()) {
            let largest =
                TruncatedSvd::new(view, 1)?.values().first().map_or(0.0, |value| value * value);
            let smooth = regularizer.smooth().map_or(0.0, |smooth| smooth.lipschitz());
            let step = 0.99 / (largest + regularizer.ridge().get() + smooth);
            decrease = decrease.min(step * (1.0 - 0.99) / 2.0);
        }
        Ok(Self {
            shown,
            gamma,
            decrease,
            first_cost: 0.0,
            previous: None,
            least: f64::INFINITY,
            worst_ratio: None,
            trace: Trace::default(),
        })
    }
}

impl Metric for Potential {
    fn observe(&mut self, _: &Setup<'_>, progress: Progress<'_>, _: f64) -> Result<(), Failure> {
        let (iteration, shared) = (progress.iteration, &progress.point.shared);
        if iteration == 0 {
            self.first_cost = progress.cost;
        }
        let (Some(previous), Some(gamma), Some(energy)) =
            (self.previous.replace(shared.clone()), self.gamma, progress.gradient_energy)
        else {
            return Ok(());
        };
        let potential = energy + squared_distance(shared, &previous) / (gamma * gamma);
        let bound =
            (self.decrease > 0.0).then(|| self.first_cost / self.decrease / iteration as f64);
        self.least = self.least.min(potential);
        self.worst_ratio =
            bound.map(|bound| self.worst_ratio.unwrap_or(0.0).max(self.least / bound));
        if let Some(y) = if self.shown == Shown::Value { Some(potential) } else { bound } {
            self.trace.push(iteration, iteration as f64, y);
        }
        Ok(())
    }

    fn measure(&mut self, _: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        Ok(if self.shown == Shown::Ratio {
            self.worst_ratio.map(Reading::number).into_iter().collect()
        } else {
            self.trace.take()
        })
    }
}
