//! If all views have row names, their rows are matched by name, exactly. Otherwise, or with
//! `--by-position`, they are matched in order, with a warning if only some have names.
//!
//! An entity that a view lacks is *masked* there: it is no part of that view's misfit, means or
//! scales. An empty or NA cell is an error, unless `--missing mask` masks its row in that view or
//! `--missing mean` fills in the column's mean.
//!
//! With view weights `w_i` scaled to average 1, and `P_i` keeping the rows that view `i` has, the
//! problem is this:
//!
//! ```text
//! minimize  sum_i w_i (1/2 |P_i (X_i Q_i - G)|² + h_i(Q_i))
//! subject to  G' D G = I,  where  D = mean_i w_i P_i
//! ```
//!
//! Without masks `D = I`, and with equal weights too this is the paper's problem. With masks, `G'G
//! = I` would let `G` gather on the rows that the fewest views constrain, and `D` removes that
//! reward.

pub(crate) mod annotations;
pub(crate) mod covariates;
mod decoys;
pub(crate) mod gaps;
pub(crate) mod identifiers;
mod key;
pub(crate) mod matching;
pub(crate) mod names;
pub(crate) mod outcome;
mod rows;
pub(crate) mod sample;
pub(crate) mod side;

use maxvar::{Shape, Team};
use maxvar_io::{Conventions, Naming, Options, Table};

use self::annotations::codes;
use self::covariates::Covariates;
use self::gaps::{Missing, absences, drop_unseen, settle_missing};
use self::identifiers::{find_identifiers, headers_agree, mixed_bases};
use self::matching::{check_names, joint_naming, line_up};
use self::names::Lineup;
use self::sample::{Sample, require_usable};
use crate::common::share::Share;
use crate::common::{Error, Result, Spelling, require};
use crate::measure::outcome::Outcome;
use crate::measure::statistics::pick_rows;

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
    /// Only a fit whose method asks for it sees it.
    pub(crate) outcome: Option<Outcome>,
    /// Where the groups and covariates came from, for a method that is to repeat the fit.
    pub(crate) sheets: rows::Sheets,
    /// `None` if the entities have no names.
    naming: Option<Naming>,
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
        Self::align_as_named(team, tables, missing).map_err(Error::in_flags)
    }

    /// The same for tables whose every column is known to be a feature.
    pub(crate) fn align_as_named(team: Team, tables: Vec<Table>, missing: Missing) -> Result<Self> {
        let (share, mut tables) = Share::among(team, tables)?;
        let widths = tables.iter().map(|table| table.matrix.columns()).collect();
        require!(tables.len() >= 2, "give at least two views")?;
        let (mut warnings, is_turned) =
            (Vec::from_iter(mixed_bases(&tables)), headers_agree(&tables));
        for table in &tables {
            warnings.extend(table.doubts.iter().map(|doubt| format!("{}: {doubt}", table.name)));
            require_usable(&table.matrix, missing != Missing::Error)
                .map_err(|error| error.of(&table.name))?;
        }
        let all = Vec::from_iter(&tables);
        warnings.extend(check_names(&all)?.iter().map(|doubt| doubt.words(Spelling::FLAGS)));
        let naming = joint_naming(&all);
        let Lineup { names: mut rows, mut places } = line_up(&tables)?;
        for (table, places) in tables.iter_mut().zip(&mut places) {
            settle_missing(table, places, missing, &mut warnings);
        }
        let given = rows.len();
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
            outcome: None,
            sheets: rows::Sheets::default(),
            naming,
            given,
        })
    }

    /// The entities of each group. Without groups, each is alone.
    pub fn members(&self) -> Vec<Vec<usize>> {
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

    /// These entities alone, if all views are in this process.
    ///
    /// # Panics
    ///
    /// If one of `rows` is past the last.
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
            groups: self.groups.as_ref().map(|all| codes(rows.iter().map(|&row| all[row]))),
            covariates: self.covariates.as_ref().map(|all| Covariates {
                coding: all.coding.clone(),
                values: pick_rows(&all.values, rows),
            }),
            outcome: self.outcome.as_ref().map(|all| all.pick(rows)),
            sheets: self.sheets.clone(),
            naming: self.naming.clone(),
            ..*self
        }
    }

    /// The entities: their names, or else their positions from 1.
    pub fn row_names(&self) -> &[String] {
        &self.rows
    }

    /// Each view's features: their names, or else their positions from 1.
    pub fn features(&self) -> Vec<&[String]> {
        self.sources.iter().map(|source| &source.features[..]).collect()
    }

    /// For each view, whether it has each entity.
    pub fn presence(&self) -> &[Vec<bool>] {
        &self.presence
    }

    /// The size of each view in this process.
    pub fn shapes(&self) -> Vec<Shape> {
        self.samples.iter().map(Sample::shape).collect()
    }

    /// Whether every view has every entity.
    pub fn is_complete(&self) -> bool {
        self.presence.iter().all(|present| !present.contains(&false))
    }

    /// What was doubtful in reading and aligning the tables.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
