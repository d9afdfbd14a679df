//! Writes files that belong together. It replaces only what it wrote, and all of that or none.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use super::atomic::{parent, write_atomically};
use super::record::{Mark, RECORD, Record};
use super::swap::{self, Staging, Step};
use crate::{Error, Result, files_of};

/// Files on their way into a folder. Until [`Self::commit`] they are hidden, and dropping it
/// removes them. The folder keeps a record of them, and no other file in it is ever touched.
#[derive(Debug)]
pub struct Folder {
    path: PathBuf,
    staging: Staging,
    is_ours: fn(&str) -> bool,
    force: bool,
    /// The files of the set that a release wrote which kept no record.
    unrecorded: Vec<String>,
    inputs: Vec<PathBuf>,
    /// Each file that was added. A thread sees it to the disk while the next is filled.
    saving: Vec<(String, JoinHandle<io::Result<Mark>>)>,
}

// A thread's handle is neither, but these are only ever joined.
impl UnwindSafe for Folder {}
impl RefUnwindSafe for Folder {}

impl Folder {
    /// Prepares to write the set of files whose names satisfy `is_ours`. If such a set was written
    /// to `path` before, that is an error unless `force` is set.
    pub fn create(path: &Path, is_ours: fn(&str) -> bool, force: bool) -> Result<Self> {
        let stage = || {
            if path.exists() && !path.is_dir() {
                return Err(io::Error::other("it is a file, not a folder"));
            }
            swap::finish(path, &mut || Ok(()))?;
            // The nearest folder that exists, so that a run which fails leaves no empty ones.
            let home = path.ancestors().find(|folder| folder.is_dir()).unwrap_or(Path::new("."));
            swap::clear_leftovers(home);
            swap::clear_leftovers(parent(&path.canonicalize().unwrap_or(path.into())));
            Staging::new(home)
        };
        let folder = Self {
            path: path.into(),
            staging: stage().map_err(Error::write(path))?,
            is_ours,
            force,
            unrecorded: Vec::new(),
            inputs: Vec::new(),
            saving: Vec::new(),
        };
        folder.require_force()?;
        Ok(folder)
    }

    /// Completes a commit to `path` that a kill cut short. Call it before reading a set of files.
    pub fn recover(path: &Path) -> Result<()> {
        swap::finish(path, &mut || Ok(())).map_err(Error::write(path))
    }

    /// Takes the files with these `names` as the set before, if the folder has no record of one.
    pub fn adopt(mut self, names: Vec<String>) -> Result<Self> {
        self.unrecorded = names;
        self.require_force()?;
        Ok(self)
    }

    /// Makes it an error to replace any file of these `sources`, each a `FILE` or `FILE:PART`.
    #[must_use]
    pub fn sparing(mut self, sources: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let files = sources.into_iter().flat_map(|source| files_of(source.as_ref()));
        self.inputs.extend(files.filter_map(|file| file.canonicalize().ok()));
        self
    }

    /// Passes when files with these `names` could be committed, whatever their content.
    pub fn require_free(&self, names: &[String]) -> Result<()> {
        let replaced = self.replaced()?;
        let mut all = names.iter().chain(replaced.keys());
        all.try_for_each(|name| self.require_expendable(name, &replaced))
    }

    /// Adds the file `name`, with what `fill` writes.
    pub fn write(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let staged = self.staging.files().join(name);
        let start = || {
            fs::create_dir_all(parent(&staged))?;
            let mut writer = BufWriter::new(File::create(&staged)?);
            fill(&mut writer)?;
            let (file, staged) = (writer.into_inner()?, staged.clone());
            thread::Builder::new().spawn(move || file.sync_all().and_then(|()| Mark::of(&staged)))
        };
        self.saving.push((name.into(), start().map_err(Error::write(&self.path.join(name)))?));
        Ok(())
    }

    /// Waits until all the files are on the disk.
    fn written(&mut self) -> Result<BTreeMap<String, Mark>> {
        let wait = |(name, thread): (String, JoinHandle<io::Result<Mark>>)| {
            let mark = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            Ok((name.clone(), mark.map_err(Error::write(&self.path.join(name)))?))
        };
        self.saving.drain(..).map(wait).collect()
    }

    /// Puts the files in place of the set before. A kill at any moment leaves one of the two.
    pub fn commit(self) -> Result<()> {
        self.commit_in_steps(&mut || Ok(()))
    }

