//! `reproduce` runs the files in `experiments/`, and `ablate` those in `experiments/ablations/`.
//! The project's own are also built into the binary, and a file of the same name under the current
//! folder wins. `maxvar init` writes them there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use maxvar_lab::internal::suggest;
use maxvar_lab::{Experiment, Profile};

use crate::stop::Stop;

pub(crate) static BUILT_IN: Dir<'_> = include_dir!("$MAXVAR_EXPERIMENTS");

#[derive(Clone, Copy)]
pub(crate) enum Shelf {
    Paper,
    Ablations,
}

/// An experiment file's path, and its content if it is built in.
type File = (PathBuf, Option<&'static [u8]>);

impl Shelf {
    pub(crate) fn files(self) -> BTreeMap<String, File> {
        let (built_in, folder) = match self {
            Self::Paper => (Some(&BUILT_IN), "experiments"),
            Self::Ablations => (BUILT_IN.get_dir("ablations"), "experiments/ablations"),
        };
        let built_in = built_in
            .into_iter()
            .flat_map(Dir::files)
            .map(|file| (Path::new("experiments").join(file.path()), Some(file.contents())));
        let local = std::fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| (entry.path(), None));
        let named = |file: File| {
            let name = file
                .0
                .file_name()?
                .to_str()?
                .strip_suffix(".toml")
                .filter(|name| !name.starts_with('.'))?;
            Some((name.to_owned(), file))
        };
        built_in.chain(local).filter_map(named).collect()
    }

    /// The experiments that `names` ask for, by their own names or their figures'; all if none.
    pub(crate) fn select(
        self,
        names: &[String],
        profile: Profile,
    ) -> Result<Vec<Experiment>, Stop> {
        let files = self.files();
        let read = |(path, built_in): &File| {
            built_in
                .map_or_else(
                    || Experiment::read(path, profile),
                    |bytes| Experiment::parse(path, bytes, profile),
                )
                .map_err(Stop::bad_input)
        };
        if names.is_empty() {
            // The paper's numbered figures and tables come first.
            let mut all: Vec<_> = files.iter().collect();
            all.sort_by_key(|(name, _)| !name.ends_with(|last: char| last.is_ascii_digit()));
            return all.into_iter().map(|(_, file)| read(file)).collect();
        }
        let mut chosen: Vec<Experiment> = Vec::new();
        for name in names {
            let experiment = match files.get(name) {
                Some(file) => read(file)?,
                None if name.ends_with(".toml") => {
                    return Err(Stop::bad_input(format!(
                        "this takes a name; for a file, use `maxvar run {name}`"
                    )));
                }
                None => with_figure(name, files.values().map(read).collect::<Result<_, _>>()?)?,
            };
            if chosen.iter().all(|earlier| earlier.name != experiment.name) {
                chosen.push(experiment);
            }
        }
        Ok(chosen)
    }
}

/// The experiment in the file at `path`.
pub(crate) fn file(path: &str, profile: Profile) -> Result<Experiment, Stop> {
    for (shelf, command) in [(Shelf::Paper, "reproduce"), (Shelf::Ablations, "ablate")] {
        if !Path::new(path).exists() && shelf.files().contains_key(path) {
            return Err(Stop::bad_input(format!(
                "this takes a file; for a name, use `maxvar {command} {path}`"
            )));
        }
    }
    Experiment::read(path.as_ref(), profile).map_err(Stop::bad_input)
}

/// The path and the content of the experiment called `name`, on either shelf.
pub(crate) fn shelved(name: &str) -> Option<(PathBuf, Vec<u8>)> {
    let (path, built_in) =
        Shelf::Paper.files().remove(name).or_else(|| Shelf::Ablations.files().remove(name))?;
    let bytes = built_in.map_or_else(|| std::fs::read(&path).ok(), |bytes| Some(bytes.into()))?;
    Some((path, bytes))
}

/// An experiment from either shelf, or a file by its path, and the command that runs it.
pub(crate) fn one(name: &str, profile: Profile) -> Result<(Experiment, &'static str), Stop> {
    let from =
        |shelf: Shelf| shelf.select(&[name.into()], profile).map(|mut found| found.remove(0));
    if Shelf::Ablations.files().contains_key(name) {
        Ok((from(Shelf::Ablations)?, "ablate"))
    } else if Path::new(name).is_file() || name.ends_with(".toml") {
        Ok((Experiment::read(name.as_ref(), profile).map_err(Stop::bad_input)?, "run"))
    } else {
        Ok((from(Shelf::Paper)?, "reproduce"))
    }
}

/// [`one`] for each of the `names`; both shelves if there are none.
pub(crate) fn any(names: &[String], profile: Profile) -> Result<Vec<Experiment>, Stop> {
    if !names.is_empty() {
        return names.iter().map(|name| Ok(one(name, profile)?.0)).collect();
    }
    // One file that is being worked on does not hide the others.
    let each =
        |shelf: Shelf| shelf.files().into_keys().map(move |name| shelf.select(&[name], profile));
    let lists = [Shelf::Paper, Shelf::Ablations].into_iter().flat_map(each);
    Ok(lists.filter_map(|list| list.map_err(Stop::log).ok()).flatten().collect())
}

fn with_figure(name: &str, mut all: Vec<Experiment>) -> Result<Experiment, Stop> {
    fn names(experiment: &Experiment) -> impl Iterator<Item = &str> {
        let figures = experiment.figures.iter().map(|figure| experiment.stem(figure));
        [experiment.name.as_str()]
            .into_iter()
            .chain(figures.filter(|stem| *stem != experiment.name))
    }
    match all.iter().position(|experiment| names(experiment).any(|known| known == name)) {
        Some(at) => Ok(all.swap_remove(at)),
        None => Err(Stop::bad_input(suggest("name", name, all.iter().flat_map(names)))),
    }
}
