//! What scoring a task gives.

use serde::{Deserialize, Serialize};

use super::spearman;

/// The pairs of a task whose words are both known, in the task's order.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pairs {
    /// The task's score for each pair.
    pub human: Vec<f64>,
    /// The cosine between the two words' vectors.
    pub cosine: Vec<f64>,
}

impl Pairs {
    /// The task's score, or `None` with under 3 pairs or constant values.
    pub fn spearman(&self) -> Option<f64> {
        spearman(&self.human, &self.cosine)
    }
}

/// How one set of embeddings did on one task.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TaskScore {
    /// The task's name.
    pub name: String,
    /// How many pairs the task has, known or not.
    pub total: usize,
    /// The known pairs.
    pub pairs: Pairs,
}

impl TaskScore {
    /// The share of the task's pairs that are known, from 0 to 1.
    pub fn coverage(&self) -> f64 {
        self.pairs.human.len() as f64 / self.total.max(1) as f64
    }
}

/// The mean and median score over tasks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Summary {
    /// The mean score.
    pub mean: f64,
    /// The median score.
    pub median: f64,
    /// How many tasks had a score.
    pub tasks: usize,
}

impl Summary {
    /// Summarizes the tasks that have a score, if any has.
    pub fn of<'a>(tasks: impl IntoIterator<Item = &'a Pairs>) -> Option<Self> {
        let scores: Vec<f64> = tasks.into_iter().filter_map(Pairs::spearman).collect();
        (!scores.is_empty()).then(|| Self {
            mean: mean(&scores),
            median: median(&scores),
            tasks: scores.len(),
        })
    }
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub(super) fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// The value with this `share` of the others below it, interpolated linearly as NumPy does.
///
/// # Panics
///
/// If there are no `values`. The share must be from 0 to 1.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let place = share * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    low + (high - low) * place.fract()
}
