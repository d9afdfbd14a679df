//! The options of `fit` that say more about each row.

use std::path::{Path, PathBuf};

use maxvar_io::{Budget, Sheet};
use maxvar_model::{Column, Views};

use crate::stop::Stop;

#[derive(clap::Args)]
#[command(next_help_heading = "About the rows (tables matched by row name, or else by order)")]
pub(super) struct Annotations {
    /// Colour the report's scores by this column. The fit never sees it
    #[arg(long, value_name = "FILE[:COLUMN]")]
    labels: Option<PathBuf>,
    /// Keep rows with the same value here, such as a subject, together in folds, shuffles and resamples
    #[arg(long, value_name = "FILE[:COLUMN]")]
    groups: Option<PathBuf>,
    /// Take these columns, such as batch or age, out of every view
    #[arg(long, value_name = "FILE[:COLUMN,…]")]
    covariates: Option<PathBuf>,
    /// The covariates whose numbers are codes, and not measurements
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "covariates")]
    categorical: Vec<String>,
}

impl Annotations {
    /// Gives `views` their groups and covariates, and returns the labels.
    pub(super) fn apply(&self, views: &mut Views, budget: &Budget) -> Result<Option<Column>, Stop> {
        if let Some(groups) = sheet(self.groups.as_deref(), budget)? {
            views.group_by(&groups)?;
        }
        if let Some(covariates) = sheet(self.covariates.as_deref(), budget)? {
            views.adjust_for(&covariates, &self.categorical)?;
        }
        Ok(sheet(self.labels.as_deref(), budget)?
            .map(|labels| views.labels(&labels))
            .transpose()?)
    }
}

pub(super) fn sheet(source: Option<&Path>, budget: &Budget) -> Result<Option<Sheet>, Stop> {
    source.map(|source| Sheet::read_within(source, budget)).transpose().map_err(Stop::bad_input)
}
