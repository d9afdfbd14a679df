//! The model folder, and the folder of scores.

pub(crate) mod model;

use std::io::{self, Write};
use std::path::Path;

use maxvar_io::{Folder, Matrix, Options, Table, write_csv, write_names, write_npy};
use serde::{Deserialize, Serialize};

use crate::store::model::ViewModel;
use crate::{Error, Fitted, Missing, Model, Result, report};

/// Raise it when an older program would misread the folder.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// It is written last, so a folder that has it is complete.
const MANIFEST: &str = "model.json";

/// How matrices are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// `NAME.csv`: a header, then a name and `K` numbers a row.
    Csv,
    /// `NAME.npy`, with the rows' names in `NAME.names.csv`.
    Npy,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    format_version: u32,
    components: usize,
    format: Format,
    missing: Missing,
    views: Vec<ViewModel>,
}

#[derive(Deserialize)]
struct Version {
    format_version: u32,
}

/// The place for [`Fitted::save`]. Make it before fitting, to learn early that it is taken.
pub fn model_folder(path: &Path, force: bool) -> Result<Folder> {
    let is_ours = |name: &str| {
        [MANIFEST, "fit.json", "report.html"].contains(&name)
            || stem(name) == Some("g")
            || is_numbered(name, 'q')
    };
    Ok(Folder::create(path, is_ours, force)?)
}

/// The place for [`write_scores`].
pub fn scores_folder(path: &Path, force: bool) -> Result<Folder> {
    Ok(Folder::create(path, |name| is_numbered(name, 'z'), force)?)
}

/// Writes each view's scores from [`Model::transform`]: those of view 0 as `z1`, and so on.
pub fn write_scores(mut folder: Folder, scores: &[(usize, Table)], format: Format) -> Result<()> {
    for (view, table) in scores {
        format.write(&mut folder, &format!("z{}", view + 1), &table.row_labels(), &table.matrix)?;
    }
    Ok(folder.commit()?)
}

impl Fitted {
    /// Writes `g`, `q1`, `q2`, …, `fit.json`, `report.html` and `model.json`.
    pub fn save(&self, mut folder: Folder, format: Format) -> Result<()> {
        let Model { missing, views, weights } = &self.model;
        format.write(&mut folder, "g", &self.row_names, &self.shared)?;
        for (number, (view, weights)) in (1..).zip(views.iter().zip(weights)) {
            format.write(&mut folder, &format!("q{number}"), &view.features, weights)?;
        }
        folder.write("fit.json", |out| write_json(out, &self.summary))?;
        folder.write("report.html", |out| out.write_all(report::page(self)?.as_bytes()))?;
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            components: self.shared.columns(),
            format,
            missing: *missing,
            views: views.clone(),
        };
        folder.write(MANIFEST, |out| write_json(out, &manifest))?;
        Ok(folder.commit()?)
    }
}

impl Model {
    /// Reads the folder that [`Fitted::save`] wrote.
    pub fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let fail = |problem: String| Error::Invalid(format!("{}: {problem}", path.display()));
        let damaged =
            |detail: String| fail(format!("the model is damaged ({detail}); fit it again"));
        let bytes = std::fs::read(&path).map_err(|error| {
            fail(format!("{error}; give the folder that `maxvar fit` wrote, before the views"))
        })?;
        let Version { format_version } =
            serde_json::from_slice(&bytes).map_err(|error| damaged(error.to_string()))?;
        if format_version != FORMAT_VERSION {
            return Err(fail(format!(
                "the model has format version {format_version}, and this maxvar reads version \
                 {FORMAT_VERSION}; use the maxvar that wrote it, or fit it again"
            )));
        }
        let Manifest { components, format, missing, views, .. } =
            serde_json::from_slice(&bytes).map_err(|error| damaged(error.to_string()))?;

        let mut weights = Vec::new();
        for (number, view) in (1..).zip(&views) {
            let table = format.read(folder, &format!("q{number}"))?;
            let (matrix, count) = (table.matrix, view.features.len());
            let sizes = [matrix.rows(), view.scaling.means.len(), view.scaling.scales.len()];
            let is_reordered =
                table.row_names.is_some_and(|names| is_reordering(&names, &view.features));
            if sizes != [count; 3]
                || matrix.columns() != components
                || matrix.as_sparse().is_some()
                || is_reordered
            {
                return Err(damaged(format!("{} does not match it", table.name)));
            }
            weights.push(matrix);
        }
        Ok(Self { missing, views, weights })
    }
}

/// Whether `names` are `features` in another order, as after sorting in a spreadsheet.
fn is_reordering(names: &[String], features: &[String]) -> bool {
    let known: std::collections::HashSet<&String> = features.iter().collect();
    names.iter().zip(features).any(|(name, feature)| name != feature && known.contains(name))
}

impl Format {
    fn write(
        self,
        folder: &mut Folder,
        stem: &str,
        names: &[String],
        matrix: &Matrix,
    ) -> Result<()> {
        if self == Self::Npy {
            folder.write(&format!("{stem}.npy"), |out| write_npy(out, matrix))?;
            return Ok(folder.write(&format!("{stem}.names.csv"), |out| write_names(out, names))?);
        }
        let components = (1..=matrix.columns()).map(|number| format!("component_{number}"));
        let header: Vec<String> = ["name".into()].into_iter().chain(components).collect();
        Ok(folder.write(&format!("{stem}.csv"), |out| write_csv(out, &header, names, matrix))?)
    }

    fn read(self, folder: &Path, stem: &str) -> Result<Table> {
        let options = Options {
            header: Some(true),
            row_names: Some(true),
            delimiter: Some(','),
            decimal: Some('.'),
            ..Options::default()
        };
        let ending = if self == Self::Npy { "npy" } else { "csv" };
        Ok(maxvar_io::read(&folder.join(format!("{stem}.{ending}")), &options)?.remove(0))
    }
}

fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

/// The `NAME` of a file that [`Format`] writes.
fn stem(file: &str) -> Option<&str> {
    [".names.csv", ".csv", ".npy"].iter().find_map(|ending| file.strip_suffix(ending))
}

fn is_numbered(file: &str, letter: char) -> bool {
    stem(file)
        .and_then(|stem| stem.strip_prefix(letter))
        .is_some_and(|rest| rest.parse::<u32>().is_ok())
}
