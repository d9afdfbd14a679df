//! One trial of the cells that share its data.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use maxvar::solvers::Task;
use maxvar::{Block, Choice, Fit, Iterate, Problem, Shape};
use serde::{Deserialize, Serialize};

use crate::cell::{Cell, Start};
use crate::memory::Gauge;
use crate::metrics::{Info, Outcome, Reading, Setup};
use crate::record::Ending;
use crate::side::Bound;
use crate::sources::{Context, Dataset};
use crate::stopwatch::Stopwatch;
use crate::tuning::tuned;
use crate::{Environment, Experiment, Failure, Status};

/// A cell that lacks this trial's record.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    /// Its identity.
    pub cell: String,
    /// The method and the axis values.
    pub name: String,
}

/// What other cells may need of a cell's fit.
struct Solved {
    fit: Fit,
    seconds: f64,
    peak_bytes: Option<usize>,
    remark: Option<String>,
    /// Unless the regularizers left every view some weights.
    warning: Option<String>,
    /// The `G` that relative weights refer to, all along a path.
    reference: Rc<Block>,
}

type Readings = BTreeMap<String, Vec<Reading>>;

pub(crate) struct Trial<'a> {
    experiment: &'a Experiment,
    environment: &'a Environment,
    results: &'a Path,
    number: usize,
    /// The cell being run, and those that come after it.
    cells: Vec<&'a Cell>,
    data: Option<Result<Rc<Dataset>, String>>,
    /// Fits that other cells need, by identity. Each is computed once.
    kept: HashMap<String, Rc<Solved>>,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(
        experiment: &'a Experiment,
        environment: &'a Environment,
        results: &'a Path,
        number: usize,
    ) -> Self {
        Self {
            experiment,
            environment,
            results,
            number,
            cells: Vec::new(),
            data: None,
            kept: HashMap::new(),
        }
    }

    /// Runs the first of `cells`, which is called `name`.
    pub(crate) fn run(&mut self, name: &str, cells: Vec<&'a Cell>) -> Result<Ending, Failure> {
        self.kept.retain(|kept, _| cells.iter().any(|cell| depends_on(cell, kept)));
        let (cell, source) = (cells[0], &cells[0].data.source);
        self.cells = cells;
        let shapes = match source.shapes() {
            Some(shapes) => shapes,
            None => self.data(cell)?.views.iter().map(maxvar::View::shape).collect(),
        };
        cell.check(&shapes)?;
        let (needed, budget) = (cell.bytes(&shapes), self.environment.memory_budget);
        if needed > budget {
            let message = format!(
                "needs about {:.3} GB; the budget is {:.3} GB (--memory-gb)",
                needed / 1e9,
                budget / 1e9
            );
            return Ok(Ending::without_readings(Status::OutOfMemory, message));
        }
        let (solved, readings) = self.solve(cell, &self.experiment.metrics)?;
        let data = self.data(cell)?;
        if self.number == 1 {
            let stem = format!("{} {name}", self.experiment.name)
                .replace(|c: char| !c.is_alphanumeric() && !"-_.=".contains(c), ".");
            data.save_embeddings(
                &solved.fit.point.shared,
                &self.results.join("embeddings").join(stem + ".txt"),
            )?;
        }
        let status = if solved.fit.status == maxvar::Status::Converged {
            Status::Ok
        } else {
            Status::IterationLimit
        };
        let messages = [data.warning.clone(), solved.remark.clone(), solved.warning.clone()];
        let message = messages.into_iter().flatten().reduce(|a, b| a + "; " + &b);
        Ok(Ending { status, metrics: readings, message })
    }

    fn seed(&self) -> u64 {
        (u64::from(self.experiment.seed) << 32) + self.number as u64
    }

    fn context(&self) -> Context<'a> {
        Context {
            environment: self.environment,
            folder: &self.experiment.folder,
            results: self.results,
        }
    }

    fn data(&mut self, cell: &Cell) -> Result<Rc<Dataset>, Failure> {
        let (context, seed) = (self.context(), self.seed());
        let load = || {
            cell.data.source.load(seed, context).map(Rc::new).map_err(|failure| failure.to_string())
        };
        Ok(self.data.get_or_insert_with(load).clone()?)
    }

    fn needed(&mut self, cell: &Cell) -> Result<Rc<Solved>, Failure> {
        match self.kept.get(&cell.identity) {
            Some(solved) => Ok(solved.clone()),
            None => Ok(self.solve(cell, &[])?.0),
        }
    }

    fn solve(&mut self, cell: &Cell, metrics: &[Info]) -> Result<(Rc<Solved>, Readings), Failure> {
        let (mut data, seed) = (self.data(cell)?, self.seed());
        let earlier = match &cell.start {
            Start::Warm(earlier) | Start::Path(earlier) => Some(self.needed(earlier)?),
            Start::Own | Start::Random | Start::Zero => None,
        };
        let scored_against =
            cell.scored_against.as_ref().map(|other| self.needed(other)).transpose()?;

        let began = Instant::now();
        if let Some(kernels) = &cell.kernels {
            data = Rc::new(kernels.features(cell.components, cell.folds, &data, seed)?);
        }
        let mut preparing = cell.kernels.as_ref().map_or(0.0, |_| began.elapsed().as_secs_f64());
        let bound = Bound::new(cell, &data, self.context())?;
        let problem = Problem::new(&data.views, cell.components)?;
        let mut start = earlier
            .as_ref()
            .map_or_else(|| Iterate::random(&problem, seed), |earlier| earlier.fit.point.clone());
        if matches!(cell.start, Start::Zero) {
            start = Iterate::from_shared(&problem, start.shared);
        }
        let reference = match (&cell.start, &earlier) {
            (Start::Path(_), Some(earlier)) => earlier.reference.clone(),
            _ => Rc::new(start.shared.clone()),
        };
        let (gauge, clock) = (Gauge::start(), Instant::now());
        let (problem, chosen) = match cell.folds {
            None => {
                let problem = bound.apply(problem, &reference)?;
                preparing += cell.g_step.as_ref().map_or(0.0, |_| clock.elapsed().as_secs_f64());
                (problem, None)
            }
            Some(folds) => {
                let (problem, fit) = tuned(cell, &bound, folds, problem, seed)?;
                (problem, Some((fit, preparing + clock.elapsed().as_secs_f64(), gauge.peak())))
            }
        };

        let setup = Setup { data: &data, problem: &problem, settings: &cell.settings[1] };
        let mut probes =
            metrics.iter().map(|metric| metric.prepare(&setup)).collect::<Result<Vec<_>, _>>()?;
        let (before, peak_before) =
            earlier.map_or((preparing, None), |earlier| (earlier.seconds, earlier.peak_bytes));
        let start = (!matches!(cell.start, Start::Own)).then_some(start);

        let mut remark = None;
        let (mut fit, seconds, peak_bytes) = match chosen {
            Some(done) => done,
            None => {
                let gauge = Gauge::start();
                let mut stopwatch = Stopwatch::start(setup, &mut probes, before);
                let fit =
                    cell.solver.solve(Task::hosted(&problem, start, seed, Some(&mut stopwatch)))?;
                let seconds;
                (seconds, remark) = stopwatch.stop()?;
                if let Some(Choice { name, reason, .. }) = cell.solver.delegate(&problem) {
                    let own = cell.settings[0].as_str().unwrap_or_default();
                    remark = Some(format!("{own} chose {name}, because {reason}"));
                }
                (fit, seconds, gauge.peak().max(peak_before))
            }
        };

        if let Some(other) = scored_against {
            let point =
                Iterate { shared: other.fit.point.shared.clone(), weights: fit.point.weights };
            fit = Fit::new(&problem, point, fit.iterations, fit.status)?;
        }
        let views: f64 = data.views.iter().map(|view| Shape::bytes(&view.shape())).sum();
        let outcome = Outcome {
            data: &data,
            problem: &problem,
            fit: &fit,
            seconds,
            peak_bytes: peak_bytes.map(|bytes| views + bytes as f64),
        };
        let measure = |(metric, probe): (&Info, _)| {
            Ok((metric.name.to_owned(), metric.measure(probe, &outcome)?))
        };
        let readings = metrics.iter().zip(probes).map(measure).collect::<Result<_, Failure>>()?;

        let warning = emptied_view(&bound, &data, &fit, &reference)?;
        let solved = Rc::new(Solved { fit, seconds, peak_bytes, remark, warning, reference });
        if self.cells.iter().any(|later| depends_on(later, &cell.identity)) {
            self.kept.insert(cell.identity.clone(), solved.clone());
        }
        Ok((solved, readings))
    }
}

fn depends_on(cell: &Cell, identity: &str) -> bool {
    cell.needs().any(|needed| needed.identity == identity || depends_on(needed, identity))
}

/// A warning if a regularizer left a view no weights at all.
fn emptied_view(
    bound: &Bound,
    data: &Dataset,
    fit: &Fit,
    reference: &Block,
) -> Result<Option<String>, Failure> {
    for (at, ((view, spec), weights)) in
        data.views.iter().zip(&bound.regularizers).zip(&fit.point.weights).enumerate()
    {
        if weights.as_slice().iter().all(|&weight| weight == 0.0) {
            let limits = spec.mu_max(view, reference)?;
            if let Some((key, limit)) = limits.iter().max_by(|a, b| a.1.total_cmp(&b.1)) {
                let advice = format!(
                    "mu_max there is {limit:.4e}, so give a lower `{key}`, such as {key}=30%"
                );
                return Ok(Some(format!(
                    "warning: {spec} left Q = 0 on view {}; {advice}",
                    at + 1
                )));
            }
        }
    }
    Ok(None)
}
