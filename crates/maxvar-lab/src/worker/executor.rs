//! Answers requests in the process that holds it. A panic fails one trial.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use super::protocol::{Reply, Request};
use crate::behaviour::{Subject, of_data, of_method, of_metric, of_regularizers};
use crate::cell::Cell;
use crate::common::environment::Environment;
use crate::common::error::Failure;
use crate::experiment::Experiment;
use crate::sources::Context;
use crate::stored::record::{Ending, Status};
use crate::trial::Trial;

pub(super) struct Executor<'a> {
    experiment: &'a Experiment,
    environment: &'a Environment,
    results: &'a Path,
    cells: HashMap<&'a str, &'a Cell>,
    /// The trial whose data and warm starts the next job will use.
    trial: Option<Trial<'a>>,
}

impl<'a> Executor<'a> {
    pub(super) fn new(
        experiment: &'a Experiment,
        environment: &'a Environment,
        results: &'a Path,
    ) -> Self {
        let mut cells = HashMap::new();
        let mut unseen: Vec<&Cell> = experiment.slots.iter().map(|slot| &*slot.cell).collect();
        while let Some(cell) = unseen.pop() {
            if cells.insert(cell.identity.as_str(), cell).is_none() {
                unseen.extend(cell.needs().map(|needed| &**needed));
            }
        }
        Self { experiment, environment, results, cells, trial: None }
    }

    pub(super) fn answer(&mut self, request: &Request) -> Reply {
        let outcome =
            catch_unwind(AssertUnwindSafe(|| self.attempt(request))).unwrap_or_else(|panic| {
                // That is how an exception in a Python regularizer leaves a solver.
                if let Some(failure) = panic.downcast_ref::<Failure>() {
                    return Err(failure.to_string().into());
                }
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
                Err(format!("panicked: {text}").into())
            });
        if matches!(request, Request::Run { jobs, .. } if jobs.len() == 1) {
            self.trial = None;
        }
        outcome.unwrap_or_else(|failure| {
            Reply::Ended(Ending::without_readings(Status::Failed, failure))
        })
    }

    fn attempt(&mut self, request: &Request) -> Result<Reply, Failure> {
        let find = |identity: &str| {
            let advice =
                "the program was rebuilt during the sweep; run it again with --retry-failed";
            self.cells.get(identity).copied().ok_or(advice)
        };
        match request {
            Request::Behaviour(subject) => {
                let Self { environment, results, .. } = *self;
                let context = Context { environment, folder: &self.experiment.folder, results };
                Ok(Reply::Behaviour(match subject {
                    Subject::Method(cell) => of_method(find(cell)?)?,
                    Subject::Regularizers(cell) => of_regularizers(find(cell)?)?,
                    Subject::Data(cell) => of_data(&*find(cell)?.data.source, context)?,
                    Subject::Metric(name) => {
                        of_metric(self.experiment.metric(name).ok_or("no such metric")?)?
                    }
                }))
            }
            Request::Run { trial, jobs } => {
                let cells =
                    jobs.iter().map(|job| find(&job.cell)).collect::<Result<Vec<_>, _>>()?;
                let new = || Trial::new(self.experiment, self.environment, self.results, *trial);
                Ok(Reply::Ended(self.trial.get_or_insert_with(new).run(&jobs[0].name, cells)?))
            }
        }
    }
}
