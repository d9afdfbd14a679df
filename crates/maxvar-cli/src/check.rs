//! `check`.

use std::sync::Arc;

use maxvar::regularizers::{self, Finding};
use maxvar::{Regularizer, g_steps};

use crate::stop::{Stop, print};

/// What there is to check.
enum Subject {
    Regularizer(Arc<dyn Regularizer>),
    Step(g_steps::Spec),
}

/// Checks the regularizers of `specs` and the steps on `G` of `steps`; all of both if none is named.
pub(crate) fn run(specs: &[String], steps: &[String]) -> Result<(), Stop> {
    let is_all = specs.is_empty() && steps.is_empty();
    let mut subjects = Vec::new();
    let examples =
        regularizers::registered().into_iter().map(|entry| (entry.name(), entry.example()));
    for text in completed(specs, examples.collect(), is_all) {
        let spec: regularizers::Spec = text.parse().map_err(|error| refusal(&text, &error))?;
        // Made-up side information stands in for any file.
        let regularizer = spec.on_examples().build().map_err(Stop::bad_input)?;
        subjects.push((text, Subject::Regularizer(regularizer)));
    }
    let examples = g_steps::registered().into_iter().map(|entry| (entry.name(), entry.example));
    for text in completed(steps, examples.collect(), is_all) {
        subjects.push((
            format!("--g-step {text}"),
            Subject::Step(text.parse().map_err(Stop::bad_input)?),
        ));
    }

    let mut failures = 0;
    for (heading, subject) in subjects {
        print(&heading)?;
        for finding in subject.findings() {
            failures += usize::from(finding.failure.is_some());
            print(&match finding.failure {
                None => format!("  ok    {}", finding.property),
                Some(failure) => format!("  FAIL  {}\n        {failure}", finding.property),
            })?;
        }
    }
    if failures == 0 {
        Ok(())
    } else {
        Err(Stop::failed(format!("checks that failed: {failures}")))
    }
}

impl Subject {
    fn findings(&self) -> Vec<Finding> {
        match self {
            Self::Regularizer(regularizer) => regularizers::check(regularizer),
            Self::Step(spec) => g_steps::check(spec),
        }
    }
}

/// `given`, in which a bare name stands for its example; or `all` the `examples`.
fn completed(given: &[String], examples: Vec<(&str, &str)>, all: bool) -> Vec<String> {
    if all {
        return examples.iter().map(|(_, example)| (*example).into()).collect();
    }
    let complete = |text: &String| {
        let example = examples.iter().find(|(name, _)| name == text);
        example.map_or(text.clone(), |(_, example)| (*example).into())
    };
    given.iter().map(complete).collect()
}

fn refusal(text: &str, error: &maxvar::Error) -> Stop {
    if g_steps::registered().iter().any(|entry| text.split(':').next() == Some(entry.name())) {
        return Stop::bad_input(format!("{error}. For the step on G, use `check --g-step {text}`"));
    }
    Stop::bad_input(error)
}
