//! Predicting one view from the others.
//!
//! The sum of the others' scores predicts the view's own, by least squares on the fitted rows. The
//! view's *patterns*, the least-squares map from its scores back to its features, do the rest.
//! Going through `G` would overshoot, since `G` has some of the view's own noise.

use std::collections::HashMap;

use maxvar::dense::{cross, times};
use maxvar::{Block, View};
use maxvar_io::{Matrix, Table};

use crate::align::annotations::Entities;
use crate::align::matching::joint_naming;
use crate::align::names::Lineup;
use crate::align::sample::{to_block, to_matrix};
use crate::apply::intercept::{Intercepts, moments};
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

/// The entities of some views' scores.
struct Known {
    names: Vec<String>,
    /// For each, the views that have it, and the sum of their scores.
    views: Vec<Vec<usize>>,
    sums: Block,
}

impl Known {
    fn new(scores: &[(usize, Table)], width: usize) -> Self {
        let lists: Vec<_> = scores.iter().map(|(_, table)| table.row_labels()).collect();
        let Lineup { names, places } =
            Lineup::new(&Vec::from_iter(lists.iter().map(Vec::as_slice)));
        let mut views = vec![Vec::new(); names.len()];
        let mut sums = Block::zeros(names.len(), width);
        for ((view, table), places) in scores.iter().zip(&places) {
            sums.add_scaled(1.0, &to_block(&table.matrix.pick_rows(places)));
            for (holders, _) in views.iter_mut().zip(places).filter(|(_, place)| place.is_some()) {
                holders.push(*view);
            }
        }
        Self { names, views, sums }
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
        let (are_named, given) = check_tables(target, &tables).map_err(Error::in_flags)?;
        let mut doubts = self.naming_doubts(&tables)?;
        let naming = joint_naming(&Vec::from_iter(tables.iter().map(|(_, table)| table)));
        let transform = |(view, table)| Ok((view, self.transform(view, table)?));
        let scores: Vec<(usize, Table)> =
            tables.into_iter().map(transform).collect::<Result<_>>()?;
        let known = Known::new(&scores, self.components());
        let (rows, features) = (known.names.len(), part.features.len());
        if !(1..=MOST_CELLS).contains(&(rows * features)) {
            return Err(Error::Invalid(format!(
                "{rows} rows of {features} features are asked for; predict 1 to {MOST_CELLS} cells at a time"
            )));
        }

        let own = own_scores(predictor, &known, target)?;
        let mut values = predictor.features(target, &own, &part.preparer.scaling.means)?;
        let entities = Entities {
            labels: &known.names,
            naming: naming.as_ref(),
            given: if are_named { rows } else { given },
        };
        let (preparer, covariates) = (&part.preparer, self.encoded(entities, &mut doubts)?);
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
        for (_, table) in &scores {
            doubts.extend(table.doubts.iter().map(|doubt| format!("from {}: {doubt}", table.name)));
        }
        let mut table = Table::new(part.name.clone(), matrix);
        table.row_names = Some(known.names);
        table.column_names = Some(part.features.clone());
        table.doubts = doubts;
        Ok(table)
    }
}

/// Whether the rows have names, and the rows of the first table.
fn check_tables(target: usize, tables: &[(usize, Table)]) -> Result<(bool, usize)> {
    let is_new = |at: usize| {
        tables[at].0 != target && tables[..at].iter().all(|(view, _)| *view != tables[at].0)
    };
    require!(
        !tables.is_empty() && (0..tables.len()).all(is_new),
        "view {} is predicted from others; give one or more of them, each once",
        target + 1
    )?;
    let (_, first) = &tables[0];
    let (are_named, rows) = (first.row_names.is_some(), first.matrix.rows());
    for (_, table) in tables {
        require!(
            table.row_names.is_some() == are_named && (are_named || table.matrix.rows() == rows),
            "the rows of {} and {} cannot be matched; give both row names, or neither and the same rows",
            first.name,
            table.name
        )?;
    }
    Ok((are_named, rows))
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
