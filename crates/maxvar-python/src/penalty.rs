//! A regularizer of ours, for Python to call.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use maxvar::{Block, Regularizer};
use numpy::{AllowTypeChange, PyArrayLike2};
use pyo3::prelude::*;

use crate::arrays::Array;
use crate::blocks::{to_array, to_block};
use crate::calls::raised;
use crate::errors::invalid;
use crate::regularizers::spec;

/// The most steps towards the prox of a regularizer with a smooth term.
const STEPS: usize = 100_000;

/// A regularizer h(Q), with any ridge and any smooth term in its value and its prox.
#[pyclass(frozen, module = "maxvar._native")]
pub(crate) struct Penalty(pub Arc<dyn Regularizer>);

type Weights<'py> = PyArrayLike2<'py, f64, AllowTypeChange>;

#[pymethods]
impl Penalty {
    #[new]
    fn new(reg: &Bound<'_, PyAny>) -> PyResult<Self> {
        spec(reg)?.build().map(Self).map_err(invalid)
    }

    /// Whether h is convex.
    #[getter]
    fn convex(&self) -> bool {
        self.0.is_convex()
    }

    /// h(Q).
    #[pyo3(signature = (weights, /))]
    fn value(&self, weights: Weights<'_>) -> PyResult<f64> {
        let (own, weights) = (&self.0, self.checked(&weights)?);
        let smooth = own.smooth().map_or(0.0, |smooth| smooth.value(&weights));
        caught(|| own.value(&weights) + smooth + own.ridge().get() / 2.0 * weights.squared_norm())
    }

    /// The array P that minimizes `|P - Q|^2 / 2 + step * h(P)`.
    #[pyo3(signature = (weights, step, /))]
    fn prox<'py>(&self, py: Python<'py>, weights: Weights<'py>, step: f64) -> PyResult<Array<'py>> {
        if !(step >= 0.0 && step.is_finite()) {
            return Err(invalid(format!("the step is {step}; it must be finite and 0 or more")));
        }
        let target = self.checked(&weights)?;
        to_array(py, &caught(|| prox(self.0.as_ref(), &target, step))?)
    }
}

impl Penalty {
    fn checked(&self, weights: &Weights<'_>) -> PyResult<Block> {
        let weights = to_block(weights);
        if weights.as_slice().is_empty()
            || self.0.features().is_some_and(|rows| rows != weights.rows())
        {
            return Err(invalid(
                "Q must have a row for each feature, and a column for each component",
            ));
        }
        Ok(weights)
    }
}

/// A regularizer in Python may be behind it.
fn caught<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(raised)
}

/// By proximal gradient steps, of which the first is exact unless there is a smooth term.
fn prox(own: &dyn Regularizer, target: &Block, step: f64) -> Block {
    let bound = own.smooth().map_or(0.0, |smooth| smooth.lipschitz());
    let (scale, mut point) = (1.0 + step * (own.ridge().get() + bound), target.clone());
    for _ in 0..STEPS {
        let mut pull = Block::zeros(point.rows(), point.columns());
        if let Some(smooth) = own.smooth() {
            smooth.add_gradient(&point, &mut pull);
        }
        pull.add_scaled(-bound, &point);
        let mut next = Block::from_fn(point.rows(), point.columns(), |row, column| {
            (target.row(row)[column] - step * pull.row(row)[column]) / scale
        });
        own.prox(&mut next, step / scale);
        let mut change = std::mem::replace(&mut point, next);
        change.add_scaled(-1.0, &point);
        if bound == 0.0 || change.squared_norm() <= 1e-26 * point.squared_norm() {
            break;
        }
    }
    point
}
