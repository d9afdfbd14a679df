//! An outcome is classes if it has words or at most 12 different whole numbers, and otherwise
//! numbers. Each class needs 5 rows, or 5 groups, and there may be 200 classes. Numbers need 10
//! rows. An outcome that follows from the covariates is an error, and one that is also a column of
//! a view gets a warning.

use std::collections::{BTreeSet, HashMap, HashSet};

use maxvar::dense::{cross, symmetric_eigen, times};
use maxvar_io::{Sheet, excerpt, some_of};
use serde::{Deserialize, Serialize};

use super::Views;
use super::annotations::{Column, Matched};
use super::covariates::FEW_VALUES;
use crate::common::{Result, Spelling, message, require};
use crate::measure::outcome::Outcome;
use crate::measure::statistics::{gram_schmidt, standardized};

/// The fewest rows or groups of a class. A fold within a fold must still fit some of them.
const CLASS_ROWS: usize = 5;

/// The same for an outcome of numbers.
const NUMBER_ROWS: usize = 10;

const MOST_CLASSES: usize = 200;

/// What an outcome is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OutcomeKind {
    /// Each value is a class
    Classes,
    /// The values are measurements
    Numbers,
}

impl Views {
    /// Takes the one wanted column of `sheet`, after any groups and covariates.
    pub(crate) fn read_outcome(
        &mut self,
        sheet: &Sheet,
        kind: Option<OutcomeKind>,
        spelling: Spelling,
    ) -> Result<()> {
        let matched = Matched::new(sheet, self.entities())?;
        let (column, doubt) = (matched.single()?, matched.doubt());
        self.warnings.extend(doubt.into_iter().chain(column.lookalikes(&sheet.name)));
        let outcome = read(sheet, &column, kind).map_err(|error| error.of(&sheet.name))?;
        let are_codes =
            kind.is_none() && outcome.classes.iter().all(|own| sheet.number(own).is_some());
        let checked =
            self.require_rows(&outcome, are_codes).and_then(|()| self.require_unadjusted(&outcome));
        checked.map_err(|error| error.of(&sheet.name))?;
        if are_codes && outcome.classes.len() > 2 && !sheet.categorical.contains(&column.name) {
            let doubt = message!(
                "{}: its {} whole numbers are taken as classes; confirm that with <outcome_as=classes>, or pass <outcome_as=numbers>",
                sheet.name,
                outcome.classes.len()
            );
            self.warnings.push(doubt.words(spelling));
        }
        self.outcome = Some(outcome);
        Ok(())
    }

    fn require_rows(&self, outcome: &Outcome, are_codes: bool) -> Result<()> {
        let unit = if self.groups.is_some() { "groups" } else { "rows" };
        let mut units = vec![HashSet::new(); outcome.classes.len().max(1)];
        for (row, value) in outcome.known() {
            let class = if outcome.is_numbers() { 0 } else { value as usize };
            units[class].insert(self.groups.as_ref().map_or(row, |groups| groups[row]));
        }
        if outcome.is_numbers() {
            return require!(
                units[0].len() >= NUMBER_ROWS,
                "only {} {} have an outcome, and held-out folds need {}; give more",
                units[0].len(),
                unit,
                NUMBER_ROWS
            );
        }
        let each = outcome.classes.iter().zip(&units);
        let small =
            Vec::from_iter(each.filter(|(_, own)| own.len() < CLASS_ROWS).map(|(class, _)| class));
        if small.is_empty() {
            return Ok(());
        }
        let problem = message!(
            "too few {} have the class {}: held-out folds need {} of each; merge such a class with \
             another, or leave its rows' outcome empty",
            unit,
            some_of(&small),
            CLASS_ROWS
        );
        let hint =
            if are_codes { ". If these are measurements, pass <outcome_as=numbers>" } else { "" };
        Err(problem.then(message!(hint)).into())
    }