    fn commit_in_steps(mut self, step: Step<'_>) -> Result<()> {
        let (written, replaced) = (self.written()?, self.replaced()?);
        for name in written.keys().chain(replaced.keys()) {
            // Nothing is lost where the content stays.
            if !written.get(name).is_some_and(|mark| mark.matches(&self.path.join(name))) {
                self.require_expendable(name, &replaced)?;
            }
        }
        let own = self.staging.folder.path().file_name();
        let mut entries = fs::read_dir(&self.path).into_iter().flatten().flatten();
        let replaces_all = entries.all(|entry| {
            let name = entry.file_name();
            name == RECORD || Some(&*name) == own || replaced.contains_key(&*name.to_string_lossy())
        });

        let mut record = Record::read(&self.path);
        record.files.retain(|name, _| !(self.is_ours)(name));
        record.files.extend(written.clone());
        record.obsolete = replaced;
        record.obsolete.retain(|name, _| !written.contains_key(name));
        let staged = self.staging.files().join(RECORD);
        write_atomically(&staged, |out| Ok(serde_json::to_writer(out, &record)?))
            .and_then(|()| swap::swap(&self.staging, &self.path, replaces_all, step))
            .map_err(Error::write(&self.path))
    }

    /// Passes if there is no set before, or it may be replaced. Under `force` it reads no file.
    fn require_force(&self) -> Result<()> {
        if !self.force {
            self.replaced()?;
        }
        Ok(())
    }

    /// The files of the set before that are as they were written.
    fn replaced(&self) -> Result<BTreeMap<String, Mark>> {
        let mut files = Record::read(&self.path).files;
        files.retain(|name, _| (self.is_ours)(name));
        if files.is_empty() {
            let mark = |name: &String| Some((name.clone(), Mark::of(&self.path.join(name)).ok()?));
            files.extend(self.unrecorded.iter().filter_map(mark));
        } else {
            files.retain(|name, mark| mark.matches(&self.path.join(name)));
        }
        match files.keys().next() {
            Some(name) if !self.force => Err(Error::Exists { path: self.path.join(name) }),
            _ => Ok(files),
        }
    }

    /// Passes when there is no file `name`, or it is among the `replaced` ones and no input.
    fn require_expendable(&self, name: &str, replaced: &BTreeMap<String, Mark>) -> Result<()> {
        let path = self.path.join(name);
        let reason = if path.canonicalize().is_ok_and(|file| self.inputs.contains(&file)) {
            "this command reads it"
        } else if path.symlink_metadata().is_ok() && !replaced.contains_key(name) {
            "maxvar did not write it as it is now"
        } else {
            return Ok(());
        };
        Err(Error::InTheWay { path, reason })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn staged(path: &Path, names: &[&str], content: &str) -> Folder {
        let mut folder = Folder::create(path, |name| name.starts_with('q'), true).unwrap();
        for name in names {
            folder.write(name, |out| out.write_all(content.as_bytes())).unwrap();
        }
        folder
    }

    fn listing(path: &Path) -> Vec<String> {
        let describe = |entry: fs::DirEntry| {
            let content = fs::read_to_string(entry.path()).unwrap_or_default();
            format!("{}={content}", entry.file_name().display())
        };
        let mut all = Vec::from_iter(fs::read_dir(path).unwrap().flatten().map(describe));
        all.retain(|line| !line.starts_with(RECORD));
        all.sort();
        all
    }

    fn copy(from: &Path, to: &Path) {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().flatten() {
            match entry.path().is_dir() {
                true => copy(&entry.path(), &to.join(entry.file_name())),
                false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
            }
        }
    }

    /// A copy of the disk before each step is what a kill there would leave.
    #[test]
    fn a_kill_at_any_step_leaves_the_old_set_or_the_new_one() {
        for notes in [vec![], vec!["notes=mine"]] {
            let (home, kills) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
            let path = home.path().join("model");
            staged(&path, &["q1", "q2", "q3"], "old").commit().unwrap();
            notes.iter().for_each(|_| fs::write(path.join("notes"), "mine").unwrap());
            let mut steps = 0;
            let mut step = || {
                copy(home.path(), &kills.path().join(steps.to_string()));
                steps += 1;
                Ok(())
            };
            staged(&path, &["q0", "q1", "q2"], "new").commit_in_steps(&mut step).unwrap();

            let old = [&notes[..], &["q1=old", "q2=old", "q3=old"]].concat();
            let new = [&notes[..], &["q0=new", "q1=new", "q2=new"]].concat();
            let mut are_new = Vec::new();
            for kill in (0..steps).map(|step| kills.path().join(step.to_string())) {
                let path = kill.join("model");
                Folder::recover(&path).unwrap();
                let mut found = listing(&path);
                found.retain(|line| !line.starts_with(".partial"));
                assert!(found == old || found == new, "{found:?}");
                are_new.push(found == new);

                staged(&path, &["q7"], "next").commit().unwrap();
                assert_eq!(listing(&path), [&notes[..], &["q7=next"]].concat());
                assert_eq!(listing(&kill), ["model="]);
            }
            assert!(are_new.is_sorted() && !are_new[0] && are_new[steps - 1], "{are_new:?}");
        }
    }
}
