//! One experiment's records in a results folder.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs::{File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::trial_file;
use crate::common::error::{Error, Result};
use crate::common::files::{read_if_present, write_atomically};
use crate::experiment::Experiment;
use crate::stored::record::Record;

/// How often, and how many times, a record is offered to a full disk: for ten minutes.
const PATIENCE: (Duration, usize) = (Duration::from_secs(1), 600);

pub(crate) struct Store {
    folder: PathBuf,
    /// What `NAME.trials.csv` held, by cell and trial.
    reported: HashMap<(String, usize), Record>,
    /// Those of the runs that a changed experiment may take trials from. They are only read.
    kin: Vec<Store>,
}

/// A piece of work that no other runner starts while this lives. A dead runner holds none.
pub(crate) struct Claim(#[expect(dead_code, reason = "closing the file unlocks it")] File);

impl Store {
    /// A changed experiment's kin are those that it extends, and all changed runs of those.
    pub(crate) fn open(results: &Path, experiment: &Experiment) -> Result<Self> {
        let mut store = Self::named(results, &experiment.name)?;
        if experiment.changed.is_none() {
            return Ok(store);
        }
        let listed = [results.to_owned(), results.join(".trials")]
            .into_iter()
            .flat_map(std::fs::read_dir)
            .flatten()
            .flatten();
        let name = |entry: std::fs::DirEntry| {
            let name = entry.file_name().into_string().ok()?;
            if entry.path().is_dir() {
                Some(name)
            } else {
                Some(name.strip_suffix(".trials.csv")?.to_owned())
            }
        };
        let stems = experiment.layers.stems();
        for name in BTreeSet::from_iter(listed.filter_map(name)) {
            let is_of = |stem: &String| {
                name.strip_prefix(stem).is_some_and(|rest| rest.is_empty() || rest.starts_with('+'))
            };
            if name != experiment.name && stems.iter().any(is_of) {
                // Another run's damaged file is no reason to stop this one.
                store.kin.extend(Self::named(results, &name));
            }
        }
        Ok(store)
    }

    fn named(results: &Path, name: &str) -> Result<Self> {
        Ok(Self {
            folder: results.join(".trials").join(name),
            reported: trial_file::read(&results.join(format!("{name}.trials.csv")))?,
            kin: Vec::new(),
        })
    }

    fn path(&self, cell: &str, trial: usize) -> PathBuf {
        self.folder.join(format!("{cell}-{trial}.json"))
    }

    /// A trial's own file and its rows in the CSV, as far as they exist, and then those of its kin. A damaged file is absent.
    pub(crate) fn load(&self, cell: &str, trial: usize) -> Result<Vec<Record>> {
        let path = self.path(cell, trial);
        let bytes = read_if_present(&path)?;
        let json: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
        if let Some(version) =
            json["format_version"].as_u64().filter(|&v| v > Record::FORMAT_VERSION)
        {
            return Err(Error::NewerRecord { path, version });
        }
        let own = serde_json::from_value::<Record>(json).ok();
        let own = own.filter(|record| record.cell == cell && record.trial == trial);
        let mut all = Vec::from_iter(
            own.into_iter().chain(self.reported.get(&(cell.into(), trial)).cloned()),
        );
        for other in &self.kin {
            all.extend(
                other.load(cell, trial)?.into_iter().filter(|record| record.status.is_measured()),
            );
        }
        Ok(all)
    }

    /// Stores `record`. On a full disk it calls `full` once, and waits for room.
    pub(crate) fn save(&self, record: &Record, full: &mut dyn FnMut()) -> Result<()> {
        let path = self.path(&record.cell, record.trial);
        let write = || write_atomically(&path, |out| Ok(serde_json::to_writer(out, record)?));
        patiently(write, PATIENCE, full)
    }

    /// Gives a file of its own to each trial that only the CSV holds and that it is about to lose.
    pub(super) fn rescue_all_but(&self, kept: &HashSet<(String, usize)>) -> Result<()> {
        let at_risk =
            |key: &(String, usize)| !kept.contains(key) && !self.path(&key.0, key.1).exists();
        let mut records = self.reported.iter().filter(|(key, _)| at_risk(key));
        records.try_for_each(|(_, record)| self.save(record, &mut || {}))
    }

    /// Claims the work called `name`; `None` if another runner has it and `wait` is not set.
    pub(crate) fn claim(&self, name: &str, wait: bool) -> Result<Option<Claim>> {
        let folder = self.folder.join("locks");
        std::fs::create_dir_all(&folder).map_err(Error::io("create the folder", &folder))?;
        let path = folder.join(name);
        let file = File::create(&path).map_err(Error::io("write", &path))?;
        // Where the file system has no locks, work may be done twice, but it is stored once.
        let taken = if wait { file.lock().map_err(TryLockError::Error) } else { file.try_lock() };
        Ok((!matches!(taken, Err(TryLockError::WouldBlock))).then_some(Claim(file)))
    }
}

fn patiently(
    mut write: impl FnMut() -> Result<()>,
    (pause, attempts): (Duration, usize),
    full: &mut dyn FnMut(),
) -> Result<()> {
    for attempt in 1..attempts {
        match write() {
            Err(Error::Io { source, .. })
                if matches!(source.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded) =>
            {
                if attempt == 1 {
                    full();
                }
                std::thread::sleep(pause);
            }
            other => return other,
        }
    }
    write()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_keeps_the_old_file_until_there_is_room_for_the_new() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("record");
        for (attempts, expected) in [(3, "old"), (4, "new")] {
            std::fs::write(&path, "old").unwrap();
            let (mut refusals, mut warnings) = (0..3, 0);
            let write = || {
                write_atomically(&path, |out| {
                    out.write_all(b"new")?;
                    refusals.next().map_or(Ok(()), |_| Err(ErrorKind::StorageFull.into()))
                })
            };
            let result = patiently(write, (Duration::ZERO, attempts), &mut || warnings += 1);
            assert_eq!((result.is_ok(), warnings), (expected == "new", 1));
            assert_eq!(std::fs::read_to_string(&path).unwrap(), expected);
            assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        }
    }
}
