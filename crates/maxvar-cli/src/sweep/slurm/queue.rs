//! What earlier submissions still have in the queue, from the files that each left.
//!
//! `JOB.plan` has a line for each task of an array, with the names of its trials between slashes.
//! `JOB.report` lists the arrays that a report waits for.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use super::commands::{self, Job};
use crate::stop::Stop;

#[derive(Default)]
pub(super) struct Queue {
    pub trials: HashSet<String>,
    pub arrays: BTreeSet<Job>,
    /// Those of them that a report waits for.
    pub reported: BTreeSet<Job>,
}

impl Queue {
    pub(super) fn read(folder: &Path) -> Result<Self, Stop> {
        let files = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let names = files.filter_map(|file| file.file_name().into_string().ok());
        let jobs = names.filter_map(|name| Job::parse(name.strip_suffix(".plan")?, '@'));
        let clusters: BTreeSet<Option<String>> = jobs.map(|job| job.cluster).collect();
        let mut queue = Self::default();
        for cluster in clusters {
            for (job, index) in commands::live(cluster.as_deref())? {
                if let Some(trials) =
                    index.and_then(|index| line(&folder.join(format!("{job}.plan")), index))
                {
                    queue.trials.extend(trials);
                    queue.arrays.insert(job);
                } else if let Ok(arrays) =
                    std::fs::read_to_string(folder.join(format!("{job}.report")))
                {
                    queue.reported.extend(arrays.lines().filter_map(|line| Job::parse(line, '@')));
                }
            }
        }
        Ok(queue)
    }
}

/// The names of the trials of task `index`.
pub(super) fn line(plan: &Path, index: usize) -> Option<HashSet<String>> {
    let plan = std::fs::read_to_string(plan).ok()?;
    Some(plan.lines().nth(index)?.split('/').map(Into::into).collect())
}
