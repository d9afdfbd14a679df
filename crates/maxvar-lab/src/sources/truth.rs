//! What a metric may need of the data, besides its views.

use super::Dataset;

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
                "it is not known which features are outlying; use the source `synthetic`, set `decoys = true` under [data], or leave the metric out"
            }
            Self::Labels => "there are no labels; give the source `files` its key `labels`",
            Self::HeldOut => "there are no held-out rows; set `held_out` under [data]",
            Self::Tasks => "there are no tasks; use a text source, and set `tasks` under [data]",
        }
    }
}

impl Dataset {
    pub(crate) fn has(&self, truth: Truth) -> bool {
        match truth {
            Truth::Outlying => self.knows_outlying || !self.outlying.is_empty(),
            Truth::Labels => self.labels.is_some(),
            Truth::HeldOut => !self.held_out.is_empty(),
            Truth::Tasks => !self.tasks.is_empty(),
        }
    }
}
