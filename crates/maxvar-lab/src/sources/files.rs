//! Views from the user's own files.

use std::path::{Path, PathBuf};

use maxvar::Shape;
use maxvar_io::{Budget, Options, Reader, Sheet};
use maxvar_model::{Method, Missing, OutcomeKind, Spelling, Views, find_identifiers};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::outlying::Outlying;
use super::split::{Split, in_keys, preparation};
use super::{Context, Dataset, Source, Truth};
use crate::common::environment::Environment;
use crate::common::error::Failure;
use crate::common::texts::Texts;

crate::register_source!(Files, "files", "your own views, read as `maxvar fit` reads them");

/// In a path, it stands for the trial's number.
pub(crate) const TRIAL: &str = "{trial}";

/// Your own views, read as `maxvar fit` reads them. A file that can be read in two ways is an error
/// until `read` settles it. A row that a view lacks is masked, with a warning in each record.
/// Changing a file reruns its trials.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Files {
    /// The views, from the experiment file's folder. `{trial}` in a path stands for the trial's
    /// number.
    pub paths: Vec<PathBuf>,
    /// How to read them: one table for all or one for each, with `header`, `row_names`,
    /// `delimiter`, `decimal`, `skip`, `transpose`, `triplets` and `drop_columns`.
    #[serde(default)]
    read: Vec<Options>,
    /// The column that names the rows in every file. Otherwise it is detected.
    id_column: Option<String>,
    /// `FILE` or `FILE:COLUMN`: each row's class, for the metrics that need one.
    pub labels: Option<PathBuf>,
    /// Preparations, as one text or a list with one per view. They are learnt on the fitted rows.
    /// `"auto"` is chosen on them, at up to 10 components.
    #[serde(default)]
    pub prepare: Texts,
    /// As for `fit`; `true` by default.
    center: Option<bool>,
    /// As for `fit`.
    #[serde(default)]
    scale: bool,
    /// As for `fit`; `"error"` by default.
    #[serde(default)]
    missing: Missing,
    /// As for `fit`.
    #[serde(default)]
    by_position: bool,
    /// As for `fit`. Groups are held out whole.
    groups: Option<String>,
    /// As for `fit`. Held-out rows lose the effects of their own covariates.
    covariates: Option<String>,
    /// As for `fit`.
    #[serde(default)]
    categorical: Texts,
    /// The rows that each trial draws and does not fit. They are prepared as the fitted rows are,
    /// and centred on their own mean.
    #[serde(default)]
    held_out: usize,
    /// `true` gives every prepared column a copy with its rows shuffled. Those are the outlying
    /// features, so `decoys`, `precision`, `metric2` and the like apply.
    #[serde(default)]
    pub decoys: bool,
    /// The columns that are known to share nothing, by name or by position from 1, as in
    /// `["61-120", "age"]`: one list, or one for each view.
    outlying: Option<Outlying>,
    /// As for `fit`. Only the methods that have this key too are fitted to it.
    outcome: Option<String>,
    /// As for `fit`.
    outcome_as: Option<OutcomeKind>,
}

/// Where the files are, and the memory that reading them may take.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub folder: &'a Path,
    pub memory: f64,
}

impl<'a> Place<'a> {
    pub(super) fn new(folder: &'a Path, context: Context<'_>) -> Self {
        Self { folder, memory: context.environment.memory_budget }
    }
}

impl Files {
    /// The stages of a fit that `[data]` has keys for.
    fn method(&self) -> Result<Method, Failure> {
        let mut method = preparation(&self.prepare)?;
        method.center = self.center.or(method.center);
        method.scale = self.scale;
        method.missing = Some(self.missing);
        method.by_position = self.by_position;
        method.groups.clone_from(&self.groups);
        method.covariates.clone_from(&self.covariates);
        method.categorical.clone_from(&self.categorical.0);
        Ok(method)
    }

    pub(super) fn views(&self, place: Place<'_>) -> Result<Views, Failure> {
        let (mut tables, budget) = (Vec::new(), Budget::new(place.memory));
        for (at, path) in self.paths.iter().enumerate() {
            let options = self.read.get(at).or(self.read.first()).cloned().unwrap_or_default();
            let options = Options { allow_missing: self.missing != Missing::Error, ..options };
            let mut reader = Reader::new(options);
            reader.id_column.clone_from(&self.id_column);
            reader.budget = budget.clone();
            tables.extend(reader.read(&place.folder.join(path))?);
        }
        find_identifiers(&Default::default(), &mut tables)?;
        // An experiment runs unattended, so nobody would see a warning.
        if let Some(table) = tables.iter().find(|table| !table.doubts.is_empty()) {
            let (name, doubt) = (&table.name, &table.doubts[0]);
            return Err(format!(
                "{name}: {doubt}. Here that is a key of `read`, as in read = [{{ header = true }}], or the key `id_column`"
            )
            .into());
        }
        let mut context = maxvar_model::Context::default();
        context.folder = place.folder.into();
        context.memory_budget = place.memory;
        context.spelling = Spelling::KEYS;
        let mut method = self.method()?;
        method.outcome.clone_from(&self.outcome);
        method.outcome_as = self.outcome_as;
        let views = method.check(context).and_then(|plan| plan.align(tables)).map_err(in_keys)?;
        let rows = views.row_names().len();
        if self.held_out > rows - 2 {
            return Err(format!(
                "`held_out` is {}; leave at least 2 of the {rows} rows",
                self.held_out
            )
            .into());
        }
        Ok(views)
    }

