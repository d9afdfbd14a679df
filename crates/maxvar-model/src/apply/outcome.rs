//! Predicting the outcome of new rows.

use maxvar::Block;
use maxvar::dense::times;
use maxvar_io::{Matrix, Table};
use serde::{Deserialize, Serialize};

use crate::align::sample::into_matrix;
use crate::apply::model::Model;
use crate::common::{Error, Result, message};
use crate::measure::rule::{Guesses, Rule, decide};
use crate::solve::Prepared;

/// What `model.json` keeps of an outcome.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct OutcomeModel {
    name: String,
    /// None for numbers.
    classes: Vec<String>,
    /// From scores to guesses, with a row per component.
    map: Vec<f64>,
    pub rule: Rule,
}

/// The predicted outcome of some entities.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcomes {
    /// The outcome's heading.
    pub name: String,
    /// The entities.
    pub row_names: Vec<String>,
    /// The classes that there are. None for numbers.
    pub classes: Vec<String>,
    /// For each entity, its number, or the place of its class among those.
    pub values: Vec<f64>,
    /// A column per class: its probability, if all classes were equally common.
    pub probabilities: Matrix,
    /// What is doubtful about the tables.
    pub doubts: Vec<String>,
}

impl OutcomeModel {
    /// That of a fit with these `weights` and these held-out `guesses`, if it has an outcome.
    pub(crate) fn new(
        prepared: &Prepared<'_>,
        weights: &[Block],
        guesses: &[Guesses],
    ) -> Result<Option<Self>> {
        let Some((outcome, map)) = prepared.outcome.as_ref().zip(prepared.outcome_map(weights)?)
        else {
            return Ok(None);
        };
        Ok(Some(Self {
            name: outcome.name.clone(),
            classes: outcome.classes.clone(),
            map: map.into_vec(),
            rule: Rule::new(outcome, &Vec::from_iter(guesses))?,
        }))
    }

    pub(crate) fn map(&self) -> Result<Block> {
        let width = self.classes.len().max(1);
        Ok(Block::from_slice(self.map.len() / width, width, &self.map)?)
    }

    pub(crate) fn has_size(&self, views: usize, components: usize) -> bool {
        let width = self.classes.len().max(1);
        self.classes.len() != 1
            && self.map.len() == components * width
            && self.rule.has_size(views, width)
    }
}

impl Model {
    /// The classes of its outcome, of which numbers have none. `None` if it has no outcome.
    pub fn outcome_classes(&self) -> Option<&[String]> {
        self.outcome.as_ref().map(|outcome| &outcome.classes[..])
    }

    /// The outcome of every entity in `tables`, from those of the views that have it. Rows are
    /// matched as in [`Self::predict`].
    pub fn predict_outcome(&self, tables: Vec<(usize, Table)>) -> Result<Outcomes> {
        let lacking = || {
            Error::from(message!("this model has no outcome; fit it with <outcome>"))
                .worded(self.spelling)
        };
        let outcome = self.outcome.as_ref().ok_or_else(lacking)?;
        let known = self.known(tables)?;
        let found = outcome.rule.apply(&times(&known.sums, &outcome.map()?), &known.views)?;
        if !found.as_slice().iter().all(|value| value.is_finite()) {
            return Err(Error::Invalid(
                "the prediction overflows; give the views in the units of the fit".into(),
            ));
        }
        let (values, rows) = (found.iter_rows().map(decide).collect(), found.rows());
        Ok(Outcomes {
            // A column without a heading goes by its position.
            name: if outcome.name.parse::<usize>().is_ok() {
                "outcome".into()
            } else {
                outcome.name.clone()
            },
            row_names: known.names,
            classes: outcome.classes.clone(),
            values,
            probabilities: if outcome.classes.is_empty() {
                Matrix::dense(rows, 0, Vec::new())
            } else {
                into_matrix(found)
            },
            doubts: [known.naming_doubts, known.doubts].concat(),
        })
    }
}
