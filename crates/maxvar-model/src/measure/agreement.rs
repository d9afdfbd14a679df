//! The correlation between the views' scores, and what chance would give.

use std::borrow::Cow;
use std::collections::BTreeMap;

use maxvar::Block;
use rayon::prelude::*;

use super::statistics::{column_sums, standardized};

/// How many standard deviations of chance a held-out correlation must pass. The weight is the best
/// of several, so this is a little above the 99th percentile.
const DEVIATIONS: f64 = 2.5;

/// The same for the 95th percentile.
const WEAK_DEVIATIONS: f64 = 1.65;

/// A chance level this high means that there are too few rows to tell much.
pub(crate) const FEW_ROWS: f64 = 0.8;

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

/// For each component, the correlation between two views' `scores`, as a mean over the pairs of
/// views. `presence` has the rows that each view has.
pub fn correlations(scores: &[Block], presence: &[Vec<bool>]) -> Vec<f64> {
    Scores { each: scores, presence, groups: None }.correlations().values
}

impl Scores<'_> {
    /// The rows that both views have.
    pub(crate) fn common(&self, one: usize, other: usize) -> Vec<usize> {
        let (one, other) = (&self.presence[one], &self.presence[other]);
        (0..one.len()).filter(|&row| one[row] && other[row]).collect()
    }

    pub(crate) fn correlations(&self) -> Correlations {
        self.mean_over(&self.pairs(), |_| true)
    }

    /// Those over all pairs, and then those over the pairs of each view.
    pub(crate) fn correlations_by_view(&self) -> Vec<Correlations> {
        let pairs = self.pairs();
        let each =
            (0..self.each.len()).map(|view| self.mean_over(&pairs, |pair| pair.contains(&view)));
        [self.mean_over(&pairs, |_| true)].into_iter().chain(each).collect()
    }

    fn mean_over(
        &self,
        pairs: &[([usize; 2], Correlations)],
        counts: impl Fn(&[usize; 2]) -> bool,
    ) -> Correlations {
        let counted: Vec<&Correlations> =
            pairs.iter().filter(|(pair, _)| counts(pair)).map(|(_, own)| own).collect();
        Correlations::mean_of(&counted, self.each[0].columns(), 1.0)
    }

    /// Each pair of views that has three rows in common, with its correlations.
    fn pairs(&self) -> Vec<([usize; 2], Correlations)> {
        let views = 0..self.each.len();
        let own_rows = Vec::from_iter(views.clone().map(|view| self.common(view, view)));
        let each = self.each.par_iter().zip(&own_rows);
        let on_own_rows: Vec<Block> = each.map(|(own, rows)| standardized(own, rows)).collect();
        let measure = |pair: [usize; 2]| {
            let rows = Some(self.common(pair[0], pair[1])).filter(|rows| rows.len() >= 3)?;
            let [left, right] = pair.map(|view| match rows.len() == own_rows[view].len() {
                true => Cow::Borrowed(&on_own_rows[view]),
                false => Cow::Owned(standardized(&self.each[view], &rows)),
            });
            Some((pair, Pair { left: &left, right: &right, rows: &rows }.correlations(self.groups)))
        };
        let pairs = Vec::from_iter(views.flat_map(|one| (0..one).map(move |other| [one, other])));
        pairs.into_par_iter().filter_map(measure).collect()
    }
}

/// Two views' scores, standardized on the `rows` that both have.
struct Pair<'a> {
    left: &'a Block,
    right: &'a Block,
    rows: &'a [usize],
}