    /// The views' sizes, with any decoys.
    pub(super) fn sizes(&self, place: Place<'_>) -> Option<Vec<Shape>> {
        let copies = 1 + usize::from(self.decoys);
        let grown = |Shape { rows, columns, nonzeros }| Shape {
            rows,
            columns: copies * columns,
            nonzeros: nonzeros.map(|count| copies * count),
        };
        Some(self.views(place).ok()?.shapes().into_iter().map(grown).collect())
    }

    /// Each row's class, if there are labels.
    fn classes(&self, place: Place<'_>, views: &mut Views) -> Result<Option<Vec<usize>>, Failure> {
        let Some(path) = &self.labels else { return Ok(None) };
        let labels = views
            .labels(&Sheet::read_within(&place.folder.join(path), &Budget::new(place.memory))?)?;
        if let Some(row) = labels.cells.iter().position(Option::is_none) {
            let name = &views.row_names()[row];
            return Err(
                format!("{}: row {name} has no label; give each row one", path.display()).into()
            );
        }
        Ok(Some(labels.codes()))
    }

    /// A trial's data from the files in `folder`, with `held_out(all rows)` of them held out.
    pub(super) fn draw(
        &self,
        place: Place<'_>,
        seed: u64,
        held_out: impl Fn(usize) -> usize,
    ) -> Result<Dataset, Failure> {
        let mut views = self.views(place)?;
        let warning =
            (!views.is_complete()).then(|| format!("warning: {}", views.warnings().join("; ")));
        let (classes, held_out) =
            (self.classes(place, &mut views)?, held_out(views.row_names().len()));
        let (classes, preparation) = (classes.as_deref(), self.method()?);
        let split = Split { classes, held_out, preparation, decoys: self.decoys };
        let mut data = Dataset { warning, ..split.draw(&views, seed)? };
        if let Some(outlying) = &self.outlying {
            let mut columns = outlying.find(&views.features())?;
            columns
                .iter_mut()
                .zip(&data.also_outlying)
                .for_each(|(own, decoys)| own.extend(decoys));
            data.set_outlying(columns);
        }
        Ok(data)
    }

    /// The same with this `trial`'s files.
    fn of_trial(&self, trial: u64) -> Self {
        let (mut own, number) = (self.clone(), trial.to_string());
        for path in own.paths.iter_mut().chain(&mut own.labels) {
            *path = path.to_string_lossy().replace(TRIAL, &number).into();
        }
        for sheet in [&mut own.groups, &mut own.covariates, &mut own.outcome].into_iter().flatten()
        {
            *sheet = sheet.replace(TRIAL, &number);
        }
        own
    }

    fn sources(&self) -> impl Iterator<Item = &Path> {
        let sheets = self.groups.iter().chain(&self.covariates).chain(&self.outcome).map(Path::new);
        self.paths.iter().chain(&self.labels).map(PathBuf::as_path).chain(sheets)
    }

    fn differs_by_trial(&self) -> bool {
        self.sources().any(|path| path.to_string_lossy().contains(TRIAL))
    }

    /// Of the files of all trials, up to the first that lacks one. It reads the first trial's too, so
    /// that a bad file is reported once, before any trial.
    pub(super) fn digest(&self, place: Place<'_>) -> Result<String, Failure> {
        let first = self.of_trial(1);
        let mut views = first.views(place)?;
        first.classes(place, &mut views)?;
        self.outlying.iter().try_for_each(|own| own.find(&views.features()).map(drop))?;
        let mut digest = Sha256::new();
        for trial in 1..=if self.differs_by_trial() { u64::MAX } else { 1 } {
            let own = self.of_trial(trial);
            let files = Vec::from_iter(
                own.sources().flat_map(|path| maxvar_io::files_of(&place.folder.join(path))),
            );
            if trial > 1 && !files.iter().all(|file| file.exists()) {
                break;
            }
            for file in files {
                let mut own = Sha256::new();
                std::io::copy(&mut std::fs::File::open(file)?, &mut own)?;
                digest.update(own.finalize());
            }
        }
        Ok(format!("{:x}", digest.finalize()))
    }
}

impl Source for Files {
    fn lacks(&self) -> Vec<Truth> {
        Truth::besides(&[
            (Truth::Labels, self.labels.is_some()),
            (Truth::HeldOut, self.held_out > 0),
            (Truth::Outlying, self.decoys || self.outlying.is_some()),
        ])
    }

    fn load(&self, seed: u64, context: Context<'_>) -> Result<Dataset, Failure> {
        // The lower half of a seed is its trial's number.
        let own = self.of_trial(seed & u64::from(u32::MAX));
        own.draw(Place::new(context.folder, context), seed, |_| self.held_out)
    }

    /// If the files are gone, half of the rows are taken to have been held out.
    fn overlap(&self, folder: &Path) -> f64 {
        if self.held_out == 0
            || self.paths.iter().any(|path| path.to_string_lossy().contains(TRIAL))
        {
            return 0.0;
        }
        let ratio =
            |views: Views| self.held_out as f64 / (views.row_names().len() - self.held_out) as f64;
        self.views(Place { folder, memory: Environment::default().memory_budget })
            .map_or(1.0, ratio)
    }

    fn measure(&self, context: Context<'_>) -> Option<Vec<Shape>> {
        self.of_trial(1).sizes(Place::new(context.folder, context))
    }

    fn check(&self) -> Result<(), Failure> {
        self.method()?.check(Default::default()).map_err(in_keys)?;
        match (self.paths.len(), self.read.len()) {
            (0, _) => Err("`paths` is empty; list a file for each view".into()),
            (paths, read) if read > 1 && read != paths => Err(format!(
                "`read` has {read} tables for {paths} paths; give one, or one for each"
            )
            .into()),
            _ => Ok(()),
        }
    }

    fn fingerprint(&self, context: Context<'_>) -> Result<String, Failure> {
        self.digest(Place::new(context.folder, context))
    }
}
