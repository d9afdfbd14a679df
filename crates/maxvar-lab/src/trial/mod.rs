//! One trial of the cells that share its data.

mod scripted;
mod stopwatch;
mod warnings;

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::rc::Rc;

use maxvar::{Block, Fit, Iterate, Problem, Shape};
use serde::{Deserialize, Serialize};

use self::stopwatch::Stopwatch;
use self::warnings::warnings;
use crate::cell::stages::{self, Staged};
use crate::cell::{Cell, Start};
use crate::common::environment::Environment;
use crate::common::error::Failure;
use crate::common::memory::Gauge;
use crate::experiment::Experiment;
use crate::metrics::verdicts::Described;
use crate::metrics::{Info, Outcome, Reading, Setup};
use crate::sources::split::in_keys;
use crate::sources::{Context, Dataset};
use crate::stored::record::{Ending, Status};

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
    /// What the record says of the method.
    messages: Vec<String>,
    /// The `G` that relative weights refer to, all along a path.
    reference: Rc<Block>,
}

/// What a solver or a Python method ends with.
struct Ended {
    fit: Fit,
    remark: Option<String>,
    /// For a method without weights, the data with its scores as the views.
    scores: Option<Dataset>,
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
        let messages = data.warning.iter().chain(&solved.messages).cloned();
        let message = messages.reduce(|a, b| a + "; " + &b);
        Ok(Ending { status, metrics: readings, message })
    }

    fn seed(&self) -> u64 {
        self.experiment.seed_of(self.number)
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
        let own = self.data(cell)?;
        let earlier = match &cell.start {
            Start::Warm(earlier) | Start::Path(earlier) => Some(self.needed(earlier)?),
            Start::Own | Start::Random | Start::Zero => None,
        };
        let scored_against =
            cell.scored_against.as_ref().map(|other| self.needed(other)).transpose()?;

        let plan = stages::complete(&cell.plan, &own, self.seed(), cell.context(self.context()))?;
        let plan = stages::bind(plan, &own)?;
        let mut gauge = Gauge::start();
        let Staged { mut ready, data, tables, seconds: preparing } =
            stages::run(&plan, &cell.plan, &own)?;
        let data = data.as_ref().unwrap_or(&own);
        let plain = Problem::new(&data.views, ready.components())?;
        let (start, reference) =
            start_of(cell, earlier.as_deref(), &plain, plan.method().seed.unwrap_or(0));
        ready.refer_to(&reference).map_err(in_keys)?;
        let problem = ready.problem().map_err(in_keys)?;

        let setup = Setup { data, problem: &problem, settings: &cell.settings[1] };
        let mut probes =
            metrics.iter().map(|metric| metric.prepare(&setup)).collect::<Result<Vec<_>, _>>()?;
        if plan.is_bare() {
            gauge = Gauge::start();
        }
        let before = earlier.as_ref().map_or(0.0, |earlier| earlier.seconds);
        let mut stopwatch = Stopwatch::start(setup, &mut probes, before + preparing);
        let Ended { mut fit, remark, scores } = match &cell.script {
            Some(method) => {
                let seed = plan.method().seed.unwrap_or(0);
                scripted::fit(method.as_ref(), setup, start, seed, &mut stopwatch)?
            }
            None => {
                let solved = ready.solve(&problem, start, Some(&mut stopwatch)).map_err(in_keys)?;
                let asked = cell.settings[0].as_str().unwrap_or_default();
                let remark = solved
                    .solver_reason
                    .map(|reason| format!("{asked} chose {}, because {reason}", solved.solver));
                Ended { fit: solved.fit, remark, scores: None }
            }
        };
        let (seconds, own_remark) = stopwatch.stop()?;
        let remark = remark.or(own_remark);
        // Python's allocations are not counted.
        let peak_bytes = gauge
            .peak()
            .max(earlier.and_then(|earlier| earlier.peak_bytes))
            .filter(|_| cell.script.is_none());
        // Without weights, the metrics take the scores as the views.
        let (data, problem) = match &scores {
            Some(scores) => (scores, Problem::new(&scores.views, ready.components())?),
            None => (data, problem.clone()),
        };

        if let Some(other) = scored_against {
            let point =
                Iterate { shared: other.fit.point.shared.clone(), weights: fit.point.weights };
            fit = Fit::new(&problem, point, fit.iterations, fit.status)?;
        }
        let views: f64 = data.views.iter().map(|view| Shape::bytes(&view.shape())).sum();
        let selected = tables.as_deref().map(|tables| (&ready, tables));
        let described = Described { plan: &plan, selected, summaries: Default::default() };
        let outcome = Outcome {
            described: Some(&described),
            data,
            problem: &problem,
            fit: &fit,
            seconds,
            peak_bytes: peak_bytes.map(|bytes| views + bytes as f64),
        };
        let measure = |(metric, probe): (&Info, _)| {
            let applies = scores.is_none() || !scripted::NEED_WEIGHTS.contains(&metric.name);
            Ok((
                metric.name.to_owned(),
                if applies { metric.measure(probe, &outcome)? } else { Vec::new() },
            ))
        };
        let readings: Readings =
            metrics.iter().zip(probes).map(measure).collect::<Result<_, Failure>>()?;

        let warnings = warnings(&plan, &outcome, &reference, &readings)?;
        let messages =
            remark.into_iter().chain(warnings.iter().map(|own| format!("warning: {own}")));
        let solved =
            Rc::new(Solved { fit, seconds, peak_bytes, messages: messages.collect(), reference });
        if self.cells.iter().any(|later| depends_on(later, &cell.identity)) {
            self.kept.insert(cell.identity.clone(), solved.clone());
        }
        Ok((solved, readings))
    }
}

fn depends_on(cell: &Cell, identity: &str) -> bool {
    cell.needs().any(|needed| needed.identity == identity || depends_on(needed, identity))
}

/// The start that the solver is given, if any, and the `G` that weights in % refer to.
fn start_of(
    cell: &Cell,
    earlier: Option<&Solved>,
    plain: &Problem<'_>,
    seed: u64,
) -> (Option<Iterate>, Rc<Block>) {
    let point = match (&cell.start, earlier) {
        (_, Some(earlier)) => earlier.fit.point.clone(),
        (Start::Zero, _) => Iterate::from_shared(plain, Iterate::random(plain, seed).shared),
        _ => Iterate::random(plain, seed),
    };
    let reference = match (&cell.start, earlier) {
        (Start::Path(_), Some(earlier)) => earlier.reference.clone(),
        _ => Rc::new(point.shared.clone()),
    };
    ((!matches!(cell.start, Start::Own)).then_some(point), reference)
}
