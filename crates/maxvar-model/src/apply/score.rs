//! How well the views agree on new rows.

use maxvar::{Block, Team};
use maxvar_io::Table;

use crate::align::Views;
use crate::align::gaps::Missing;
use crate::align::sample::to_block;
use crate::apply::model::Model;
use crate::common::{Result, require};
use crate::measure::agreement::Scores;

impl Model {
    /// For each component, the correlation between two views' scores, as a mean over the pairs of
    /// `tables`. Their rows are matched as a fit matches them. Also returns any warnings.
    pub fn agreement(&self, tables: Vec<(usize, Table)>) -> Result<(Vec<f64>, Vec<String>)> {
        let mut warnings = self.naming_doubts(&tables)?;
        let transform = |(view, table)| self.transform(view, table);
        let scores = tables.into_iter().map(transform).collect::<Result<_>>()?;
        let views = Views::align_as_named(Team::default(), scores, Missing::Error)
            .map_err(|error| error.worded(self.spelling))?;
        let each: Vec<Block> = views.samples.iter().map(|own| to_block(&own.matrix)).collect();
        let scores = Scores { each: &each, presence: &views.presence, groups: None };
        let has_pair = |one: usize| (0..one).any(|other| scores.common(one, other).len() >= 3);
        require!(
            (0..each.len()).any(has_pair),
            "a correlation needs 3 or more rows that two views have; give more"
        )?;
        warnings.extend_from_slice(&views.warnings);
        Ok((scores.correlations().values, warnings))
    }
}
