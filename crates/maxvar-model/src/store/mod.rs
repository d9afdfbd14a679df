//! The commands write these files, where 1 is the number of a view.
//!
//! | File | Content |
//! | --- | --- |
//! | `g.csv` | The shared components `G`, with a name and `K` numbers for each entity. |
//! | `q1.csv` | The weights `Q`, with a row per feature. They are for the columns after any preparation, but before they are scaled. |
//! | `loadings1.csv` | The correlation of each prepared feature with each component, or 0 for a constant one. |
//! | `patterns1.csv` | The least-squares map from the scores to the features. `predict` needs it, so fit a model again if its folder has none. |
//! | `bootstrap1.csv` | With `--bootstrap`, how often each feature is `selected`, and the intervals `weight_low_1`, `weight_high_1`, `loading_low_1`, `loading_high_1` and so on. |
//! | `kept1.csv` | With `--keep` or `--refit`, the kept features in order, each with its `column` and the estimate of how many are `false` up to it. |
//! | `landmarks1.npy` | With a kernel, the rows that it compares others with. For a sparse view it is `landmarks1.mtx`. |
//! | `fit.json` | All that is known of the fit. |
//! | `method.toml` | The options that you gave. |
//! | `report.html` | One page with the components, the choices and their reasons, the entities, the correlation circle, the largest weights, validation and convergence. |
//! | `model.json` | The format version, and each view's feature names, how its file was read, and its preparation. |
//! | `z1.csv` | From `transform`, the scores `(X - means) Q`. |
//! | `x1.csv` | From `predict --view`, that view's features. |
//! | `outcome.csv` | From `predict --outcome`, each row's class or number, and then the probability of each class if all were equally common. |
//!
//! `--format npy` writes `g.npy` and so on, with the names in `g.names.csv`. In CSV, a name that a
//! spreadsheet would run as a formula gets an apostrophe before it.
//!
//! A model gets the lowest format version that can hold it, and every release opens the versions
//! before its own.
//!
//! | Version | When |
//! | --- | --- |
//! | 4 | A worksheet's numbers were text with decimal commas, or a later column of a transposed file named the features. |
//! | 3 | It has a kernel. |
//! | 2 | It has covariates, or any preparation but a last `unit-columns`. Or a view's row names were found by `--id-column` or by their values, or a list of entries counts from 0 or has missing cells. |
//! | 1 | Otherwise. |

pub(crate) mod folders;
mod format;
mod intervals;
mod kept;
mod landmarks;
pub(crate) mod outcomes;
pub(crate) mod stored;

use std::path::Path;

use maxvar_io::{Folder, Matrix, Table};
use serde::{Deserialize, Serialize};

pub use self::format::Format;
use self::stored::Stored;
use crate::align::covariates::Covariate;
use crate::align::gaps::Missing;
use crate::align::names::Names;
use crate::apply::intercept::Intercepts;
use crate::apply::model::{Model, ViewModel};
use crate::apply::outcome::OutcomeModel;
use crate::apply::predict::Predictor;
use crate::common::{Error, Result, Spelling};
use crate::describe::fitted::Fitted;

/// The newest version. Raise it when an older program would misread the folder.
const FORMAT_VERSION: u32 = 4;

/// It is written last, so a folder that has it is complete.
const MANIFEST: &str = "model.json";
const SUMMARY: &str = "fit.json";
const METHOD: &str = "method.toml";
const REPORT: &str = "report.html";

#[derive(Serialize, Deserialize)]
struct Manifest {
    format_version: u32,
    components: usize,
    format: Format,
    missing: Missing,
    views: Vec<ViewModel>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    covariates: Vec<Covariate>,
    /// Those of the [`Predictor`].
    #[serde(default)]
    moments: Option<Vec<Vec<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    intercepts: Option<Intercepts>,
    /// A release that does not know it still applies the rest rightly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    outcome: Option<OutcomeModel>,
}

#[derive(Deserialize)]
struct Version {
    format_version: u32,
}

/// Writes the `prediction` of `view` from [`Model::predict`]: that of view 0 as `x1`, and so on.
pub fn write_prediction(
    mut folder: Folder,
    view: usize,
    prediction: &Table,
    format: Format,
) -> Result<()> {
    let (stem, columns) = (format!("x{}", view + 1), prediction.column_labels());
    format.write_columns(
        &mut folder,
        &stem,
        &prediction.row_labels(),
        columns,
        &prediction.matrix,
    )?;
    Ok(folder.commit()?)
}

/// Writes each view's scores from [`Model::transform`]: those of view 0 as `z1`, and so on.
pub fn write_scores(mut folder: Folder, scores: &[(usize, Table)], format: Format) -> Result<()> {
    for (view, table) in scores {
        format.write(&mut folder, &format!("z{}", view + 1), &table.row_labels(), &table.matrix)?;
    }
    Ok(folder.commit()?)
}

impl Fitted {
    /// Writes `g`, each view's `q`, `loadings`, `patterns` and any `bootstrap` and `kept`, then `fit.json`,
    /// `method.toml`, `report.html` and `model.json`.
    pub fn save(&self, folder: Folder, format: Format) -> Result<()> {
        Stored::new(self.clone())?.save(folder, format)
    }
}

