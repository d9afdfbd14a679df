//! A metric in Python.

use maxvar::View;
use maxvar_lab::Failure;
use maxvar_lab::metrics::{Foreign, Form, Info, Outcome, Reading};
use pyo3::prelude::*;

use super::Defined;
use super::source::known;
use crate::blocks::{to_array, to_arrays};
use crate::calls::attempt;
use crate::errors::invalid;
use crate::penalty::Penalty;

#[derive(FromPyObject)]
enum Measured {
    Number(f64),
    Curve(Vec<(f64, f64)>),
}

/// A metric's [`Info`] is for good, like a registered one's. A few are made each time a file is read.
pub(super) fn info(metric: Defined) -> Result<Info, String> {
    let along = attempt(|py| metric.object.getattr(py, "along")?.extract::<Option<String>>(py));
    let along = along.map_err(|failure| failure.to_string())?;
    let metric: &'static Defined = Box::leak(Box::new(metric));
    Ok(Info::foreign(
        &metric.name,
        along.map_or(Form::Number, |x| Form::Series { x: x.leak() }),
        metric,
    ))
}

impl Foreign for Defined {
    fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    fn measure(&self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        let (data, point) = (outcome.data, &outcome.fit.point);
        let measured = attempt(|py| {
            let given = known(py, data, |name| self.wants(py, name))?;
            given.set_item("G", to_array(py, &point.shared)?)?;
            for (name, views) in [("scores", &data.views), ("held_out_scores", &data.held_out)] {
                if !views.is_empty() && self.wants(py, name)? {
                    let scores = views
                        .iter()
                        .zip(&point.weights)
                        .map(|(view, own)| View::project(view, own));
                    given.set_item(
                        name,
                        to_arrays(py, &scores.collect::<Result<Vec<_>, _>>().map_err(invalid)?)?,
                    )?;
                }
            }
            given.set_item("weights", to_arrays(py, &point.weights)?)?;
            given.set_item(
                "reg",
                Vec::from_iter(outcome.problem.regularizers().iter().cloned().map(Penalty)),
            )?;
            self.object.bind(py).call_method1("measure", (given, outcome.has_weights()))?.extract()
        })?;
        Ok(match measured {
            None => Vec::new(),
            Some(Measured::Number(value)) => vec![Reading::number(value)],
            Some(Measured::Curve(points)) => vec![Reading::series(points)],
        })
    }
}
