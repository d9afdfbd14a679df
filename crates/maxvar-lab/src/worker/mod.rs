//! Where solvers run: in this process, or in a child that a timeout, a kill or a crash can end
//! without ending the sweep.

mod child;
mod executor;
mod protocol;
mod supervisor;

use std::path::Path;
use std::time::Duration;

pub use child::serve;
pub(crate) use supervisor::ALLOWANCE;

use self::executor::Executor;
use self::protocol::{Reply, Request};
use self::supervisor::Supervisor;
use crate::behaviour::Subject;
use crate::common::environment::Environment;
use crate::common::error::Result;
use crate::experiment::Experiment;
use crate::stored::record::{Ending, Status};
use crate::trial::Job;

pub(crate) struct Runner<'a> {
    place: Place<'a>,
    time_limit: Option<Duration>,
}

enum Place<'a> {
    Here(Box<Executor<'a>>),
    Child(Box<Supervisor>),
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        experiment: &'a Experiment,
        environment: &'a Environment,
        results: &'a Path,
    ) -> Self {
        let place = match &environment.worker {
            Some(command) => {
                Place::Child(Box::new(Supervisor::new(command, experiment, environment, results)))
            }
            None => Place::Here(Box::new(Executor::new(experiment, environment, results))),
        };
        Self { place, time_limit: environment.time_limit }
    }

    fn ask(&mut self, request: &Request, limit: Option<Duration>) -> Result<Reply> {
        match &mut self.place {
            Place::Here(executor) => Ok(executor.answer(request)),
            Place::Child(supervisor) => supervisor.ask(request, limit),
        }
    }

    /// The subject's result on the tiny problem, unless it fails there or takes too long.
    pub(crate) fn behaviour(&mut self, subject: Subject) -> Result<Option<f64>> {
        let limit = self.time_limit.unwrap_or(Duration::MAX).min(Duration::from_secs(30));
        Ok(match self.ask(&Request::Behaviour(subject), Some(limit))? {
            Reply::Behaviour(number) => Some(number),
            _ => None,
        })
    }

    /// Runs the first of `jobs`. The others come next, so what they need of it is kept.
    pub(crate) fn run(&mut self, trial: usize, jobs: &[Job]) -> Result<Ending> {
        Ok(match self.ask(&Request::Run { trial, jobs: jobs.to_vec() }, self.time_limit)? {
            Reply::Ended(ending) => ending,
            _ => Ending::without_readings(Status::Failed, "the worker answered another question"),
        })
    }
}
