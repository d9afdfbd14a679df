//! A plan's specs with their side information read.

use std::collections::HashMap;

use maxvar::g_steps;
use maxvar::regularizers::Spec;
use maxvar::side::EXAMPLE;

use super::plan::Plan;
use crate::align::side::{Subject, read};
use crate::common::{Error, Result};

impl Plan {
    /// The sources of side information that are still to be read.
    pub fn sources(&self) -> Vec<&str> {
        let of_step = self.g_step.iter().flat_map(g_steps::Spec::sources);
        self.specs.iter().flat_map(Spec::sources).chain(of_step).collect()
    }

    /// With its side information read, for views with these `features` and these `rows`. A fit does
    /// this by itself.
    pub fn bind(&self, features: &[&[String]], rows: &[String]) -> Result<Self> {
        let (mut plan, mut sheets) = (self.for_views(features.len())?, HashMap::new());
        for source in self.sources().into_iter().filter(|source| *source != EXAMPLE) {
            if !sheets.contains_key(source) {
                sheets.insert(source, self.context.open(source)?);
            }
        }
        let given = plan.specs.clone();
        for (view, spec) in plan.specs.iter_mut().enumerate() {
            *spec = spec.bind(|source, kind| {
                let users =
                    given.iter().zip(features).filter(|(spec, _)| spec.sources().contains(&source));
                let all: Vec<&[String]> = users.map(|(_, &labels)| labels).collect();
                read(
                    &sheets[source],
                    kind,
                    Subject { noun: "feature", labels: features[view], all: &all },
                )
                .map_err(|problem| {
                    Error::view(&format!("{source}, for view {}", view + 1), problem)
                })
            })?;
        }
        if let Some(step) = &mut plan.g_step {
            *step = step.bind(|source, kind| {
                read(&sheets[source], kind, Subject { noun: "row", labels: rows, all: &[] })
                    .map_err(|problem| Error::view(source, problem))
            })?;
        }
        Ok(plan)
    }

    /// For these of the rows that it was [bound](Self::bind) to.
    #[must_use]
    pub fn pick(mut self, rows: &[usize]) -> Self {
        self.g_step = self.g_step.map(|step| step.pick(rows));
        self
    }

    /// With made-up side information, so that it runs on any views.
    #[must_use]
    pub fn on_examples(mut self) -> Self {
        self.specs = self.specs.iter().map(Spec::on_examples).collect();
        self.g_step = self.g_step.as_ref().map(g_steps::Spec::on_examples);
        self
    }
}