impl Pair<'_> {
    /// A variance is the larger of two estimates. The first is that of shuffled rows, and grows where
    /// the rows of a group are alike in both views. The second is the spread of the groups' own
    /// products, and grows where a few rows decide: under heavy tails, or where both views have gaps
    /// in the same rows.
    fn correlations(&self, groups: Option<&[usize]>) -> Correlations {
        let (width, count) = (self.left.columns(), self.rows.len() as f64);
        let mut values = column_sums(width, self.rows.iter().map(|&row| self.products(row)));
        values.iter_mut().for_each(|value| *value = value.clamp(-1.0, 1.0));
        let means = Vec::from_iter(values.iter().map(|value| value / count));
        let excess = |&row: &usize| self.products(row).zip(&means).map(|(own, mean)| own - mean);
        let (spreads, inflations) = match groups.map(|groups| self.members(groups)) {
            None => {
                let squares = self.rows.iter().map(|row| excess(row).map(|own| own * own));
                (column_sums(width, squares), vec![1.0; width])
            }
            Some(members) => (squared_sums(width, &members, excess), self.inflations(&members)),
        };
        let variance = |at: usize| match values[at] {
            0.0 => 0.0,
            _ => (inflations[at] / (count - 1.0)).max(spreads[at]),
        };
        Correlations { variances: (0..width).map(variance).collect(), values }
    }

    fn products(&self, row: usize) -> impl Iterator<Item = f64> {
        self.left.row(row).iter().zip(self.right.row(row)).map(|(one, other)| one * other)
    }

    /// The rows of each group.
    fn members(&self, groups: &[usize]) -> Vec<Vec<usize>> {
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        self.rows.iter().for_each(|&row| members.entry(groups[row]).or_default().push(row));
        members.into_values().collect()
    }

    /// How many times the variance of shuffled rows each component has, since its groups are alike.
    fn inflations(&self, members: &[Vec<usize>]) -> Vec<f64> {
        let (width, groups) = (self.left.columns(), members.len() as f64);
        let pairs: usize = members.iter().map(|own| own.len() * (own.len() - 1)).sum();
        if pairs == 0 || members.len() < 2 {
            return vec![1.0; width];
        }
        let weight = self.rows.len() as f64 / pairs as f64 * groups / (groups - 1.0);
        // Less 1, these are the sums of the products of different rows in the same group.
        let [left, right] = [self.left, self.right]
            .map(|block| squared_sums(width, members, |&row| block.row(row).iter().copied()));
        let inflation =
            |(one, other): (f64, f64)| 1.0 + weight * ((one - 1.0) * (other - 1.0)).max(0.0);
        left.into_iter().zip(right).map(inflation).collect()
    }
}

/// For each column, the sum over the groups of the square of their rows' sum of `terms`.
fn squared_sums<T: Iterator<Item = f64>>(
    width: usize,
    members: &[Vec<usize>],
    terms: impl Fn(&usize) -> T,
) -> Vec<f64> {
    let sums = |rows: &Vec<usize>| column_sums(width, rows.iter().map(&terms));
    column_sums(width, members.iter().map(|rows| sums(rows).into_iter().map(|sum| sum * sum)))
}

/// On a few rows the normal level passes 1, which no correlation can. From [`FEW_ROWS`] on it is
/// taken on Fisher's scale.
fn level(deviations: f64, variance: f64) -> f64 {
    let normal = deviations * variance.sqrt();
    if variance > 0.0 { normal.min(FEW_ROWS.max(normal.tanh())) } else { 1.0 }
}

impl Correlations {
    /// The mean over `folds`. Each fold's held-out rows are fitted by the others, so every pair of
    /// folds meets twice, and that can double the variance.
    pub(crate) fn pooled(folds: &[&Self]) -> Self {
        Self::mean_of(folds, folds[0].values.len(), if folds.len() > 1 { 2.0 } else { 1.0 })
    }

    /// Its variances are `dependence` times those of a mean of independent `parts`.
    fn mean_of(parts: &[&Self], width: usize, dependence: f64) -> Self {
        let count = parts.len().max(1) as f64;
        let mean = |of: fn(&Self) -> &[f64], at: usize| {
            // An empty sum is -0, which would print with its sign.
            parts.iter().map(|part| of(part)[at]).sum::<f64>() / count + 0.0
        };
        Self {
            values: (0..width).map(|at| mean(|part| &part.values, at)).collect(),
            variances: (0..width)
                .map(|at| dependence * mean(|part| &part.variances, at) / count)
                .collect(),
        }
    }

    /// Whether any component passes its level.
    pub(crate) fn any_beyond_chance(&self) -> bool {
        self.values.iter().zip(self.chance()).any(|(value, level)| *value > level)
    }

    pub(crate) fn mean(&self) -> f64 {
        self.values.iter().sum::<f64>() / self.values.len() as f64
    }

    /// The level that each must pass: 1 where nothing could be measured.
    pub(crate) fn chance(&self) -> Vec<f64> {
        self.variances.iter().map(|&variance| level(DEVIATIONS, variance)).collect()
    }

    /// The level that unrelated views pass in the first component about once in 20.
    pub(crate) fn weak_chance(&self) -> f64 {
        level(WEAK_DEVIATIONS, self.variances[0])
    }

    /// The sum of the squares of those [beyond chance](Self::beyond_chance).
    pub(crate) fn strength(&self) -> f64 {
        self.values[..self.beyond_chance()].iter().map(|value| value * value).sum()
    }

    /// The components before the first that does not pass it.
    pub(crate) fn beyond_chance(&self) -> usize {
        self.values.iter().zip(self.chance()).take_while(|(value, level)| **value > *level).count()
    }
}
