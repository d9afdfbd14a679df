//! `--cv N` tries 13 weights, and fits the one at which the views agree most on held-out rows, by
//! the mean correlation of their scores over components, pairs of views and folds.
//!
//! A weight that drops features runs from 80% to 0.1% of the one that drops all. A ridge runs from
//! 100 to 1e-6 times the mean eigenvalue of `X'X`, or the median typical squared length of a column
//! if that is 1e8 times smaller. All views move along the path together. The chosen weight replaces
//! the one in `--reg`, where it may be left out. In an elastic net it is `beta`. Without `--reg` it
//! is a ridge.

use maxvar::View;
use maxvar::regularizers::Spec;

use crate::common::Result;
use crate::measure::statistics::three_digits;
use crate::method::specs::{has_mu, is_ridge};
use crate::solve::Posed;

/// The points on a path.
pub(crate) const STEPS: usize = 13;

/// The ends of the path for a weight that drops features, as shares of the one that drops all.
const SPARSE: (f64, f64) = (0.8, 0.001);

/// The ends for a ridge, as multiples of the mean eigenvalue of `X'X`.
const RIDGE: (f64, f64) = (100.0, 1e-6);

/// Weights from strong to weak, in proportion to each view's own scale.
pub(crate) struct Path {
    /// `None` for a view that has no weight to choose.
    ranges: Vec<Option<Range>>,
}

struct Range {
    key: String,
    unit: f64,
    ends: (f64, f64),
}

impl Path {
    pub(crate) fn new(posed: &Posed<'_>) -> Result<Self> {
        let is_open =
            |spec| has_mu(spec) && posed.plan.folds.is_some() && !posed.plan.keeps_weights;
        let range = |(spec, view)| is_open(spec).then(|| Range::new(spec, view, posed)).transpose();
        let views = posed.plan.specs.iter().zip(posed.working_views());
        Ok(Self { ranges: views.map(range).collect::<Result<_>>()? })
    }

    /// All its steps: one, if no weight is to be chosen.
    pub(crate) fn steps(&self) -> Vec<usize> {
        (0..if self.ranges.iter().any(Option::is_some) { STEPS } else { 1 }).collect()
    }

    /// The resolved specs at `step`, for the views that the path was made for.
    pub(crate) fn at(&self, posed: &Posed<'_>, step: usize) -> Result<Vec<Spec>> {
        let spec = |(spec, range): (&Spec, &Option<Range>)| match range {
            Some(range) => spec.with(&range.key, three_digits(range.weight(step))),
            None => Ok(spec.clone()),
        };
        let specs: Vec<Spec> =
            posed.plan.specs.iter().zip(&self.ranges).map(spec).collect::<maxvar::Result<_>>()?;
        posed.resolve(&specs)
    }

    /// The weight at `step` of the first view that has one.
    pub(crate) fn weight(&self, step: usize) -> f64 {
        self.ranges.iter().flatten().next().map_or(0.0, |range| range.weight(step))
    }
}

/// The energy that a path of ridges refers to. It is the view's own, unless a huge column or far
/// rows are so much of it that even the weakest ridge would leave nothing of the usual columns.
pub(crate) fn ridged_energy(view: &View) -> f64 {
    let energy: f64 = view.column_energies().iter().sum();
    let usual = view.usual_energy() * view.columns() as f64;
    if RIDGE.1 * energy > RIDGE.0 * usual { usual } else { energy }
}

impl Range {
    /// Over the parameter that drops features, or else over `mu` as a ridge.
    fn new(spec: &Spec, view: &View, posed: &Posed<'_>) -> Result<Self> {
        let as_ridge = || {
            let (energy, mut columns) = (ridged_energy(view), view.columns());
            if posed.plan.selector.is_some() {
                columns = view.column_energies().iter().filter(|&&own| own > 0.0).count().max(1);
            }
            Self {
                key: "mu".into(),
                unit: energy / posed.views[0].rows().min(columns) as f64,
                ends: RIDGE,
            }
        };
        if is_ridge(spec) {
            return Ok(as_ridge());
        }
        let dropping = posed.dropping(spec, view)?;
        Ok(dropping.map_or_else(as_ridge, |(key, unit)| Self { key, unit, ends: SPARSE }))
    }

    fn weight(&self, step: usize) -> f64 {
        let (first, last) = self.ends;
        self.unit * first * (last / first).powf(step as f64 / (STEPS - 1) as f64)
    }
}
