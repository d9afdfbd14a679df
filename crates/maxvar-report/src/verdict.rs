//! The one rule by which a mean is judged against the paper's.

use maxvar_lab::internal::{Printed, Set};
use serde::{Deserialize, Serialize};

use crate::number::mean_and_sd;

pub(crate) const RULE: &str = "A cell matches if it is within 10% of the published value or within the paper's rounding. It also \
    matches within three standard errors of the difference of the two means, taking the paper's spread to be ours, unless the \
    two are over a factor of 2 apart: then it is undecided. Otherwise it is close within a factor of 2, and differs beyond. A time \
    gets no verdict, nor does a cell run at another size.";

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Verdict {
    Matches,
    Close,
    Undecided,
    Differs,
}

/// Our mean, its spread over trials, and their number.
struct Ours {
    mean: f64,
    sd: f64,
    trials: usize,
}

/// The paper's mean, half a unit of its last digit, and its number of trials.
struct Theirs {
    mean: f64,
    rounding: f64,
    trials: usize,
}

impl Verdict {
    pub(crate) const ALL: [Self; 4] = [Self::Matches, Self::Close, Self::Undecided, Self::Differs];

    /// The verdict on the mean of `values`, if `set` gives any.
    pub(crate) fn against(values: &[f64], set: &Set, printed: &Printed) -> Option<Self> {
        let (mean, sd) = mean_and_sd(values);
        let ours = Ours { mean: mean?, sd: sd.unwrap_or(0.0), trials: values.len() };
        let theirs =
            Theirs { mean: printed.value?, rounding: printed.rounding, trials: set.trials };
        set.gives_verdicts.then(|| Self::of(&ours, &theirs))
    }

    fn of(ours: &Ours, theirs: &Theirs) -> Self {
        let gap = (ours.mean - theirs.mean).abs();
        let standard_error =
            ours.sd * (1.0 / ours.trials as f64 + 1.0 / theirs.trials as f64).sqrt();
        let is_near = |value: f64| (0.5..=2.0).contains(&(ours.mean / value));
        if gap <= theirs.rounding.max(0.1 * theirs.mean.abs()) {
            Self::Matches
        } else if gap <= 3.0 * standard_error {
            // Any value that rounds to the printed one may be the paper's.
            let ends = [-1.0, 0.0, 1.0].map(|side| theirs.mean + side * theirs.rounding);
            if ends.into_iter().any(is_near) { Self::Matches } else { Self::Undecided }
        } else if is_near(theirs.mean) {
            Self::Close
        } else {
            Self::Differs
        }
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Matches => "matches",
            Self::Close => "close",
            Self::Undecided => "undecided",
            Self::Differs => "differs",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    #[test]
    fn each_clause_of_the_rule_has_its_edge() {
        // With 8 trials on each side, three standard errors are 1.5 sd.
        for (mean, sd, published, expected) in [
            (1.099, 0.0, 1.0, Matches),
            (1.101, 0.0, 1.0, Close),
            (0.501, 0.0, 1.0, Close),
            (0.499, 0.0, 1.0, Differs),
            (2.001, 0.0, 1.0, Differs),
            (-1.0, 0.0, 1.0, Differs),
            (1.299, 0.2, 1.0, Matches),
            (1.301, 0.2, 1.0, Close),
            (1.999, 1.0, 1.0, Matches),
            (2.002, 1.0, 1.0, Undecided),
            (0.499, 1.0, 1.0, Undecided),
            (2.501, 1.0, 1.0, Differs),
            (0.0009, 1.0, 0.0, Matches),
            (0.0011, 1.0, 0.0, Undecided),
            (0.0004, 0.0, 0.0, Matches),
            (0.0006, 0.0, 0.0, Differs),
        ] {
            let theirs = Theirs { mean: published, rounding: 0.0005, trials: 8 };
            assert_eq!(
                Verdict::of(&Ours { mean, sd, trials: 8 }, &theirs),
                expected,
                "{mean} against {published}"
            );
        }
    }
}
