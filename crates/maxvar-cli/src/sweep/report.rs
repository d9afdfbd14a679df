//! `report`, and the summary that a sweep ends on.

use std::path::PathBuf;

use maxvar_lab::{Experiment, Results};

use super::Place;
use super::options::environment;
use crate::common::Mirror;
use crate::stop::{Stop, columns, log, print};

/// Writes the tables, figures and page of whichever `experiments` have stored trials.
pub(crate) fn run(
    experiments: Vec<Experiment>,
    mut place: Place,
    mirror: &Mirror,
) -> Result<(), Stop> {
    let experiments = place.settle(experiments, mirror)?;
    let (mut outcome, environment) = (Outcome::default(), environment(mirror)?);
    for experiment in place.changed(experiments)? {
        let mut results = Results::stored(experiment, &place.results()).map_err(Stop::bad_input)?;
        if !results.is_empty() {
            results.mark_stale(&place.results(), &environment).map_err(Stop::failed)?;
            let stored: usize = results.cells.iter().map(|cell| cell.records.len()).sum();
            let all: usize = results.cells.iter().map(|cell| cell.trials).sum();
            outcome.report(&results, format!("{}% of the trials", 100 * stored / all), &place)?;
        }
    }
    if outcome.lines.is_empty() {
        let advice = "run them first, name the experiment's file, or change --profile or --out";
        let folder = place.results();
        return Err(Stop::bad_input(format!(
            "{} has no trials of these experiments; {advice}",
            folder.display()
        )));
    }
    outcome.end()
}

#[derive(Default)]
pub(super) struct Outcome {
    pub lines: Vec<[String; 3]>,
    pub failed: bool,
    page: Option<PathBuf>,
}

impl Outcome {
    pub(super) fn report(
        &mut self,
        results: &Results,
        trials: String,
        place: &Place,
    ) -> Result<(), Stop> {
        let summary = maxvar_report::write(results, &place.out).map_err(Stop::failed)?;
        for warning in &summary.warnings {
            log(&format!("warning: {}: {warning}", results.experiment.name));
        }
        self.lines.push([results.experiment.name.clone(), trials, summary.to_string()]);
        self.failed |= summary.failed > 0;
        self.page = Some(summary.page);
        Ok(())
    }

    pub(super) fn end(self) -> Result<(), Stop> {
        print(&columns(&self.lines))?;
        if let Some(page) = &self.page {
            print(&format!("Report: {}", page.strip_prefix(".").unwrap_or(page).display()))?;
        }
        if self.failed {
            return Err(Stop::failed(
                "some trials failed, for the reasons in the report; --retry-failed runs them again",
            ));
        }
        Ok(())
    }
}
