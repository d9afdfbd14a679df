//! What a results folder remembers of the experiment behind a run.

use std::path::Path;

use maxvar_lab::{Change, Profile, Results};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::difference::over_trials;
use crate::overview::Part;

/// How a stored run came about.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Origin {
    /// The experiment's file, as it was named.
    pub file: String,
    /// The profile that it ran under.
    pub profile: Profile,
    /// What was changed in it.
    pub changes: Vec<Change>,
    /// Its [settings](maxvar_lab::Experiment::settings).
    pub settings: Vec<(String, String)>,
    /// The most that the trials of any cell [overlap](maxvar_lab::CellResults::overlap).
    pub overlap: f64,
}

impl Origin {
    pub(crate) fn new(results: &Results) -> Self {
        let (experiment, (file, changes)) = (&results.experiment, results.experiment.origin());
        Self {
            file: file.display().to_string().replace(std::path::MAIN_SEPARATOR, "/"),
            profile: experiment.profile,
            changes: changes.into(),
            settings: experiment.settings.clone(),
            overlap: results.cells.iter().map(|cell| cell.overlap).fold(0.0, f64::max),
        }
    }

    /// That of the run called `name` in a results `folder`, unless an earlier release reported it.
    pub fn of(folder: &Path, name: &str) -> Result<Option<Self>, Error> {
        Ok(Part::load(folder, name)?.and_then(|part| part.origin))
    }
}

/// The mean of paired `differences` between trials that have this `overlap`, and the ends of its 95%
/// interval. `None` for fewer than two.
pub fn paired_interval(differences: &[f64], overlap: f64) -> Option<[f64; 3]> {
    let difference = over_trials(differences, overlap)?;
    difference.interval.map(|interval| [difference.mean, interval.low, interval.high])
}
