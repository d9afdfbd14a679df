//! Covariates as numbers: a measurement as it is, and a category as a column of 0 and 1 per level.

use std::collections::BTreeSet;

use maxvar::Block;
use maxvar_io::{excerpt, some_of};
use serde::{Deserialize, Serialize};

use super::annotations::{Column, Matched};
use crate::common::{Error, Message, Result, message};

/// A column of whole numbers with at most this many values may be the codes of a category.
pub(super) const FEW_VALUES: usize = 12;

/// How one column becomes numbers.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Covariate {
    pub name: String,
    /// None for a measurement.
    pub levels: Vec<String>,
}

/// The covariates of a fit's entities.
#[derive(Debug, Clone)]
pub(crate) struct Covariates {
    pub coding: Vec<Covariate>,
    /// A row per entity.
    pub values: Block,
}

impl Covariates {
    /// Those of `sheet`, with any doubts added to `warnings`. A column of words is a category, and
    /// so is each that the sheet declares as one, or that is in `categorical`.
    pub(crate) fn new(
        sheet: &Matched<'_>,
        categorical: &[String],
        warnings: &mut Vec<Message>,
    ) -> Result<Self> {
        let (columns, file) = (sheet.columns()?, &sheet.sheet.name);
        let named = categorical.iter().map(|name| Ok(sheet.column(name)?.name));
        let mut categorical: Vec<String> = named.collect::<Result<_>>()?;
        categorical.extend_from_slice(&sheet.sheet.categorical);
        let mut coding = Vec::new();
        for column in &columns {
            let (covariate, doubt) =
                Covariate::new(sheet, column, categorical.contains(&column.name))?;
            warnings.extend(doubt.map(|doubt| message!("{}: ", file).then(doubt)));
            warnings.extend(column.lookalikes(file).map(Message::from));
            coding.push(covariate);
        }
        let rows = columns.first().map_or(0, |column| column.cells.len());
        let taken: usize = coding.iter().map(|covariate| covariate.width().max(2) - 1).sum();
        if taken + 3 > rows {
            let all = coding.iter().map(Covariate::describe).collect::<Vec<_>>().join(", ");
            let problem = message!(
                "nothing would be left of {} rows without {}; name the covariates, as in <covariates={}:age,batch>",
                rows,
                all,
                file
            );
            return Err(Error::from(problem).of(file));
        }
        Ok(Self { values: encode(&coding, sheet)?, coding })
    }
}

impl Covariate {
    fn new(
        sheet: &Matched<'_>,
        column: &Column,
        is_category: bool,
    ) -> Result<(Self, Option<Message>)> {
        let cells = sheet.complete(column)?;
        let values: BTreeSet<&str> = cells.iter().copied().collect();
        let (numbers, words): (Vec<&str>, Vec<&str>) =
            values.iter().partition(|cell| sheet.sheet.number(cell).is_some());
        let name = column.name.clone();
        if !is_category && !words.is_empty() && numbers.len() > FEW_VALUES.max(words.len()) {
            let problem = message!(
                "column {} has numbers and also {}; correct those, or pass <categorical={}>",
                excerpt(&name),
                some_of(&words),
                name
            );
            return Err(Error::from(problem).of(&sheet.sheet.name));
        }
        if is_category || !words.is_empty() {
            return Ok((
                Self { name, levels: values.into_iter().map(String::from).collect() },
                None,
            ));
        }
        let is_whole =
            |cell: &&str| sheet.sheet.number(cell).is_some_and(|value| value.fract() == 0.0);
        let may_be_codes = (3..=FEW_VALUES).contains(&values.len()) && values.iter().all(is_whole);
        let doubt = may_be_codes.then(|| {
            message!(
                "column {} is taken as a measurement; if its {} values are codes, pass <categorical={}>",
                excerpt(&name),
                values.len(),
                name
            )
        });
        Ok((Self { name, levels: Vec::new() }, doubt))
    }

    pub(crate) fn width(&self) -> usize {
        self.levels.len().max(1)
    }

    pub(crate) fn describe(&self) -> String {
        match self.levels.len() {
            0 => self.name.clone(),
            count => format!("{} ({count} levels)", self.name),
        }
    }

    /// Where `cell` goes among this covariate's columns, and as what number.
    fn place(&self, sheet: &Matched<'_>, cell: &str) -> Result<(usize, f64)> {
        let (place, expected) = if self.levels.is_empty() {
            let number = sheet.sheet.number(cell).filter(|value| value.abs() <= 1e60);
            (number.map(|value| (0, value)), None)
        } else {
            let level = self.levels.iter().position(|level| level == cell);
            (level.map(|at| (at, 1.0)), Some(&self.levels))
        };
        place.ok_or_else(|| {
            let expected = expected.map_or("a number below 1e60".into(), |levels| {
                format!("a level that the fit saw ({}), or fit again with it", some_of(levels))
            });
            let (name, cell) = (excerpt(&self.name), excerpt(cell));
            Error::view(&sheet.sheet.name, format!("column {name} has {cell}; give {expected}"))
        })
    }
}

/// A row of numbers for each entity of `sheet`.
pub(crate) fn encode(coding: &[Covariate], sheet: &Matched<'_>) -> Result<Block> {
    let columns = coding.iter().map(|covariate| sheet.column(&covariate.name));
    let columns: Vec<Column> = columns.collect::<Result<_>>()?;
    let rows = columns.first().map_or(0, |column| column.cells.len());
    let (mut values, mut first) =
        (Block::zeros(rows, coding.iter().map(Covariate::width).sum()), 0);
    for (covariate, column) in coding.iter().zip(&columns) {
        for (row, cell) in values.iter_rows_mut().zip(sheet.complete(column)?) {
            let (at, value) = covariate.place(sheet, cell)?;
            row[first + at] = value;
        }
        first += covariate.width();
    }
    Ok(values)
}
