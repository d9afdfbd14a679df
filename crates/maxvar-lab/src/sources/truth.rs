//! What a metric may need of the data, besides its views.

use maxvar::View;

use super::Dataset;
use super::dataset::Labels;

/// Something that only some data has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Truth {
    /// Which features are outlying.
    Outlying,
    /// Each row's class.
    Labels,
    /// Rows that are not fitted.
    HeldOut,
    /// Word-similarity tasks, for rows that are words.
    Tasks,
}

impl Truth {
    /// All but those that data `has`.
    pub(crate) fn besides(has: &[(Self, bool)]) -> Vec<Self> {
        let all = [Self::Outlying, Self::Labels, Self::HeldOut, Self::Tasks];
        all.into_iter().filter(|&truth| !has.contains(&(truth, true))).collect()
    }

    /// What is wrong if the data lacks it, and the fix.
    pub(crate) fn absence(self) -> &'static str {
        match self {
            Self::Outlying => {
                "it is not known which features are outlying; use the source `synthetic`, give [data] the key `decoys` or `outlying`, or leave the metric out"
            }
            Self::Labels => "there are no labels; give the source `files` its key `labels`",
            Self::HeldOut => {
                "there are no held-out rows; set `held_out` under [data], or `test_paths` for parallel text"
            }
            Self::Tasks => "there are no tasks; use a text source, and set `tasks` under [data]",
        }
    }
}

impl Dataset {
    /// Whether this `column` of this `view` is known to be outlying.
    pub fn is_outlying(&self, view: usize, column: usize) -> bool {
        self.outlying.contains(&column)
            || self.also_outlying.get(view).is_some_and(|own| own.binary_search(&column).is_ok())
    }

    /// Each view's outlying columns, if it is known which those are.
    pub fn outlying_columns(&self) -> Option<Vec<Vec<usize>>> {
        let of_view = |(at, view): (usize, &View)| {
            (0..view.columns()).filter(|&column| self.is_outlying(at, column)).collect()
        };
        self.has(Truth::Outlying).then(|| self.views.iter().enumerate().map(of_view).collect())
    }

    /// Says that these `columns` of each view are outlying, and no others.
    pub fn set_outlying(&mut self, mut columns: Vec<Vec<usize>>) {
        columns.iter_mut().for_each(|own| own.sort_unstable());
        self.outlying = 0..0;
        self.also_outlying = columns;
        self.knows_outlying = true;
    }

    /// The classes of the fitted and of the held-out rows, as numbers from 0, if they are known.
    pub fn classes(&self) -> Option<[&[usize]; 2]> {
        self.labels.as_ref().map(|labels| [&labels.fitted[..], &labels.held_out])
    }

    /// Gives it [those](Self::classes).
    pub fn set_classes(&mut self, fitted: Vec<usize>, held_out: Vec<usize>) {
        self.labels = Some(Labels { fitted, held_out });
    }

    pub(crate) fn has(&self, truth: Truth) -> bool {
        match truth {
            Truth::Outlying => self.knows_outlying || !self.outlying.is_empty(),
            Truth::Labels => self.labels.is_some(),
            Truth::HeldOut => !self.held_out.is_empty(),
            Truth::Tasks => !self.tasks.is_empty(),
        }
    }
}
