//! The correlation between the views' scores, and what chance would give.

use std::collections::BTreeMap;

use maxvar::Block;
use serde::Serialize;

use super::statistics::standardized;

/// How many standard deviations of chance a held-out correlation must pass. The weight is the best
/// of several, so this is a little above the 99th percentile.
const DEVIATIONS: f64 = 2.5;

/// The correlation between two views' scores, as a mean over the pairs of views. Each pair counts
/// only the rows that both have. Lists have an entry per component.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// On the fitted rows.
    pub fitted: Vec<f64>,
    /// On held-out rows, if there are folds.
    pub held_out: Option<Vec<f64>>,
    /// What unrelated views pass about once in 100: held out if there are folds, and else fitted.
    pub chance: Vec<f64>,
    /// Where that level is from.
    pub chance_from: Chance,
    /// Whether the first component is beyond chance.
    pub beats_chance: bool,
    /// The entities that two views or more have.
    pub shared_rows: usize,
}

/// Where a chance level is from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Chance {
    /// The spread of a correlation between unrelated scores, on as many held-out rows.
    Folds,
    /// Fits to shuffled rows.
    Shuffles,
    /// What views of these sizes could reach without a regularizer, where shuffles would take long.
    Bound,
}

impl Agreement {
    /// The correlations that [`Self::chance`] is for.
    pub fn judged(&self) -> &[f64] {
        self.held_out.as_ref().unwrap_or(&self.fitted)
    }
}

/// Each view's scores for the same entities.
pub(crate) struct Scores<'a> {
    pub each: &'a [Block],
    /// The entities that each view has.
    pub presence: &'a [Vec<bool>],
    pub groups: Option<&'a [usize]>,
}

/// For each component, the mean over pairs of views. A component that a view lacks counts as 0.
#[derive(Debug, Clone, Default)]
pub(crate) struct Correlations {
    pub values: Vec<f64>,
    /// Their variances, were the views unrelated and these rows not fitted.
    variances: Vec<f64>,
}

impl Scores<'_> {
    /// The rows that both views have.
    pub(crate) fn common(&self, one: usize, other: usize) -> Vec<usize> {
        let (one, other) = (&self.presence[one], &self.presence[other]);
        (0..one.len()).filter(|&row| one[row] && other[row]).collect()
    }

    pub(crate) fn correlations(&self) -> Correlations {
        let width = self.each[0].columns();
        let (mut values, mut variances, mut pairs) = (vec![0.0; width], vec![0.0; width], 0.0_f64);
        for (one, other) in
            (0..self.each.len()).flat_map(|one| (0..one).map(move |other| (one, other)))
        {
            let rows = self.common(one, other);
            if rows.len() < 3 {
                continue;
            }
            let [left, right] = [one, other].map(|view| standardized(&self.each[view], &rows));
            let (products, inflations) =
                (dots(&left, &right), self.inflations(&left, &right, &rows));
            for at in (0..width).filter(|&at| products[at] != 0.0) {
                values[at] += products[at].clamp(-1.0, 1.0);
                variances[at] += inflations[at] / (rows.len() - 1) as f64;
            }
            pairs += 1.0;
        }
        values.iter_mut().for_each(|value| *value /= pairs.max(1.0));
        variances.iter_mut().for_each(|variance| *variance /= pairs.max(1.0).powi(2));
        Correlations { values, variances }
    }

    /// How much each correlation's variance grows, since the rows of a group are alike in both views.
    fn inflations(&self, left: &Block, right: &Block, rows: &[usize]) -> Vec<f64> {
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (at, group) in
            self.groups.iter().flat_map(|all| rows.iter().map(|&row| all[row])).enumerate()
        {
            members.entry(group).or_default().push(at);
        }
        let (width, groups) = (left.columns(), members.len() as f64);
        let pairs: usize = members.values().map(|own| own.len() * (own.len() - 1)).sum();
        if pairs == 0 || members.len() < 2 {
            return vec![1.0; width];
        }
        // The sum of the products of different rows in the same group.
        let alike = |block: &Block, at: usize| {
            let sum = |own: &Vec<usize>| {
                own.iter().map(|row| block.as_slice()[row * width + at]).sum::<f64>()
            };
            members.values().map(|own| sum(own).powi(2)).sum::<f64>() - 1.0
        };
        let factor = rows.len() as f64 / pairs as f64 * groups / (groups - 1.0);
        (0..width).map(|at| 1.0 + factor * (alike(left, at) * alike(right, at)).max(0.0)).collect()
    }
}

fn dots(left: &Block, right: &Block) -> Vec<f64> {
    let mut sums = vec![0.0; left.columns()];
    for (left, right) in left.iter_rows().zip(right.iter_rows()) {
        sums.iter_mut().zip(left.iter().zip(right)).for_each(|(sum, (a, b))| *sum += a * b);
    }
    sums
}

impl Correlations {
    /// The mean over `folds`. Each fold's held-out rows are fitted by the others, so every pair of
    /// folds meets twice, and that can double the variance.
    pub(crate) fn pooled(folds: &[&Self]) -> Self {
        let (count, width) = (folds.len() as f64, folds[0].values.len());
        let mean = |of: fn(&Self) -> &[f64], at: usize| {
            folds.iter().map(|fold| of(fold)[at]).sum::<f64>() / count
        };
        Self {
            values: (0..width).map(|at| mean(|fold| &fold.values, at)).collect(),
            variances: (0..width)
                .map(|at| 2.0 * mean(|fold| &fold.variances, at) / count)
                .collect(),
        }
    }

    pub(crate) fn mean(&self) -> f64 {
        self.values.iter().sum::<f64>() / self.values.len() as f64
    }

    /// The level that each must pass: 1 where nothing could be measured.
    pub(crate) fn chance(&self) -> Vec<f64> {
        let level = |&variance: &f64| {
            if variance > 0.0 { (DEVIATIONS * variance.sqrt()).min(1.0) } else { 1.0 }
        };
        self.variances.iter().map(level).collect()
    }

    /// The components before the first that does not pass it.
    pub(crate) fn beyond_chance(&self) -> usize {
        self.values.iter().zip(self.chance()).take_while(|(value, level)| **value > *level).count()
    }
}
