//! Predicting one view from the others.
//!
//! The sum of the others' scores predicts the view's own, by least squares on the fitted rows. The
//! view's *patterns*, the least-squares map from its scores back to its features, do the rest.
//! Going through `G` would overshoot, since `G` has some of the view's own noise.
//!
//! Both steps have an intercept, but an uncentred model from a release that stored none predicts
//! without it, and warns. The result is in the view's own units, except that `unit-rows` and
//! `library-size` cannot be undone. It is linear, so it can be below 0 for a feature that never is.

use std::collections::HashMap;

use maxvar::dense::{cross, times};
use maxvar::{Block, View};
use maxvar_io::{Matrix, Table};

use crate::align::sample::{to_block, to_matrix};
use crate::apply::intercept::{Intercepts, moments};
use crate::apply::known::Known;
use crate::apply::model::Model;
use crate::common::{Error, Result, require};
use crate::measure::agreement::Scores;
use crate::measure::statistics::{pick_rows, pseudo_inverse, transposed};

/// The most cells of a prediction, which is dense.
const MOST_CELLS: usize = 500_000_000;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Predictor {
    /// For each ordered pair of views, the mean of `z_i z_j'` over the rows that both have.
    pub moments: Vec<Vec<f64>>,
    /// For each view, a row per feature.
    pub patterns: Vec<Matrix>,
    /// For views that were not centred, unless an earlier release fitted them.
    pub intercepts: Option<Intercepts>,
}

/// The patterns of a view with these `scores`, for its columns before they were divided by `scales`.
pub(crate) fn patterns(view: &View, scores: &Block, scales: &[f64]) -> maxvar::Result<Block> {
    let mut patterns = times(&view.correlate(scores)?, &pseudo_inverse(&cross(scores, scores))?);
    for (row, scale) in patterns.iter_rows_mut().zip(scales) {
        row.iter_mut().for_each(|value| *value *= scale);
    }
    Ok(patterns)
}

impl Predictor {
    pub(crate) fn new(scores: &Scores<'_>, patterns: Vec<Matrix>, centered: bool) -> Self {
        let intercepts = (!centered).then(|| Intercepts::new(scores));
        Self { moments: moments(scores), patterns, intercepts }
    }

    /// The features of `target` for its predicted scores. With intercepts, both are centred.
    fn features(&self, target: usize, scores: &Block, means: &[f64]) -> maxvar::Result<Block> {
        let mut patterns = to_block(&self.patterns[target]);
        if let Some(intercepts) = &self.intercepts {
            patterns = intercepts.patterns(target, &patterns, means)?;
        }
        Ok(times(scores, &transposed(&patterns)))
    }

    /// From the sum of the scores of the views in `known` to the scores of `target`.
    fn regression(&self, known: &[usize], target: usize) -> maxvar::Result<Block> {
        let (count, size) = (self.patterns.len(), self.patterns[target].columns());
        let moments = self.intercepts.as_ref().map_or(&self.moments, |own| &own.moments);
        let sum = |others: &[usize]| {
            let pairs =
                || known.iter().flat_map(|one| others.iter().map(move |other| one * count + other));
            Block::from_fn(size, size, |r, c| pairs().map(|pair| moments[pair][r * size + c]).sum())
        };
        Ok(times(&pseudo_inverse(&sum(known))?, &sum(&[target])))
    }
}

impl Model {
    /// The features of view `target`, for every entity in `tables`, which are rows of other views.
    /// Each entity is predicted from those that have it, so the rows that a fit masked can be too.
    ///
    /// Rows are matched by name, or by order if no table has names. The result is in the view's own
    /// units, unless a doubt names a preparation that cannot be undone.
    pub fn predict(&self, target: usize, tables: Vec<(usize, Table)>) -> Result<Table> {
        let part = self.view(target)?;
        let predictor = self.predictor.as_ref().ok_or_else(|| {
            Error::Invalid("this model has no patterns to predict with; fit it again".into())
        })?;
        require!(
            !tables.is_empty() && tables.iter().all(|(view, _)| *view != target),
            "view {} is predicted from others; give one or more of them, each once",
            target + 1
        )
        .map_err(Error::in_flags)?;
        let known = self.known(tables)?;
        let mut doubts = known.naming_doubts.clone();
        let (rows, features) = (known.names.len(), part.features.len());
        if !(1..=MOST_CELLS).contains(&(rows * features)) {
            return Err(Error::Invalid(format!(
                "{rows} rows of {features} features are asked for; predict 1 to {MOST_CELLS} cells at a time"
            )));
        }

        let own = own_scores(predictor, &known, target)?;
        let mut values = predictor.features(target, &own, &part.preparer.scaling.means)?;
        let (preparer, covariates) = (&part.preparer, self.encoded(known.entities(), &mut doubts)?);
        if let Some((adjustment, covariates)) = preparer.adjustment.as_ref().zip(covariates) {
            values.add_scaled(1.0, &adjustment.explained(&covariates));
        }
        let mut matrix = to_matrix(&values);
        if preparer.scaling.centered || predictor.intercepts.is_some() {
            matrix.update(|column, value| value + preparer.scaling.means[column]);
        } else {
            doubts.push(
                "this uncentred model has no intercepts, so it may predict worse than the columns' \
                 means; fit it again"
                    .into(),
            );
        }
        let left = preparer.undo(&mut matrix).map_err(|error| Error::view(&part.name, error))?;
        if !matrix.values().iter().all(|value| value.is_finite()) {
            return Err(Error::view(
                &part.name,
                "its prediction overflows; give the other views in the units of the fit",
            ));
        }
        if !left.is_empty() {
            doubts.push(format!(
                "it is predicted as it is after {}, which cannot be undone",
                left.join(",")
            ));
        }
        doubts.extend(known.doubts);
        let mut table = Table::new(part.name.clone(), matrix);
        table.row_names = Some(known.names);
        table.column_names = Some(part.features.clone());
        table.doubts = doubts;
        Ok(table)
    }
}

/// The scores that `target` would have. Entities that the same views have share a regression.
fn own_scores(predictor: &Predictor, known: &Known, target: usize) -> Result<Block> {
    let (sums, width) = (&known.sums, known.sums.columns());
    let mut alike: HashMap<&[usize], Vec<usize>> = HashMap::new();
    for (row, views) in known.views.iter().enumerate() {
        alike.entry(views).or_default().push(row);
    }
    let mut own = Block::zeros(sums.rows(), width);
    for (views, rows) in alike {
        let mut sums = pick_rows(sums, &rows);
        if let Some(intercepts) = &predictor.intercepts {
            intercepts.center(&mut sums, views);
        }
        let predicted = times(&sums, &predictor.regression(views, target)?);
        for (row, scores) in rows.iter().zip(predicted.iter_rows()) {
            own.as_mut_slice()[row * width..][..width].copy_from_slice(scores);
        }
    }
    Ok(own)
}
