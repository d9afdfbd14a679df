//! The correlation between the views' scores, and what chance would give.

use std::collections::BTreeMap;

use maxvar::Block;

use super::statistics::standardized;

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
        let measure = |pair: [usize; 2]| {
            let rows = Some(self.common(pair[0], pair[1])).filter(|rows| rows.len() >= 3)?;
            let [left, right] = pair.map(|view| standardized(&self.each[view], &rows));
            let values: Vec<f64> =
                dots(&left, &right).iter().map(|product| product.clamp(-1.0, 1.0)).collect();
            let members = self.members(&rows);
            let variance = |at: usize| match values[at] {
                0.0 => 0.0,
                value => variance(&left, &right, at, value, &members),
            };
            let variances = (0..values.len()).map(variance).collect();
            Some((pair, Correlations { values, variances }))
        };
        (0..self.each.len())
            .flat_map(|one| (0..one).map(move |other| [one, other]))
            .filter_map(measure)
            .collect()
    }

    /// The places among `rows` of each group. Without groups, each is alone.
    fn members(&self, rows: &[usize]) -> Vec<Vec<usize>> {
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (at, &row) in rows.iter().enumerate() {
            members.entry(self.groups.map_or(row, |groups| groups[row])).or_default().push(at);
        }
        members.into_values().collect()
    }
}

/// The variance that the `correlation` of column `at` of two standardized blocks has by chance.
///
/// It is the larger of two estimates. The first is that of shuffled rows, and grows where the rows
/// of a group are alike in both views. The second is the spread of the groups' own products, and
/// grows where a few rows decide: under heavy tails, or where both views have gaps in the same rows.
fn variance(
    left: &Block,
    right: &Block,
    at: usize,
    correlation: f64,
    members: &[Vec<usize>],
) -> f64 {
    let (rows, groups) = (left.rows() as f64, members.len() as f64);
    let (mut spread, mut pairs, mut alike) = (0.0, 0, [-1.0, -1.0]);
    for own in members {
        let cells = || own.iter().map(|&row| [left.row(row)[at], right.row(row)[at]]);
        spread += cells().map(|[one, other]| one * other - correlation / rows).sum::<f64>().powi(2);
        pairs += own.len() * (own.len() - 1);
        // In the end, the sum of the products of different rows in the same group.
        for (side, alike) in alike.iter_mut().enumerate() {
            *alike += cells().map(|pair| pair[side]).sum::<f64>().powi(2);
        }
    }
    let mut inflation = 1.0;
    if pairs > 0 && groups > 1.0 {
        inflation += rows / pairs as f64 * groups / (groups - 1.0) * (alike[0] * alike[1]).max(0.0);
    }
    (inflation / (rows - 1.0)).max(spread)
}

/// On a few rows the normal level passes 1, which no correlation can. From [`FEW_ROWS`] on it is
/// taken on Fisher's scale.
fn level(deviations: f64, variance: f64) -> f64 {
    let normal = deviations * variance.sqrt();
    if variance > 0.0 { normal.min(FEW_ROWS.max(normal.tanh())) } else { 1.0 }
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

    /// The components before the first that does not pass it.
    pub(crate) fn beyond_chance(&self) -> usize {
        self.values.iter().zip(self.chance()).take_while(|(value, level)| **value > *level).count()
    }
}
