//! What today's code and files give, to hold stored trials against. Each part is measured once.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use crate::behaviour::{Behaviour, Subject};
use crate::cell::Cell;
use crate::common::environment::Environment;
use crate::common::error::Result;
use crate::experiment::Experiment;
use crate::sources::Context;
use crate::stored::Results;
use crate::stored::record::Record;
use crate::worker::Runner;

pub(super) struct Current<'a> {
    pub context: Context<'a>,
    runner: Runner<'a>,
    metrics: BTreeMap<String, f64>,
    /// By the method, and whether its solver counts.
    methods: HashMap<(String, bool), Option<f64>>,
    /// These two go by the settings of the data.
    sources: HashMap<String, Option<f64>>,
    fingerprints: HashMap<String, std::result::Result<String, String>>,
}

impl<'a> Current<'a> {
    pub(super) fn new(
        experiment: &'a Experiment,
        environment: &'a Environment,
        results: &'a Path,
    ) -> Result<Self> {
        let mut runner = Runner::new(experiment, environment, results);
        let mut metrics = BTreeMap::new();
        for metric in &experiment.metrics {
            let behaviour = runner.behaviour(Subject::Metric(metric.name.into()))?;
            metrics.extend(behaviour.map(|behaviour| (metric.name.to_owned(), behaviour)));
        }
        Ok(Self {
            context: Context { environment, folder: &experiment.folder, results },
            runner,
            metrics,
            methods: HashMap::new(),
            sources: HashMap::new(),
            fingerprints: HashMap::new(),
        })
    }

    /// What stands for the files of the cell's data, or why they cannot be had.
    pub(super) fn data_inputs(&mut self, cell: &Cell) -> std::result::Result<String, String> {
        let read = || cell.data.source.fingerprint(self.context).map_err(|error| error.to_string());
        self.fingerprints.entry(cell.data.settings.to_string()).or_insert_with(read).clone()
    }

    pub(super) fn behaviour(&mut self, cell: &Cell) -> Result<Behaviour> {
        let settings = cell.data.settings.to_string();
        if !self.sources.contains_key(&settings) {
            let measured = self.runner.behaviour(Subject::Data(cell.identity.clone()))?;
            self.sources.insert(settings.clone(), measured);
        }
        Ok(Behaviour {
            method: self.of_method(cell, false)?,
            released_method: self.of_method(cell, true)?,
            data: self.sources[&settings],
            metrics: self.metrics.clone(),
        })
    }

    /// That of the cell's method and of all that it needs, or what the release measured of those.
    fn of_method(&mut self, cell: &Cell, as_released: bool) -> Result<Option<f64>> {
        let solves = !as_released || cell.plan.method().cv.is_none();
        let method = (cell.method(), solves);
        if !self.methods.contains_key(&method) {
            let subject = if solves { Subject::Method } else { Subject::Regularizers };
            let measured = self.runner.behaviour(subject(cell.identity.clone()))?;
            self.methods.insert(method.clone(), measured);
        }
        let mut sum = self.methods[&method];
        for needed in cell.needs() {
            sum = sum.zip(self.of_method(needed, as_released)?).map(|(own, other)| own + other);
        }
        Ok(sum)
    }
}

impl Results {
    /// Marks the cells whose trials in `folder` come from other code or other files than today's.
    /// Files that are missing count as unchanged.
    pub fn mark_stale(&mut self, folder: &Path, environment: &Environment) -> Result<()> {
        let mut current = Current::new(&self.experiment, environment, folder)?;
        for (slot, results) in self.experiment.slots.iter().zip(&mut self.cells) {
            if results.records.is_empty() {
                continue;
            }
            let behaviour = current.behaviour(&slot.cell)?;
            let of_data = current.data_inputs(&slot.cell).unwrap_or_default();
            let of_method = slot.cell.fingerprint(current.context).unwrap_or_default();
            let holds = |record: &Record| {
                record.inputs.starts_with(&of_data)
                    && record.inputs.ends_with(&of_method)
                    && record.whole_behaviour().agrees(&behaviour)
            };
            results.is_stale = !results.records.iter().all(holds);
        }
        Ok(())
    }
}
