//! Items in groups that do not overlap.

use std::collections::HashMap;
use std::hash::Hash;

/// A partition of the features or entities. Groups count from 0, in order of first appearance.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Groups {
    labels: Vec<usize>,
    /// The items, group by group.
    members: Vec<usize>,
    /// Where each group's begin, and where the last one's end.
    starts: Vec<usize>,
}

impl Groups {
    /// From each item's label. Items with equal labels are in one group.
    pub fn new<T: Hash + Eq>(labels: impl IntoIterator<Item = T>) -> Self {
        let mut numbers = HashMap::new();
        let number = |label| {
            let next = numbers.len();
            *numbers.entry(label).or_insert(next)
        };
        Self::numbered(labels.into_iter().map(number).collect())
    }

    /// Each of this many items in a group of its own.
    pub fn singletons(items: usize) -> Self {
        Self::numbered((0..items).collect())
    }

    /// From labels that already count from 0 in order of first appearance.
    pub(super) fn numbered(labels: Vec<usize>) -> Self {
        let mut members: Vec<usize> = (0..labels.len()).collect();
        members.sort_by_key(|&item| labels[item]);
        let mut starts = vec![0];
        for group in members.chunk_by(|&a, &b| labels[a] == labels[b]) {
            starts.push(starts[starts.len() - 1] + group.len());
        }
        Self { labels, members, starts }
    }

    /// The number of groups.
    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The items of `group`, ascending.
    pub fn members(&self, group: usize) -> &[usize] {
        &self.members[self.starts[group]..self.starts[group + 1]]
    }

    /// Each item's group.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }
}
