//! A method in Python.

use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};

use maxvar_lab::Failure;
use maxvar_lab::internal::{Call, Found, Map, Method, Step};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::Defined;
use crate::blocks::{GivenIterate, from_views, to_array, to_arrays, to_block, to_iterate};
use crate::calls::attempt;
use crate::errors::invalid;
use crate::penalty::Penalty;

type Arrays<'py> = Vec<PyReadonlyArray2<'py, f64>>;

/// What `Method.fit` returns.
#[derive(FromPyObject)]
struct Returned<'py> {
    shared: PyReadonlyArray2<'py, f64>,
    weights: Option<Arrays<'py>>,
    scores: Arrays<'py>,
    held_out_scores: Arrays<'py>,
    seconds: f64,
}

#[derive(FromPyObject)]
enum GivenStep<'py> {
    Point(GivenIterate<'py>),
    Cost(f64),
}

/// Hands each iterate to the thread that measures it, and waits for that. Python may keep this
/// object for as long as it likes, so it can borrow nothing from the trial.
#[pyclass(frozen)]
struct Reporter(Mutex<Channels>);

struct Channels {
    /// For an iterate with its seconds, or the end.
    steps: Sender<Option<(Step, f64)>>,
    answers: Receiver<Result<(), String>>,
}

#[pymethods]
impl Reporter {
    fn __call__(&self, py: Python<'_>, step: GivenStep<'_>, seconds: f64) -> PyResult<()> {
        let step = match step {
            GivenStep::Point(point) => Step::Point(to_iterate(&point)),
            GivenStep::Cost(cost) => Step::Cost(cost),
        };
        let answer = py.detach(|| {
            let Channels { steps, answers } = &*self.0.lock().ok()?;
            steps.send(Some((step, seconds))).ok()?;
            answers.recv().ok()
        });
        answer.unwrap_or(Err("this `report` is of a fit that has ended".into())).map_err(invalid)
    }
}

impl Method for Defined {
    fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    fn fit(&self, call: Call<'_>) -> Result<Found, Failure> {
        let Call { problem, held_out, start, seed, report, .. } = call;
        let ((steps, reported), (answers, answered)) = (mpsc::channel(), mpsc::channel());
        let reporter = Reporter(Mutex::new(Channels { steps: steps.clone(), answers: answered }));
        let fit = |py: Python<'_>| {
            let given = PyDict::new(py);
            given.set_item(
                "reg",
                Vec::from_iter(problem.regularizers().iter().cloned().map(Penalty)),
            )?;
            given.set_item("seed", seed)?;
            let start = start.map(|own| {
                PyResult::Ok((to_array(py, &own.shared)?, to_arrays(py, &own.weights)?))
            });
            given.set_item("start", start.transpose()?)?;
            given.set_item("report", reporter)?;
            let arguments = (
                from_views(py, problem.views())?,
                from_views(py, held_out)?,
                problem.components(),
                given,
            );
            let found: Returned<'_> =
                self.object.bind(py).call_method1("fit", arguments)?.extract()?;
            let blocks = |arrays: &Arrays<'_>| arrays.iter().map(to_block).collect();
            let map = match &found.weights {
                Some(weights) => Map::Weights(blocks(weights)),
                None => Map::Scores(blocks(&found.scores), blocks(&found.held_out_scores)),
            };
            Ok(Found { shared: to_block(&found.shared), map, seconds: found.seconds })
        };
        std::thread::scope(|scope| {
            let measuring = scope.spawn(move || {
                while let Ok(Some((step, seconds))) = reported.recv() {
                    let _ =
                        answers.send(report(step, seconds).map_err(|failure| failure.to_string()));
                }
            });
            let found = attempt(fit);
            let _ = steps.send(None);
            measuring.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            found
        })
    }
}
