//! Labels, groups, covariates and outcomes come from a table about the rows, given as `FILE` or
//! `FILE:COLUMN`. A column is a heading, a position or `last`. `data.mat:truth`, `.npy` and Parquet
//! files serve too, as do `about.xlsx:sheet:column`, and a column of AnnData's `obs`, as in
//! `cells.h5ad:batch` or `cells.h5mu:rna:batch`.
//!
//! Rows are matched by name if any column has the views' row names, and otherwise by order. A
//! column with a heading wins over a default index, and a warning says if two columns would match
//! the rows differently.
//!
//! - `--labels` colours the entities in the report, by the 16 commonest labels or by five ranges of
//!   numbers. The fit never sees them.
//! - `--groups` keeps rows with the same value together. Folds hold out whole groups, and the
//!   bootstrap draws whole groups. A shuffle exchanges groups of equal size, and mixes the rows
//!   within each.
//! - `--covariates` takes columns out of every view by least squares, after its preparation, and a
//!   sparse view stays sparse. A column of words is a category, and so is one that Parquet, Arrow
//!   or AnnData stores as a category or as text without fractions. `--categorical` makes one of
//!   numbers. `transform` and `predict` then need the new rows' covariates, and a level that the
//!   fit did not see is an error.

use maxvar_io::Sheet;

use super::Views;
use super::annotations::{Column, Entities, Matched};
use super::covariates::Covariates;
use crate::common::{Error, Message, Result, Spelling, message};

/// The sheets that a fit was given, as options would name them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sheets {
    pub groups: Option<String>,
    pub covariates: Option<String>,
    pub categorical: Vec<String>,
}

fn source_of(sheet: &Sheet) -> String {
    match &sheet.wanted[..] {
        [] => sheet.name.clone(),
        columns => format!("{}:{}", sheet.name, columns.join(",")),
    }
}

impl Views {
    /// The one wanted column of `sheet`, in the order of the entities. No fit sees it.
    ///
    /// Rows are matched by name if a column has the entities' names, and otherwise by order.
    pub fn labels(&mut self, sheet: &Sheet) -> Result<Column> {
        let matched = Matched::new(sheet, self.entities())?;
        let column = matched.single()?;
        self.warnings.extend(matched.doubt().into_iter().chain(column.lookalikes(&sheet.name)));
        Ok(column)
    }

    /// Makes folds, shuffles and resamples keep together the entities that have the same value in
    /// the one wanted column of `sheet`.
    pub fn group_by(&mut self, sheet: &Sheet) -> Result<()> {
        self.read_groups(sheet).map_err(Error::in_flags)
    }

    /// Makes fits take the wanted columns of `sheet` out of every view. A column of words is a
    /// category, and so is each that `categorical` names.
    pub fn adjust_for(&mut self, sheet: &Sheet, categorical: &[String]) -> Result<()> {
        self.read_covariates(sheet, categorical, Spelling::FLAGS).map_err(Error::in_flags)
    }

    pub(crate) fn read_groups(&mut self, sheet: &Sheet) -> Result<()> {
        let matched = Matched::new(sheet, self.entities())?;
        let column = matched.single()?;
        matched.complete(&column)?;
        let groups = column.codes();
        if !groups.contains(&1) {
            let problem = message!("all rows are in one group; leave out <groups>");
            return Err(Error::from(problem).of(&sheet.name));
        }
        self.warnings.extend(matched.doubt().into_iter().chain(column.lookalikes(&sheet.name)));
        self.groups = Some(groups);
        self.sheets.groups = Some(source_of(sheet));
        Ok(())
    }

    pub(crate) fn read_covariates(
        &mut self,
        sheet: &Sheet,
        categorical: &[String],
        spelling: Spelling,
    ) -> Result<()> {
        let matched = Matched::new(sheet, self.entities())?;
        let mut warnings = Vec::from_iter(matched.doubt().map(Message::from));
        self.covariates = Some(Covariates::new(&matched, categorical, &mut warnings)?);
        self.warnings.extend(warnings.iter().map(|warning| warning.words(spelling)));
        self.sheets.covariates = Some(source_of(sheet));
        self.sheets.categorical = categorical.into();
        Ok(())
    }

    pub(super) fn entities(&self) -> Entities<'_> {
        Entities { labels: &self.rows, naming: self.naming.as_ref(), given: self.given }
    }
}
