//! Theorem 2: with ridge regularizers, `γ = 1` and accurate enough inner solutions, the distance
//! `|U_2' G|_2` from the optimal subspace is at most `rate^r tan(θ)`, where
//! `rate = (2 λ_{K+1} + λ_K) / (2 λ_K + λ_{K+1})` and `θ` is the start's largest angle from it.
//!
//! Accurate enough is `|Q_i - exact Q_i|_2 <= gap / (3 sum_i |X_i|_2)` times the lesser of
//! `σ_min(U_2' G)` and `σ_max(U_1' G)`.

use maxvar::{Block, Progress, TruncatedSvd, View};

use super::spectrum::{Spectrum, ridge_solution};
use super::{Form, Metric, Outcome, Reading, Setup, Trace};
use crate::common::error::Failure;
use crate::register_metric;

const BY_ITERATION: Form = Form::Series { x: "iteration" };

register_metric!(
    "distance",
    "the distance from G's subspace to the optimal one",
    BY_ITERATION,
    |setup| Subspace::new(setup, Shown::Distance)
);
register_metric!("distance_bound" => "Theorem 2's bound", "Theorem 2's bound on the distance", BY_ITERATION, |setup| {
    Subspace::new(setup, Shown::Bound)
});
register_metric!(
    "distance_ratio" => "distance over its bound",
    "the largest ratio of the distance to its bound, while that is above 1e-8; Theorem 2 says at most 1",
    Form::Number,
    |setup| Subspace::new(setup, Shown::Ratio)
);
register_metric!(
    "accurate_share" => "share of accurate iterations",
    "the share of iterations whose Q is as accurate as Theorem 2 assumes, while the bound is above 1e-8",
    Form::Number,
    |setup| Subspace::new(setup, Shown::Accurate)
);

/// Below this the bound says more than double precision can show.
const FLOOR: f64 = 1e-8;

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Distance,
    Bound,
    Ratio,
    Accurate,
}

struct Subspace {
    shown: Shown,
    spectrum: Option<Spectrum>,
    tangent: f64,
    previous: Option<Block>,
    /// The ratios, or 1 and 0 for accurate or not.
    values: Vec<f64>,
    trace: Trace,
}

impl Subspace {
    fn new(setup: &Setup<'_>, shown: Shown) -> Result<Self, Failure> {
        let spectrum = Spectrum::of(setup.problem)?
            .filter(|spectrum| spectrum.root.values().len() >= setup.problem.components());
        Ok(Self {
            shown,
            spectrum,
            tangent: 0.0,
            previous: None,
            values: Vec::new(),
            trace: Trace::default(),
        })
    }
}

impl Metric for Subspace {
    fn observe(
        &mut self,
        setup: &Setup<'_>,
        Progress { iteration, point, .. }: Progress<'_>,
        _: f64,
    ) -> Result<(), Failure> {
        let Some(spectrum) = &self.spectrum else { return Ok(()) };
        let components = point.shared.columns();
        let (inside, outside) =
            (spectrum.eigenvalue(components - 1), spectrum.eigenvalue(components));
        let bound_at = |tangent: f64| {
            tangent * ((2.0 * outside + inside) / (2.0 * inside + outside)).powf(iteration as f64)
        };
        let is_curve = matches!(self.shown, Shown::Distance | Shown::Bound);
        if iteration > 0
            && if is_curve { !self.trace.keeps(iteration) } else { bound_at(self.tangent) < FLOOR }
        {
            return Ok(());
        }

        let optimal =
            View::dense(Block::from_faer(spectrum.root.left().as_faer().subcols(0, components)))?;
        let along = optimal.correlate(&point.shared)?;
        let (sines, cosines) =
            (extremes(minus(point.shared.clone(), &optimal.project(&along)?))?, extremes(along)?);
        if iteration == 0 {
            self.tangent = sines.1 / cosines.0.max(f64::EPSILON);
        }
        let bound = bound_at(self.tangent);
        match (self.shown, self.previous.replace(point.shared.clone())) {
            (Shown::Distance, _) => self.trace.push(iteration, iteration as f64, sines.1),
            (Shown::Bound, _) => self.trace.push(iteration, iteration as f64, bound),
            (Shown::Ratio, _) => self.values.push(sines.1 / bound.max(FLOOR)),
            (Shown::Accurate, Some(previous)) => {
                let norms: f64 = spectrum.views.iter().filter_map(|svd| svd.values().first()).sum();
                let allowed = (inside - outside) / (3.0 * norms) * sines.0.min(cosines.1);
                let mut error: f64 = 0.0;
                for ((svd, regularizer), weights) in
                    spectrum.views.iter().zip(setup.problem.regularizers()).zip(&point.weights)
                {
                    let exact = ridge_solution(svd, regularizer.ridge().get(), &previous)?;
                    error = error.max(extremes(minus(exact, weights))?.1);
                }
                self.values.push(f64::from(error <= allowed));
            }
            (Shown::Accurate, None) => {}
        }
        Ok(())
    }

    fn measure(&mut self, _: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        let values = self.values.iter().copied();
        let number = match self.shown {
            Shown::Distance | Shown::Bound => return Ok(self.trace.take()),
            Shown::Ratio => values.reduce(f64::max),
            Shown::Accurate => {
                values.reduce(|a, b| a + b).map(|sum| sum / self.values.len() as f64)
            }
        };
        Ok(number.map(Reading::number).into_iter().collect())
    }
}

fn minus(mut left: Block, right: &Block) -> Block {
    left.add_scaled(-1.0, right);
    left
}

/// The smallest and the largest singular value.
fn extremes(matrix: Block) -> Result<(f64, f64), Failure> {
    let columns = matrix.columns();
    let svd = TruncatedSvd::new(&View::dense(matrix)?, columns)?;
    let at = |index: usize| svd.values().get(index).copied().unwrap_or(0.0);
    Ok((at(columns - 1), at(0)))
}
