//! `solve`: one solver on the views as they are.

use std::ops::ControlFlow;
use std::time::Instant;

use maxvar::solvers::{self, Host, Task};
use maxvar::{Fit, Iterate, Observer, Problem, Progress, Status};
use maxvar_model::{Error, Event};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arrays::Numbers;
use crate::blocks::{GivenIterate, to_array, to_arrays, to_iterate, to_view};
use crate::errors::invalid;
use crate::regularizers::spec;
use crate::work;

/// Notes each iterate's cost and time.
struct Trace<'a> {
    began: Instant,
    costs: Vec<f64>,
    seconds: Vec<f64>,
    watcher: &'a mut (dyn FnMut(Event) -> ControlFlow<()> + Send),
}

impl Observer for Trace<'_> {
    fn observe(&mut self, progress: Progress<'_>) -> ControlFlow<()> {
        self.costs.push(progress.cost);
        self.seconds.push(self.began.elapsed().as_secs_f64());
        (self.watcher)(Event::Iterated { iteration: progress.iteration, cost: progress.cost })
    }

    fn needs_points(&self) -> bool {
        false
    }
}

impl Host for Trace<'_> {}

/// The fields of the Python side's `Solution`.
#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    views: Vec<Numbers<'py>>,
    components: usize,
    regs: Vec<Bound<'py, PyAny>>,
    solver: &str,
    start: Option<GivenIterate<'py>>,
    seed: u64,
) -> PyResult<Bound<'py, PyDict>> {
    let views = views.iter().map(to_view).collect::<PyResult<Vec<_>>>()?;
    let regularizers =
        regs.iter().map(|reg| spec(reg)?.build().map_err(invalid)).collect::<PyResult<Vec<_>>>()?;
    let (solver, start): (_, Option<Iterate>) =
        (solvers::parse(solver).map_err(invalid)?, start.as_ref().map(to_iterate));
    if start.is_some() && !solver.takes_start() {
        return Err(invalid("this solver takes no start; choose another, such as 'altmaxvar'"));
    }
    let (fit, costs, seconds) = work::run_watched(
        py,
        None,
        |_| Ok(()),
        move |watcher| {
            let problem = Problem::new(&views, components)?.regularize_each(regularizers)?;
            let mut trace =
                Trace { began: Instant::now(), costs: Vec::new(), seconds: Vec::new(), watcher };
            let fit = solver.solve(Task::hosted(&problem, start, seed, Some(&mut trace)));
            Ok((
                fit.map_err(|failure| Error::Invalid(failure.to_string()))?,
                trace.costs,
                trace.seconds,
            ))
        },
    )?;
    let (Fit { point, cost, status, .. }, fields) = (fit, PyDict::new(py));
    fields.set_item("G", to_array(py, &point.shared)?)?;
    fields.set_item("weights", to_arrays(py, &point.weights)?)?;
    fields.set_item("cost", cost)?;
    fields.set_item("costs", costs)?;
    fields.set_item("seconds", seconds)?;
    fields.set_item("converged", status == Status::Converged)?;
    Ok(fields)
}
