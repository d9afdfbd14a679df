//! The correlation between the views' scores, and what chance would give.

use std::collections::BTreeMap;

use maxvar::Block;
use serde::Serialize;

use super::statistics::standardized;

/// How many standard deviations of chance a held-out correlation must pass. The weight is the best
/// of several, so this is a little above the 99th percentile.
const DEVIATIONS: f64 = 2.5;

/// A chance level this high means that there are too few rows to tell much.
pub(crate) const FEW_ROWS: f64 = 0.8;

/// The correlation between two views' scores, as a mean over the pairs of views. Each pair counts
/// only the rows that both have. Lists have an entry per component.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// On the fitted rows.
    pub fitted: Vec<f64>,
    /// On held-out rows, if there are folds. Each view's score counts only as far as its earlier
    /// components do not explain it, so that no component passes by repeating another.
    pub held_out: Option<Vec<f64>>,
    /// What unrelated views pass about once in 100: held out if there are folds, and else fitted.
    pub chance: Vec<f64>,
    /// Where that level is from.
    pub chance_from: Chance,
    /// Whether the first component is beyond chance.
    pub beats_chance: bool,
    /// The views, from 0, that agree with the others on held-out rows in no component.
    pub unrelated_views: Vec<usize>,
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
            let variance = |(value, inflation): (&f64, f64)| {
                if *value == 0.0 { 0.0 } else { inflation / (rows.len() - 1) as f64 }
            };
            let variances =
                values.iter().zip(self.inflations(&left, &right, &rows)).map(variance).collect();
            Some((pair, Correlations { values, variances }))
        };
        (0..self.each.len())
            .flat_map(|one| (0..one).map(move |other| [one, other]))
            .filter_map(measure)
            .collect()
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

/// On a few rows the normal level passes 1, which no correlation can. From [`FEW_ROWS`] on it is
/// taken on Fisher's scale.
fn bent(level: f64) -> f64 {
    level.min(FEW_ROWS.max(level.tanh()))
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
        Self::mean_of(folds, folds[0].values.len(), 2.0)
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
        let level = |&variance: &f64| {
            if variance > 0.0 { bent(DEVIATIONS * variance.sqrt()) } else { 1.0 }
        };
        self.variances.iter().map(level).collect()
    }

    /// The components before the first that does not pass it.
    pub(crate) fn beyond_chance(&self) -> usize {
        self.values.iter().zip(self.chance()).take_while(|(value, level)| **value > *level).count()
    }
}
