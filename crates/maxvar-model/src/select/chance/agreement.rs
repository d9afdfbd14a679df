//! What a summary says of the agreement between the views, and of chance.

use serde::Serialize;

/// The correlation between two views' scores, as a mean over the pairs of views. Each pair counts
/// only the rows that both have. Lists have an entry per component.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// On the fitted rows.
    pub fitted: Vec<f64>,
    /// On held-out rows, if there are any. Each view's score counts only as far as its earlier
    /// components do not explain it, so that no component passes by repeating another.
    pub held_out: Option<Vec<f64>>,
    /// What unrelated views pass about once in 100: held out if any rows were, and else fitted.
    pub chance: Vec<f64>,
    /// Where that level is from.
    pub chance_from: Chance,
    /// From shuffles: the shared variance that they pass about once in 100. That is what they are
    /// judged by, since wide views correlate near 1 whatever they share.
    pub chance_variance: Option<f64>,
    /// The one verdict on the first component, which the summary and the warnings go by.
    pub verdict: Verdict,
    /// Why it is [`Verdict::Undecided`].
    pub undecided_because: Option<Doubt>,
    /// What a finding may be due to, besides anything of interest: `totals` or `repeats`.
    pub caveats: Vec<&'static str>,
    /// Whether the verdict is [`Verdict::Shared`].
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
    /// Nothing was tested, so the level is 1, which no correlation passes.
    Bound,
    /// As for folds, from one fit to two thirds of the rows, where shuffles would take long.
    Split,
}

impl Agreement {
    /// The correlations that [`Self::chance`] is for.
    pub fn judged(&self) -> &[f64] {
        self.held_out.as_ref().unwrap_or(&self.fitted)
    }
}

/// Whether the views share the first component.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Unrelated views would pass it at most about once in 100.
    Shared,
    /// The data or the tests cannot tell.
    Undecided,
    /// Unrelated views would pass it more than once in 20, by a test that could have told.
    Chance,
}

/// Why a verdict is undecided.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Doubt {
    /// No test was made.
    Untested,
    /// Too few rows were held out, or too few of those carry the first component.
    FewRows,
    /// Shuffled views fit perfectly too.
    Saturated,
    /// Unrelated views would pass it between once in 20 and once in 100.
    Weak,
    /// The held-out rows and the p-value point different ways.
    Disagreement,
    /// Its shared variance passes, but the views' scores hardly correlate.
    OneView,
    /// It does not pass, and a later component clearly does.
    LaterComponent,
}
