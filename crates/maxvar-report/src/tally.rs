//! Counts of verdicts and of claims.

use std::fmt;
use std::path::PathBuf;

use maxvar_lab::Status;

use crate::claims::Finding::{self, Fails, Holds, Untested};
use crate::claims::Tested;
use crate::curves::Curve;
use crate::dimensions::caveat;
use crate::rows::{Rows, status};
use crate::verdict::Verdict::{self, Close, Differs, Matches, Undecided};

/// The counts of an experiment's verdicts and claims.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Summary {
    /// Cells that match the paper.
    pub matches: usize,
    /// Cells within a factor of 2 of it.
    pub close: usize,
    /// Cells that are further off, but whose trials scatter too widely to tell.
    pub undecided: usize,
    /// Cells that differ.
    pub differs: usize,
    /// Claims that hold, the paper's or not. `claims.csv` tells them apart.
    pub claims_held: usize,
    /// Claims that fail, likewise.
    pub claims_failed: usize,
    /// Methods and grid points that passed the memory budget.
    pub out_of_memory: usize,
    /// Methods and grid points with a trial that ended in an error, a timeout or a kill.
    pub failed: usize,
    /// The report page.
    pub page: PathBuf,
    /// What the user should mend, such as a figure's name that another experiment has too.
    pub warnings: Vec<String>,
    /// The counts in words.
    text: String,
}

impl Summary {
    pub(crate) fn new(
        rows: &Rows<'_>,
        curves: &[Curve<'_, '_>],
        claims: &[Tested],
        page: PathBuf,
    ) -> Self {
        let cells = Tally::of_verdicts(rows.numbers().filter_map(|row| row.verdict));
        let curves = Tally::of_verdicts(curves.iter().filter_map(Curve::verdict));
        let [papers, ours] = [true, false].map(|is_papers| {
            let own = claims.iter().filter(|claim| claim.paper.is_some() == is_papers);
            Tally::of_findings(own.map(|claim| claim.result))
        });
        let statuses = || rows.results.cells.iter().map(status);
        let out_of_memory = statuses().filter(|&status| status == Status::OutOfMemory).count();
        let failed = statuses().filter(|status| status.is_failure()).count();
        let stale = rows.results.cells.iter().filter(|cell| cell.is_stale).count();
        let lost = counted([(out_of_memory, "out of memory"), (failed, "failed")]);

        let fitted = if rows.is_fitted() { ", with settings fitted to the paper" } else { "" };
        let mut text = listed(
            "; ",
            [
                (stale, format!("stale cells: {stale}")),
                (cells.total(), format!("cells{fitted}: {cells}")),
                (curves.total(), format!("curves: {curves}")),
                (papers.total(), format!("the paper's claims: {papers}")),
                (ours.total(), format!("our claims: {ours}")),
                (out_of_memory + failed, format!("incomplete cells: {lost}")),
            ],
        );
        if text.is_empty() {
            text = "done".into();
        }
        if rows.experiment.changed.is_some() && rows.experiment.published.is_none() {
            text += "; changed, so no verdict on the paper";
        }
        if let Some(caveat) = caveat(rows.experiment) {
            text += &format!(" ({caveat})");
        }
        Self {
            matches: cells.count(Matches),
            close: cells.count(Close),
            undecided: cells.count(Undecided),
            differs: cells.count(Differs),
            claims_held: papers.count(Holds) + ours.count(Holds),
            claims_failed: papers.count(Fails) + ours.count(Fails),
            out_of_memory,
            failed,
            page,
            warnings: Vec::from_iter(rows.staleness()),
            text,
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// The texts whose count is not 0.
fn listed(separator: &str, parts: impl IntoIterator<Item = (usize, String)>) -> String {
    let shown = parts.into_iter().filter(|(count, _)| *count > 0);
    shown.map(|(_, text)| text).collect::<Vec<_>>().join(separator)
}

fn counted<'a>(counts: impl IntoIterator<Item = (usize, &'a str)>) -> String {
    listed(", ", counts.into_iter().map(|(count, word)| (count, format!("{count} {word}"))))
}

/// How often each outcome occurs. It is shown as in "3 match, 1 differ".
pub(crate) struct Tally<T: 'static> {
    outcomes: Vec<T>,
    words: &'static [(T, &'static str)],
}

impl Tally<Verdict> {
    pub(crate) fn of_verdicts(verdicts: impl Iterator<Item = Verdict>) -> Self {
        let words =
            &[(Matches, "match"), (Close, "close"), (Undecided, "undecided"), (Differs, "differ")];
        Self { outcomes: verdicts.collect(), words }
    }
}

impl Tally<Finding> {
    pub(crate) fn of_findings(findings: impl Iterator<Item = Finding>) -> Self {
        let words = &[(Holds, "hold"), (Fails, "fail"), (Untested, "untested")];
        Self { outcomes: findings.collect(), words }
    }
}

impl<T: Copy + PartialEq> Tally<T> {
    fn count(&self, outcome: T) -> usize {
        self.outcomes.iter().filter(|&&other| other == outcome).count()
    }

    pub(crate) fn total(&self) -> usize {
        self.outcomes.len()
    }
}

impl<T: Copy + PartialEq> fmt::Display for Tally<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&counted(
            self.words.iter().map(|&(outcome, word)| (self.count(outcome), word)),
        ))
    }
}
