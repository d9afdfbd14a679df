//! A stored model and the files of new rows, as `transform` and `predict` take them.

use std::path::{Path, PathBuf};

use maxvar_io::{Budget, Sheet, Table, modalities_of};

use maxvar_model::{Missing, Model};

use super::reading::{Reading, announced};
use crate::common::{gigabytes, memory_budget};
use crate::stop::Stop;

#[derive(clap::Args)]
pub(super) struct NewRows {
    /// The folder that `fit` wrote
    #[arg(value_name = "MODEL_DIR")]
    model: PathBuf,
    /// New rows of each view, in the order of the fit. They are read with the options of the fit
    #[arg(value_name = "VIEW", required = true)]
    views: Vec<PathBuf>,
    /// Which of the model's views the files are, as in 1,3; by default all that are not predicted
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..))]
    only: Vec<u16>,
    /// What an empty or NA cell means; as in the fit by default
    #[arg(long)]
    missing: Option<Missing>,
    /// The covariates of the new rows, if the fit had any
    #[arg(long, value_name = "FILE")]
    covariates: Option<PathBuf>,
    /// Refuse files that need more than this; by default 80% of the memory that the process may use
    #[arg(long, value_name = "GB", value_parser = gigabytes)]
    memory_gb: Option<f64>,
}

impl NewRows {
    fn budget(&self) -> Budget {
        Budget::new(memory_budget(self.memory_gb))
    }

    /// The files that it reads, besides the model's.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.views.iter().chain(&self.covariates)
    }

    pub(super) fn files(&self) -> usize {
        self.views.len()
    }

    pub(super) fn model(&self) -> Result<Model, Stop> {
        let mut model = Model::load(&self.model)?;
        model.missing = self.missing.unwrap_or(model.missing);
        let sheet = self.covariates.as_ref().map(|path| Sheet::read_within(path, &self.budget()));
        model.covariates = sheet.transpose().map_err(Stop::bad_input)?;
        Ok(model)
    }

    /// Each table with the view that it is. Without `--only` those are the `usual` ones.
    pub(super) fn tables(
        &self,
        model: &Model,
        reading: &Reading,
        usual: Vec<usize>,
    ) -> Result<Vec<(usize, Table)>, Stop> {
        let chosen: Vec<usize> = match &self.only[..] {
            [] => usual,
            only => only.iter().map(|&number| usize::from(number) - 1).collect(),
        };
        if (1..chosen.len()).any(|at| chosen[..at].contains(&chosen[at])) {
            return Err(Stop::bad_input("--only names a view twice; name each once"));
        }
        let miscounted = || {
            let given = Vec::from_iter(self.views.iter().map(|own| own.display().to_string()));
            let (count, given) = (chosen.len(), given.join(", "));
            Stop::bad_input(format!(
                "give {count} views, or say with --only which of the model's views these are: {given}"
            ))
        };
        let (mut tables, budget) = (Vec::new(), self.budget());
        for (at, source) in self.views.iter().enumerate() {
            // Each later file is at least one view.
            let end = chosen.len().saturating_sub(self.views.len() - at - 1);
            for part in parts(source, model, chosen.get(tables.len()..end).unwrap_or_default()) {
                let mut reader = model.reader(*chosen.get(tables.len()).ok_or_else(miscounted)?)?;
                reader.budget = budget.clone();
                tables.extend(announced(reading.read(&part, (at, self.views.len()), reader)?));
            }
        }
        if tables.len() != chosen.len() {
            return Err(miscounted());
        }
        Ok(chosen.into_iter().zip(tables).collect())
    }
}

/// What to read of `source` for the first of `views`. A MuData file gives the parts that the fit took
/// from one file if it has them, and otherwise each of its modalities.
fn parts(source: &Path, model: &Model, views: &[usize]) -> Vec<PathBuf> {
    let (offered, fitted) = (modalities_of(source), model.modalities());
    if offered.is_empty() {
        return vec![source.into()];
    }
    let mut wanted = Vec::from_iter(views.iter().map_while(|&view| fitted.get(view)));
    wanted.truncate(wanted.iter().take_while(|own| own.file == wanted[0].file).count());
    let path = |part: &str| PathBuf::from(format!("{}:{part}", source.display()));
    if !wanted.is_empty() && wanted.iter().all(|own| offered.iter().any(|name| name == own.name)) {
        return wanted.iter().map(|own| path(own.part)).collect();
    }
    offered.iter().map(|name| path(name)).collect()
}
