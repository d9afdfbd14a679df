//! Lining up the views' rows, by name or by position.

pub(crate) mod annotations;
pub(crate) mod covariates;
mod gaps;
pub(crate) mod identifiers;
mod matching;
pub(crate) mod sample;
pub(crate) mod side;

use maxvar::{Shape, Team};
use maxvar_io::{Conventions, Options, Sheet, Table};

use self::annotations::{Column, Entities, Matched};
use self::covariates::Covariates;
use self::gaps::{absences, drop_unseen, settle_missing};
use self::identifiers::{find_identifiers, headers_agree, mixed_bases};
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
    /// The entities that each of those views has.
    pub(crate) presence: Vec<Vec<bool>>,
    pub(crate) share: Share,
    /// For each entity, the number of its group.
    pub(crate) groups: Option<Vec<usize>>,
    pub(crate) covariates: Option<Covariates>,
    are_named: bool,
    /// The entities before those that no view has were left out.
    given: usize,
}

/// What is known of a view besides its numbers.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    pub name: String,
    pub features: Vec<String>,
    pub has_names: bool,
    pub description: String,
    pub options: Options,
    pub conventions: Conventions,
}

impl Views {
    /// Matches rows by name if all tables have row names, and otherwise by position. Named
    /// entities come in the order in which they first appear, and may be absent from some views.
    /// A column of distinct whole numbers that recur in another table is taken as the names.
    pub fn align(tables: Vec<Table>, missing: Missing) -> Result<Self> {
        Self::align_with(Team::default(), tables, missing)
    }

    /// The same where each member of `team` has some of the tables, in order. All then call
    /// [`crate::fit`] with the same settings, and the first gets the whole result.
    pub fn align_with(team: Team, mut tables: Vec<Table>, missing: Missing) -> Result<Self> {
        find_identifiers(&team, &mut tables)?;
        Self::align_as_named(team, tables, missing)
    }

    /// The same for tables whose every column is known to be a feature.
    #[doc(hidden)]
    pub fn align_as_named(team: Team, tables: Vec<Table>, missing: Missing) -> Result<Self> {
        let (share, mut tables) = Share::among(team, tables)?;
        let widths = tables.iter().map(|table| table.matrix.columns()).collect();
        require(tables.len() >= 2, || "give at least two views".into())?;
        let (mut warnings, is_turned) =
            (Vec::from_iter(mixed_bases(&tables)), headers_agree(&tables));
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
        let (given, are_named) = (rows.len(), tables.iter().any(|table| table.row_names.is_some()));
        drop_unseen(&mut rows, &mut places, &mut warnings);
        let presence = places.iter().map(|own| own.iter().map(Option::is_some).collect()).collect();

        let (mut samples, mut sources) = (Vec::new(), Vec::new());
        for (at, table) in tables.into_iter().enumerate() {
            warnings.extend(absences(&table, at, &rows, &places, is_turned)?);
            if !share.own().contains(&at) {
                continue;
            }
            sources.push(Source {
                features: table.column_labels(),
                has_names: table.column_names.is_some(),
                description: table.describe(),
                name: table.name,
                options: table.options,
                conventions: table.conventions,
            });
            samples.push(Sample::new(table.matrix, &places[at]));
        }
        Ok(Self {
            rows,
            samples,
            sources,
            missing,
            warnings,
            widths,
            presence,
            share,
            groups: None,
            covariates: None,
            are_named,
            given,
        })
    }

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
        let matched = Matched::new(sheet, self.entities())?;
        let column = matched.single()?;
        matched.complete(&column)?;
        let groups = column.codes();
        if !groups.contains(&1) {
            return Err(Error::view(&sheet.name, "all rows are in one group; leave out --groups"));
        }
        self.warnings.extend(matched.doubt().into_iter().chain(column.lookalikes(&sheet.name)));
        self.groups = Some(groups);
        Ok(())
    }

    /// Makes fits take the wanted columns of `sheet` out of every view. A column of words is a
    /// category, and so is each that `categorical` names.
    pub fn adjust_for(&mut self, sheet: &Sheet, categorical: &[String]) -> Result<()> {
        let matched = Matched::new(sheet, self.entities())?;
        let mut warnings = Vec::from_iter(matched.doubt());
        self.covariates = Some(Covariates::new(&matched, categorical, &mut warnings)?);
        self.warnings.append(&mut warnings);
        Ok(())
    }

    fn entities(&self) -> Entities<'_> {
        Entities { labels: &self.rows, are_named: self.are_named, given: self.given }
    }

    /// The entities of each group. Without groups, each is alone.
    pub(crate) fn members(&self) -> Vec<Vec<usize>> {
        let Some(groups) = &self.groups else {
            return (0..self.rows.len()).map(|row| vec![row]).collect();
        };
        let mut members = vec![Vec::new(); groups.iter().max().map_or(0, |last| last + 1)];
        groups.iter().enumerate().for_each(|(row, &group)| members[group].push(row));
        members
    }

    /// The number of entities that two views or more have.
    pub(crate) fn shared_rows(&self) -> usize {
        let holders = |row: usize| self.presence.iter().filter(|present| present[row]).count();
        (0..self.rows.len()).filter(|&row| holders(row) > 1).count()
    }

    /// These entities alone, without groups or covariates. All views must be in this process.
    #[doc(hidden)]
    #[must_use]
    pub fn pick(&self, rows: &[usize]) -> Self {
        let samples: Vec<Sample> = self.samples.iter().map(|sample| sample.pick(rows)).collect();
        Self {
            rows: rows.iter().map(|&row| self.rows[row].clone()).collect(),
            presence: samples.iter().map(|sample| sample.present.clone()).collect(),
            samples,
            sources: self.sources.clone(),
            warnings: Vec::new(),
            widths: self.widths.clone(),
            share: self.share.clone(),
            groups: None,
            covariates: None,
            ..*self
        }
    }

    /// The entities: their names, or else their positions from 1.
    pub fn row_names(&self) -> &[String] {
        &self.rows
    }

    /// The size of each view in this process.
    #[doc(hidden)]
    pub fn shapes(&self) -> Vec<Shape> {
        self.samples.iter().map(Sample::shape).collect()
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
