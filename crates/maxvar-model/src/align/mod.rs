//! Lining up the views' rows, by name or by position.

mod gaps;
mod matching;
pub(crate) mod sample;

use maxvar::Team;
use maxvar_io::{Options, Table};

use self::gaps::{absences, drop_unseen, settle_missing};
use self::matching::{by_name, by_position};
use self::sample::{Sample, unusable_cell};
use crate::error::require;
use crate::spread::Share;
use crate::{Error, Missing, Result};

/// For each entity, its row in one table.
type Places = Vec<Option<usize>>;

/// Two or more tables, with a row in common for each entity.
#[derive(Debug, Clone)]
pub struct Views {
    pub(crate) rows: Vec<String>,
    pub(crate) samples: Vec<Sample>,
    pub(crate) sources: Vec<Source>,
    pub(crate) missing: Missing,
    pub(crate) warnings: Vec<String>,
    /// The columns of every view, also of those that are not in `samples`.
    pub(crate) widths: Vec<usize>,
    pub(crate) share: Share,
}

/// What is known of a view besides its numbers.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub name: String,
    pub features: Vec<String>,
    pub has_names: bool,
    pub description: String,
    pub options: Options,
}

impl Views {
    /// Matches rows by name if all tables have row names, and otherwise by position. Named
    /// entities come in the order in which they first appear, and may be absent from some views.
    pub fn align(tables: Vec<Table>, missing: Missing) -> Result<Self> {
        Self::align_with(Team::default(), tables, missing)
    }

    /// The same where each member of `team` has some of the tables, in order. All then call
    /// [`crate::fit`] with the same settings, and the first gets the whole result.
    pub fn align_with(team: Team, tables: Vec<Table>, missing: Missing) -> Result<Self> {
        let (share, mut tables) = Share::among(team, tables)?;
        let widths = tables.iter().map(|table| table.matrix.columns()).collect();
        require(tables.len() >= 2, || "give at least two views".into())?;
        let mut warnings = Vec::new();
        for table in &tables {
            warnings.extend(table.doubts.iter().map(|doubt| format!("{}: {doubt}", table.name)));
            if let Some(problem) = unusable_cell(&table.matrix, missing != Missing::Error) {
                return Err(Error::view(&table.name, problem));
            }
        }
        let (mut rows, mut places) = match by_name(&tables)? {
            Some(matched) => matched,
            None => by_position(&tables)?,
        };
        for (table, places) in tables.iter_mut().zip(&mut places) {
            settle_missing(table, places, missing, &mut warnings);
        }
        drop_unseen(&mut rows, &mut places, &mut warnings);

        let (mut samples, mut sources) = (Vec::new(), Vec::new());
        for (at, table) in tables.into_iter().enumerate() {
            warnings.extend(absences(&table, at, &rows, &places)?);
            if !share.own().contains(&at) {
                continue;
            }
            sources.push(Source {
                features: table.column_labels(),
                has_names: table.column_names.is_some(),
                description: table.describe(),
                name: table.name,
                options: table.options,
            });
            samples.push(Sample::new(table.matrix, &places[at]));
        }
        Ok(Self { rows, samples, sources, missing, warnings, widths, share })
    }

    /// The entities: their names, or else their positions from 1.
    pub fn row_names(&self) -> &[String] {
        &self.rows
    }

    /// Whether every view has every entity.
    pub fn is_complete(&self) -> bool {
        self.samples.iter().all(|sample| !sample.present.contains(&false))
    }

    /// What was doubtful in reading and aligning the tables.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
