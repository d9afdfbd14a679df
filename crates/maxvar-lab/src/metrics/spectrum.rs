//! The eigenvalues of `M = sum_i X_i (X_i'X_i + μ_i I)^-1 X_i'`, for small ridge problems.

use maxvar::{Block, Problem, TruncatedSvd, View};

use super::{Form, Outcome, Reading, Readings};
use crate::common::error::Failure;
use crate::register_metric;

register_metric!(
    "spectrum",
    "the eigenvalues of M, for none and ridge on views of up to 3,000 rows and features",
    Form::Series { x: "eigenvalue's rank" },
    |_| Ok(spectrum as Readings)
);
register_metric!(
    "multiplicity",
    "how many eigenvalues of M equal the largest, to 1e-10",
    multiplicity
);
register_metric!("eigengap", "the gap between the eigenvalues K and K + 1 of M", eigengap);

/// The most rows or features for which a metric decomposes every view in full.
const SMALL: usize = 3000;

/// `M` and the views, decomposed in full.
pub(super) struct Spectrum {
    pub views: Vec<TruncatedSvd>,
    /// `M` is this matrix times its transpose.
    pub root: TruncatedSvd,
}

impl Spectrum {
    /// `None` unless the views are small and every regularizer is `none` or `ridge`.
    pub(super) fn of(problem: &Problem<'_>) -> Result<Option<Self>, Failure> {
        let is_small = problem.views().iter().all(|view| view.rows().max(view.columns()) <= SMALL);
        if !is_small
            || problem.g_step().is_some()
            || !problem.regularizers().iter().all(|regularizer| regularizer.is_only_ridge())
        {
            return Ok(None);
        }
        let views = problem
            .views()
            .iter()
            .map(|view| TruncatedSvd::new(view, SMALL))
            .collect::<Result<Vec<_>, _>>()?;
        let mut columns = Vec::new();
        for (svd, regularizer) in views.iter().zip(problem.regularizers()) {
            let gain = |value: f64| value / (value * value + regularizer.ridge().get()).sqrt();
            columns.extend(
                svd.values()
                    .iter()
                    .enumerate()
                    .map(|(at, &value)| (svd.left().as_faer().col(at), gain(value))),
            );
        }
        let stack = Block::from_fn(problem.rows(), columns.len(), |row, column| {
            columns[column].0[row] * columns[column].1
        });
        let root = TruncatedSvd::new(&View::dense(stack)?, SMALL)?;
        Ok(Some(Self { views, root }))
    }

    /// The eigenvalue at this place in descending order, from 0.
    pub(super) fn eigenvalue(&self, at: usize) -> f64 {
        self.root.values().get(at).map_or(0.0, |value| value * value)
    }

    /// How many eigenvalues equal the largest.
    pub(super) fn multiplicity(&self) -> usize {
        self.eigenvalues().filter(|value| self.eigenvalue(0) - value < 1e-10).count()
    }

    fn eigenvalues(&self) -> impl Iterator<Item = f64> {
        (0..self.root.values().len()).map(|at| self.eigenvalue(at))
    }
}

fn spectrum(outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
    let curve = |spectrum: Spectrum| {
        Reading::series((1..).map(f64::from).zip(spectrum.eigenvalues()).collect())
    };
    Ok(Spectrum::of(outcome.problem)?.map(curve).into_iter().collect())
}

fn multiplicity(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    Ok(Spectrum::of(outcome.problem)?.map(|spectrum| spectrum.multiplicity() as f64))
}

fn eigengap(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let components = outcome.problem.components();
    Ok(Spectrum::of(outcome.problem)?
        .map(|spectrum| spectrum.eigenvalue(components - 1) - spectrum.eigenvalue(components)))
}

/// `V S / (S² + ridge) U' shared`.
pub(super) fn ridge_solution(
    svd: &TruncatedSvd,
    ridge: f64,
    shared: &Block,
) -> Result<Block, Failure> {
    let mut along = View::dense(svd.left().clone())?.correlate(shared)?;
    for (row, value) in along.iter_rows_mut().zip(svd.values()) {
        row.iter_mut().for_each(|entry| *entry *= value / (value * value + ridge));
    }
    Ok(View::dense(svd.right().clone())?.project(&along)?)
}
