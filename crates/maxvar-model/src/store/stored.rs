//! All that a model folder holds, in memory, so that it can be looked at and written again.

use std::io::ErrorKind;
use std::path::Path;

use maxvar_io::{Folder, Matrix, Table, read_names};

use super::{Format, METHOD, REPORT, SUMMARY, intervals, is_matrix, kept};
use crate::apply::model::Model;
use crate::common::{Error, Result};
use crate::describe::fitted::Fitted;
use crate::report;
use crate::select::bootstrap::Bootstrap;

/// A model with its description. What a folder lacks is `None` or empty.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stored {
    /// What new rows need.
    pub model: Model,
    /// `G`, with the entities as its row names.
    pub shared: Option<Table>,
    /// As in [`Fitted`].
    pub loadings: Vec<Matrix>,
    /// As in [`Fitted`].
    pub bootstrap: Vec<Bootstrap>,
    /// As in [`Fitted`].
    pub kept: Vec<Table>,
    /// The text of `fit.json`.
    pub summary: Option<String>,
    /// The text of `method.toml`.
    pub method: Option<String>,
    /// The text of `report.html`.
    pub report: Option<String>,
}

impl Stored {
    /// What [`Fitted::save`] would write.
    pub fn new(fitted: Fitted) -> Result<Self> {
        let fail = |problem: String| Error::Invalid(format!("cannot describe the fit: {problem}"));
        let report = report::page(&fitted).map_err(|error| fail(error.to_string()))?;
        let summary = serde_json::to_string_pretty(&fitted.summary)
            .map_err(|error| fail(error.to_string()))?;
        let mut shared = Table::new("g", fitted.shared);
        shared.row_names = Some(fitted.row_names);
        Ok(Self {
            model: fitted.model,
            shared: Some(shared),
            loadings: fitted.loadings,
            bootstrap: fitted.bootstrap,
            kept: fitted.kept,
            summary: Some(summary + "\n"),
            method: Some(fitted.method.text()),
            report: Some(report),
        })
    }

    /// Reads the model in `folder`, and whatever is there of its description.
    pub fn load(folder: &Path) -> Result<Self> {
        let model = Model::load(folder)?;
        let views = 0..model.views.len();
        let (mut loadings, mut bootstrap) = (Vec::new(), Vec::new());
        if let Some(format) = format_of(folder, "loadings1") {
            for view in views.clone() {
                let table = format.read(folder, &format!("loadings{}", view + 1))?;
                model.require_suits(view, &table, model.components())?;
                loadings.push(table.matrix);
            }
        }
        if format_of(folder, "bootstrap1").is_some() {
            let each = views.map(|view| intervals::read(folder, &model, view));
            bootstrap = each.collect::<Result<_>>()?;
        }
        Ok(Self {
            shared: read_shared(folder, model.components())?,
            loadings,
            bootstrap,
            kept: kept::read(folder, &model)?,
            summary: read_text(&folder.join(SUMMARY))?,
            method: read_text(&folder.join(METHOD))?,
            report: read_text(&folder.join(REPORT))?,
            model,
        })
    }

    /// Writes the files that it has.
    pub fn save(&self, mut folder: Folder, format: Format) -> Result<()> {
        if let Some(shared) = &self.shared {
            format.write(&mut folder, "g", &shared.row_labels(), &shared.matrix)?;
        }
        self.model.write_each(&mut folder, format, "loadings", &self.loadings)?;
        intervals::write(&mut folder, &self.model, &self.bootstrap)?;
        kept::write(&mut folder, &self.kept)?;
        for (name, text) in
            [(SUMMARY, &self.summary), (METHOD, &self.method), (REPORT, &self.report)]
        {
            if let Some(text) = text {
                folder.write(name, |out| out.write_all(text.as_bytes()))?;
            }
        }
        self.model.save(folder, format)
    }
}

impl Model {
    /// Passes when `table` has this many `columns`, and a row for each feature of `view` in order.
    pub(super) fn require_suits(&self, view: usize, table: &Table, columns: usize) -> Result<()> {
        require_matrix(table, &self.views[view].features, columns)
    }
}

/// Passes when `table` is dense, with this many `columns` and these `rows` in order.
fn require_matrix(table: &Table, rows: &[String], columns: usize) -> Result<()> {
    if !is_matrix(table, rows, columns) {
        let name = &table.name;
        return Err(Error::Invalid(format!(
            "{name} does not match the model; fit it again, or remove that file"
        )));
    }
    Ok(())
}

/// The format in which `folder` has the matrix `stem`, if it has it.
fn format_of(folder: &Path, stem: &str) -> Option<Format> {
    [Format::Csv, Format::Npy].into_iter().find(|format| format.path(folder, stem).exists())
}

fn read_shared(folder: &Path, components: usize) -> Result<Option<Table>> {
    let Some(format) = format_of(folder, "g") else { return Ok(None) };
    let mut table = format.read(folder, "g")?;
    let names = match format {
        Format::Csv => table.row_labels(),
        Format::Npy => read_names(&folder.join("g.names.csv"))?,
    };
    require_matrix(&table, &names, components)?;
    table.row_names = Some(names);
    Ok(Some(table))
}

fn read_text(path: &Path) -> Result<Option<String>> {
    match std::fs::read_to_string(path) {
        Ok(text) => Ok(Some(text)),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(maxvar_io::Error::Read { path: path.into(), cause }.into()),
    }
}
