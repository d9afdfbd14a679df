//! Testing an experiment's claims, on our means and on the published values.

mod comparison;
mod words;

use maxvar_lab::Point;
use maxvar_lab::internal::{Claim, Term};
use serde::{Deserialize, Serialize};

use self::comparison::{Basis, Comparison, Outcome};
use crate::dimensions::caveat;
use crate::rows::Rows;

pub(crate) const RULE: &str = "A claim holds or fails only where the run can decide it. It is untested at a reduced size, where a \
    difference lies inside its 95% interval, and, if it is the paper's, on other data or where it compares times.";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Finding {
    Holds,
    Fails,
    Untested,
}

impl Finding {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails => "fails",
            Self::Untested => "untested",
        }
    }

    /// What `comparisons` say, whatever data they come from.
    fn of(claim: &Claim, comparisons: &[Comparison<'_>]) -> Self {
        let count = |outcome| comparisons.iter().filter(|one| one.outcome == outcome).count();
        let needed = claim.at_least.map_or(comparisons.len(), |count| count.get());
        if comparisons.is_empty() {
            Self::Untested
        } else if count(Outcome::True) >= needed {
            Self::Holds
        } else if count(Outcome::True) + count(Outcome::Unsure) < needed {
            Self::Fails
        } else {
            Self::Untested
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Tested {
    pub text: String,
    /// Where the paper makes the claim; `None` for a hypothesis of ours.
    pub paper: Option<String>,
    pub reading: String,
    pub result: Finding,
    /// Why it is untested, if it is.
    pub reason: String,
    /// What the run found, in words and numbers.
    pub evidence: String,
    /// What the published values say of the paper's own claim.
    pub on_published: Option<Finding>,
}

impl Tested {
    /// The reason, then the evidence.
    pub(crate) fn account(&self) -> String {
        format!("{} {}", self.reason, self.evidence).trim().into()
    }

    /// The claim's place in the paper, or that it has none.
    pub(crate) fn origin(&self) -> &str {
        self.paper.as_deref().unwrap_or("Ours")
    }

    /// A warning if the paper's own numbers contradict our reading of it.
    pub(crate) fn doubt(&self) -> Option<&'static str> {
        (self.on_published == Some(Finding::Fails))
            .then_some("This reading is false of the published values too, so it may be mistaken.")
    }
}

pub(crate) fn test(rows: &Rows<'_>, claim: &Claim) -> Tested {
    let comparisons = comparison::all(rows, claim, Basis::Ours);
    let found = Finding::of(claim, &comparisons);
    let (result, reason) = match obstacle(rows, claim, &comparisons) {
        Some(reason) => (Finding::Untested, reason),
        None if found == Finding::Untested => {
            (found, "A difference lies inside its 95% interval.".into())
        }
        None => (found, String::new()),
    };
    let published = || Finding::of(claim, &comparison::all(rows, claim, Basis::Published));
    Tested {
        text: claim.text.clone(),
        paper: claim.paper.clone(),
        reading: claim.reading.clone(),
        result,
        reason,
        evidence: words::evidence(rows, claim, &comparisons),
        on_published: claim.paper.is_some().then(published),
    }
}

/// Why this run cannot decide `claim`, whatever its numbers are.
fn obstacle(rows: &Rows<'_>, claim: &Claim, comparisons: &[Comparison<'_>]) -> Option<String> {
    let experiment = rows.experiment;
    if comparisons.is_empty() {
        return Some("This profile measures nothing that it compares.".into());
    }
    let stale = rows.results.cells.iter().filter(|cell| cell.is_stale);
    let stale = Vec::from_iter(stale.map(|cell| cell.point.clone()));
    if claim.checks.iter().flat_map(|chain| &chain.terms).any(|term| reads(claim, term, &stale)) {
        return Some("Its trials are stale.".into());
    }
    if claim.paper.is_some() {
        if experiment.published.as_ref().is_some_and(|published| !published.is_our_data) {
            return Some("The data is not the paper's.".into());
        }
        if comparisons.iter().any(|comparison| comparison.is_timed) {
            return Some("The paper's times are from other hardware.".into());
        }
    }
    // The reason, if the claim reads a cell that has `done` trials and is to have more.
    let awaits = |done: usize| {
        let cells = rows.results.cells.iter();
        let waiting = cells.filter(|cell| cell.records.len() == done && cell.trials > done);
        let waiting: Vec<Point> = waiting.map(|cell| cell.point.clone()).collect();
        let mut terms = claim.checks.iter().flat_map(|chain| &chain.terms);
        terms.any(|term| reads(claim, term, &waiting)).then(|| "The sweep is not finished.".into())
    };
    // The first of several trials has no interval, so its noise would pass for a finding.
    if let Some(reason) = awaits(1) {
        return Some(reason);
    }
    // One counterexample at full size settles it, whatever else is missing.
    let refutes = |one: &Comparison<'_>| one.is_full_size && one.outcome == Outcome::False;
    if claim.at_least.is_none() && comparisons.iter().any(refutes) {
        return None;
    }
    // Where only one side is left out, the full experiment has no such comparison either.
    let is_left_out =
        |term: &Term| term.means.is_empty() || reads(claim, term, &experiment.left_out);
    let mut pairs = claim.checks.iter().flat_map(|chain| chain.terms.windows(2));
    let lacks_some =
        !experiment.left_out.is_empty() && pairs.any(|pair| pair.iter().all(is_left_out));
    if lacks_some || comparisons.iter().any(|one| !one.is_full_size) {
        let how = caveat(experiment).map(|caveat| format!(": {}", caveat.to_lowercase()));
        return Some(format!(
            "This profile is not the full experiment{}.",
            how.unwrap_or_default()
        ));
    }
    awaits(0)
}

/// Whether `term` of `claim` stands for any of `cells`.
fn reads(claim: &Claim, term: &Term, cells: &[Point]) -> bool {
    let mut cells = cells.iter().filter(|cell| claim.only.allows(cell));
    cells.any(|cell| term.means.iter().any(|mean| mean.at.allows(cell)))
}
