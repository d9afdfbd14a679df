//! The one verdict, and its words.

use super::agreement::{Agreement, Chance, Doubt, Verdict};
use super::evidence::{Evidence, WEAK};
use crate::common::{Message, message};

impl Agreement {
    /// That of views with these `fitted` correlations, before any test.
    pub(crate) fn untested(fitted: Vec<f64>, shared_rows: usize) -> Self {
        Self {
            held_out: None,
            chance: vec![1.0; fitted.len()],
            chance_from: Chance::Bound,
            chance_variance: None,
            verdict: Verdict::Undecided,
            undecided_because: Some(Doubt::Untested),
            caveats: Vec::new(),
            beats_chance: false,
            unrelated_views: Vec::new(),
            fitted,
            shared_rows,
        }
    }

    /// Reaches the verdict on a first component of this shared `variance`. It has any `p_value`
    /// from this many `permutations`.
    pub(crate) fn judge(
        &mut self,
        evidence: Evidence,
        variance: f64,
        p_value: Option<f64>,
        permutations: usize,
    ) {
        let passes = evidence.weigh(self, variance);
        // A few permutations cannot give a small p-value, so their least is no objection.
        let objects = p_value.is_some_and(|p| p > WEAK && p > 1.5 / (permutations + 1) as f64);
        let passes = match passes {
            Ok(true) if objects => Err(Doubt::Disagreement),
            Ok(false) if p_value.is_some_and(|p| p <= WEAK) => Err(Doubt::Disagreement),
            other => other,
        };
        self.verdict = match passes {
            Ok(true) => Verdict::Shared,
            Ok(false) => Verdict::Chance,
            Err(_) => Verdict::Undecided,
        };
        self.undecided_because = passes.err();
        self.beats_chance = self.verdict == Verdict::Shared;
    }
}

impl Doubt {
    /// The cause, and what could settle it.
    pub(crate) fn message(self) -> Message {
        message!(match self {
            Self::Untested =>
                "no test was made; <cv=5> or <permutations=99> makes one, in one process",
            Self::FewRows => {
                "the held-out rows that carry it are too few to tell; a ridge spreads it over more of them, and \
                 <components=1 reg=ridge:mu=1 permutations=999> uses all rows at once"
            }
            Self::Saturated =>
                "with so many features, shuffled rows fit perfectly too; add a ridge, such as <reg=ridge:mu=1>",
            Self::Weak =>
                "unrelated views would pass it between once in 20 and once in 100; more rows would tell",
            Self::Disagreement =>
                "its p-value and the other test point different ways; more rows would tell",
            Self::OneView =>
                "its shared variance passes shuffled rows', but one view carries nearly all of it; try a weaker weight",
            Self::LaterComponent =>
                "it does not pass, and a later component does; try a weaker weight",
        })
    }
}