    /// Passes unless the covariates reproduce some contrast of the outcome.
    fn require_unadjusted(&self, outcome: &Outcome) -> Result<()> {
        let Some(covariates) = &self.covariates else { return Ok(()) };
        let known = Vec::from_iter(outcome.known().map(|(row, _)| row));
        let centred = standardized(&covariates.values, &known);
        let overlap = cross(&times(&centred, &gram_schmidt(&centred)), &outcome.basis());
        require!(
            symmetric_eigen(&cross(&overlap, &overlap))?.0[0] < 0.999,
            "the outcome is also a covariate, or follows from those, so it would be taken out of \
             every view; name only other columns in <covariates>"
        )
    }
}

impl From<&Outcome> for Column {
    fn from(outcome: &Outcome) -> Self {
        let text = |value: f64| match &outcome.classes[..] {
            [] => value.to_string(),
            classes => classes[value as usize].clone(),
        };
        Self {
            name: outcome.name.clone(),
            cells: outcome.values.iter().map(|own| own.map(text)).collect(),
        }
    }
}

fn read(sheet: &Sheet, column: &Column, kind: Option<OutcomeKind>) -> Result<Outcome> {
    let name = excerpt(&column.name);
    let distinct: BTreeSet<&str> = column.cells.iter().flatten().map(String::as_str).collect();
    let (numbers, words): (Vec<&str>, Vec<&str>) =
        distinct.iter().partition(|cell| sheet.number(cell).is_some());
    let is_declared = sheet.categorical.contains(&column.name);
    let mut levels =
        Vec::from_iter(numbers.iter().filter_map(|&cell| Some((sheet.number(cell)?, cell))));
    levels.sort_by(|a, b| a.0.total_cmp(&b.0));
    levels.dedup_by_key(|(number, _)| *number);
    require!(
        levels.len() + words.len() > 1,
        "column {} needs two different values or more to be an outcome",
        name
    )?;

    let are_codes =
        levels.len() <= FEW_VALUES && levels.iter().all(|(number, _)| number.fract() == 0.0);
    let is_numbers = match kind {
        Some(kind) => kind == OutcomeKind::Numbers,
        None if words.is_empty() => !is_declared && !are_codes,
        None => !is_declared && levels.len() > FEW_VALUES.max(words.len()),
    };
    let outcome = |classes, value: &dyn Fn(&str) -> Option<f64>| Outcome {
        name: column.name.clone(),
        classes,
        values: column.cells.iter().map(|cell| value(cell.as_deref()?)).collect(),
    };
    if is_numbers {
        require!(
            words.is_empty(),
            "column {} is taken as numbers, and has {}; correct those, or pass <outcome_as=classes>",
            name,
            some_of(&words)
        )?;
        let is_usable = levels.iter().all(|(number, _)| number.abs() <= 1e60);
        require!(is_usable, "column {} has huge numbers; rescale it to stay below 1e60", name)?;
        return Ok(outcome(Vec::new(), &|cell| sheet.number(cell)));
    }

    // Codes are equal if their numbers are, as 1 and 1.0 are. Anything else goes by its text.
    let (classes, places): (Vec<String>, HashMap<&str, usize>) = if words.is_empty() && !is_declared
    {
        let label = |&(number, cell): &(f64, &str)| match cell.parse::<i64>() {
            Ok(_) => cell.into(),
            Err(_) => number.to_string(),
        };
        let place = |cell| levels.partition_point(|(number, _)| Some(*number) < sheet.number(cell));
        (
            levels.iter().map(label).collect(),
            numbers.iter().map(|&cell| (cell, place(cell))).collect(),
        )
    } else {
        (
            distinct.iter().map(|&cell| cell.into()).collect(),
            distinct.iter().copied().zip(0..).collect(),
        )
    };
    require!(
        classes.len() <= MOST_CLASSES,
        "column {} has {} classes, and the limit is {}; merge some, or name another column",
        name,
        classes.len(),
        MOST_CLASSES
    )?;
    Ok(outcome(classes, &|cell| Some(places[cell] as f64)))
}