impl Model {
    /// Writes what [`Self::load`] reads, and completes the folder.
    fn save(&self, mut folder: Folder, format: Format) -> Result<()> {
        let Self { missing, views, weights, coding, predictor, .. } = self;
        for (number, (view, weights)) in (1..).zip(views.iter().zip(weights)) {
            format.write(&mut folder, &format!("q{number}"), view.weighted(), weights)?;
            landmarks::write(&mut folder, number, view)?;
        }
        self.write_each(&mut folder, format, "patterns", self.patterns())?;
        let manifest = Manifest {
            format_version: self.format_version(),
            components: self.components(),
            format,
            missing: *missing,
            views: views.clone(),
            covariates: coding.clone(),
            moments: predictor.as_ref().map(|predictor| predictor.moments.clone()),
            intercepts: predictor.as_ref().and_then(|predictor| predictor.intercepts.clone()),
            outcome: self.outcome.clone(),
        };
        folder.write(MANIFEST, |out| {
            serde_json::to_writer_pretty(&mut *out, &manifest)?;
            writeln!(out)
        })?;
        Ok(folder.commit()?)
    }

    /// A matrix for each view, with a row per feature.
    fn write_each(
        &self,
        folder: &mut Folder,
        format: Format,
        stem: &str,
        matrices: &[Matrix],
    ) -> Result<()> {
        for (number, (view, matrix)) in (1..).zip(self.views.iter().zip(matrices)) {
            format.write(folder, &format!("{stem}{number}"), &view.features, matrix)?;
        }
        Ok(())
    }

    /// Reads the folder that [`Fitted::save`] wrote.
    pub fn load(folder: &Path) -> Result<Self> {
        Folder::recover(folder)?;
        let path = folder.join(MANIFEST);
        let fail = |problem: String| Error::Invalid(format!("{}: {problem}", path.display()));
        let damaged =
            |detail: String| fail(format!("the model is damaged ({detail}); fit it again"));
        let bytes = std::fs::read(&path).map_err(|error| {
            fail(format!("{error}; give the folder that `maxvar fit` wrote, before the views"))
        })?;
        let Version { format_version } =
            serde_json::from_slice(&bytes).map_err(|error| damaged(error.to_string()))?;
        if !(1..=FORMAT_VERSION).contains(&format_version) {
            return Err(fail(format!(
                "the model has format version {format_version}, and this maxvar reads up to \
                 {FORMAT_VERSION}; use the maxvar that wrote it, or fit it again"
            )));
        }
        let Manifest {
            components,
            format,
            missing,
            mut views,
            covariates: coding,
            moments,
            intercepts,
            outcome,
            ..
        } = serde_json::from_slice(&bytes).map_err(|error| damaged(error.to_string()))?;
        let covariates = coding.iter().map(Covariate::width).sum();
        for (number, view) in (1..).zip(&mut views) {
            let has_size = view.preparer.has_size(view.features.len(), covariates);
            if !has_size.map_err(|error| fail(error.to_string()))? {
                return Err(damaged(format!("the lists of {} differ in length", view.name)));
            }
            if !landmarks::read(folder, number, view)? {
                return Err(damaged(format!("the landmarks of {} do not match it", view.name)));
            }
        }

        if outcome.as_ref().is_some_and(|own| !own.has_size(views.len(), components)) {
            return Err(damaged("its outcome has the wrong size".into()));
        }

        let read = |stem: &str, (number, view): (usize, &ViewModel)| {
            let table = format.read(folder, &format!("{stem}{number}"))?;
            let rows = if stem == "q" { view.weighted() } else { &view.features };
            if !is_matrix(&table, rows, components) {
                return Err(damaged(format!("{} does not match it", table.name)));
            }
            Ok(table.matrix)
        };
        let each =
            |stem: &str| (1..).zip(&views).map(|view| read(stem, view)).collect::<Result<Vec<_>>>();
        let weights = each("q")?;
        // A copy of only the manifest and the weights still transforms.
        let has_patterns =
            ["csv", "npy"].iter().any(|ending| folder.join(format!("patterns1.{ending}")).exists());
        let mut predictor = None;
        if let Some(moments) = moments.filter(|_| has_patterns) {
            if moments.len() != views.len().pow(2)
                || moments.iter().any(|own| own.len() != components.pow(2))
                || intercepts.as_ref().is_some_and(|own| !own.has_size(views.len(), components))
            {
                return Err(damaged("its moments have the wrong size".into()));
            }
            predictor = Some(Predictor { moments, patterns: each("patterns")?, intercepts });
        }
        Ok(Self {
            missing,
            covariates: None,
            spelling: Spelling::FLAGS,
            is_finished: read_json(&folder.join(SUMMARY))["status"] != "interrupted",
            coding,
            views,
            weights,
            predictor,
            outcome,
        })
    }
}

/// Whether `table` is dense, with this many `columns` and these `rows`. Those may have been renamed,
/// but not put in another order, as by sorting in a spreadsheet.
fn is_matrix(table: &Table, rows: &[String], columns: usize) -> bool {
    let (known, matrix) = (Names::new(rows), &table.matrix);
    let mut names = table.row_names.iter().flatten().zip(rows);
    (matrix.rows(), matrix.columns()) == (rows.len(), columns)
        && matrix.as_sparse().is_none()
        && names.all(|(name, row)| name == row || known.find(name).is_none())
}

/// The content of a JSON file, or null if it cannot be read.
fn read_json(path: &Path) -> serde_json::Value {
    serde_json::from_slice(&std::fs::read(path).unwrap_or_default()).unwrap_or_default()
}
