//! The first stage of a plan: from tables to views.

use maxvar_io::Table;

use super::plan::Plan;
use crate::align::Views;
use crate::align::matching::keep_first_names;
use crate::common::{Result, message};

const BY_ORDER: &str = "it has no row names and another view has, so rows are matched by their order; name \
    their column with <id_column>, or confirm the order with <by_position=true>";

impl Plan {
    /// Lines up this process's `tables`, and gives them the method's groups, covariates and outcome. Every
    /// column is a feature, so [find](crate::find_identifiers) any that name the rows first.
    pub fn align(&self, mut tables: Vec<Table>) -> Result<Views> {
        let (method, context) = (&self.method, &self.context);
        if method.by_position {
            keep_first_names(&context.team, &mut tables);
        } else if context.team.any(tables.iter().any(|table| table.row_names.is_some())) {
            for table in tables.iter_mut().filter(|table| table.row_names.is_none()) {
                table.doubts.push(message!(BY_ORDER).words(context.spelling));
            }
        }
        let missing = method.missing.unwrap_or_default();
        let mut views = Views::align_as_named(context.team.clone(), tables, missing)?;
        let open = |source| context.open_among(&context.annotations, source);
        if let Some(groups) = &method.groups {
            views.read_groups(&open(groups)?)?;
        }
        if let Some(covariates) = &method.covariates {
            views.read_covariates(&open(covariates)?, &method.categorical, context.spelling)?;
        }
        if let Some(outcome) = &method.outcome {
            views.read_outcome(&open(outcome)?, method.outcome_as, context.spelling)?;
        }
        Ok(views)
    }
}
