//! Counts of verdicts and of claims.

use std::fmt;
use std::path::PathBuf;

use maxvar_lab::Status;

use crate::claims::{Finding, Tested};
use crate::curves::Curve;
use crate::dimensions::caveat;
use crate::rows::{Rows, status};
use crate::verdict::Verdict;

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
        let cells = Verdicts::of(rows.numbers().filter_map(|row| row.verdict));
        let curves = Verdicts::of(curves.iter().filter_map(Curve::verdict));
        let [papers, ours] = [true, false].map(|is_papers| {
            let own = claims.iter().filter(|claim| claim.paper.is_some() == is_papers);
            Findings::of(own.map(|claim| claim.result))
        });
        let statuses = || rows.results.cells.iter().map(status);
        let out_of_memory = statuses().filter(|&status| status == Status::OutOfMemory).count();
        let failed = statuses().filter(|status| status.is_failure()).count();
        let lost = counted([(out_of_memory, "out of memory"), (failed, "failed")]);

        let is_fitted = rows.experiment.published.as_ref().is_some_and(|paper| paper.is_fitted);
        let fitted = if is_fitted { ", with settings fitted to the paper" } else { "" };
        let mut text = listed(
            "; ",
            [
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
        if let Some(caveat) = caveat(rows.experiment) {
            text += &format!(" ({caveat})");
        }
        Self {
            matches: cells.matches,
            close: cells.close,
            undecided: cells.undecided,
            differs: cells.differs,
            claims_held: papers.held + ours.held,
            claims_failed: papers.failed + ours.failed,
            out_of_memory,
            failed,
            page,
            warnings: Vec::new(),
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

fn counted<const N: usize>(counts: [(usize, &str); N]) -> String {
    listed(", ", counts.map(|(count, word)| (count, format!("{count} {word}"))))
}

#[derive(Default)]
pub(crate) struct Verdicts {
    matches: usize,
    close: usize,
    undecided: usize,
    differs: usize,
}

impl Verdicts {
    pub(crate) fn of(verdicts: impl Iterator<Item = Verdict>) -> Self {
        let mut counts = Self::default();
        for verdict in verdicts {
            match verdict {
                Verdict::Matches => counts.matches += 1,
                Verdict::Close => counts.close += 1,
                Verdict::Undecided => counts.undecided += 1,
                Verdict::Differs => counts.differs += 1,
            }
        }
        counts
    }

    pub(crate) fn total(&self) -> usize {
        self.matches + self.close + self.undecided + self.differs
    }
}

impl fmt::Display for Verdicts {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&counted([
            (self.matches, "match"),
            (self.close, "close"),
            (self.undecided, "undecided"),
            (self.differs, "differ"),
        ]))
    }
}

#[derive(Default)]
pub(crate) struct Findings {
    held: usize,
    failed: usize,
    untested: usize,
}

impl Findings {
    pub(crate) fn of(findings: impl Iterator<Item = Finding>) -> Self {
        let mut counts = Self::default();
        for finding in findings {
            match finding {
                Finding::Holds => counts.held += 1,
                Finding::Fails => counts.failed += 1,
                Finding::Untested => counts.untested += 1,
            }
        }
        counts
    }

    fn total(&self) -> usize {
        self.held + self.failed + self.untested
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [(self.held, "hold"), (self.failed, "fail"), (self.untested, "untested")];
        out.write_str(&counted(counts))
    }
}
