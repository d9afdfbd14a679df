//! Everything that the report says of one experiment, before it is set in any format.

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;

use indexmap::IndexSet;
use maxvar_lab::internal::Table;
use maxvar_lab::{Experiment, Status};

use crate::claims::{self, Tested};
use crate::pivot::Pivot;
use crate::rows::{Rows, status};
use crate::verdict::Verdict;
use crate::{difference, hardware};

/// The counts of an experiment's verdicts and claims.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Summary {
    /// Cells that match the paper.
    pub matches: usize,
    /// Cells within a factor of 2 of it.
    pub close: usize,
    /// Cells that differ.
    pub differs: usize,
    /// Claims that hold.
    pub claims_held: usize,
    /// Claims that fail.
    pub claims_failed: usize,
    /// Methods and grid points that passed the memory budget.
    pub out_of_memory: usize,
    /// Methods and grid points with a trial that ended in an error, a timeout or a kill.
    pub failed: usize,
    /// The report page.
    pub page: PathBuf,
    /// The start of the profile's label, up to its colon, such as "Reduced".
    caveat: Option<String>,
}

impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            matches, close, differs, claims_held, claims_failed, out_of_memory, failed, ..
        } = *self;
        let parts = [
            (
                matches + close + differs,
                format!("cells: {matches} match, {close} close, {differs} differ"),
            ),
            (
                claims_held + claims_failed,
                format!("claims: {claims_held} hold, {claims_failed} fail"),
            ),
            (out_of_memory, format!("{out_of_memory} out of memory")),
            (failed, format!("{failed} failed")),
        ];
        let parts: Vec<_> =
            parts.into_iter().filter(|(count, _)| *count > 0).map(|(_, text)| text).collect();
        out.write_str(&if parts.is_empty() { "done".into() } else { parts.join("; ") })?;
        self.caveat.iter().try_for_each(|caveat| write!(out, " ({caveat})"))
    }
}

pub(crate) struct Section<'a> {
    pub experiment: &'a Experiment,
    pub tables: Vec<Pivot>,
    /// How to read the tables.
    pub key: String,
    /// The file's notes, then the trials' warnings and errors.
    pub notes: Vec<String>,
    pub claims: Vec<Tested<'a>>,
    /// The commit and the hardware.
    pub provenance: String,
    pub summary: Summary,
}

impl<'a> Section<'a> {
    pub(crate) fn new(rows: &Rows<'a>, page: PathBuf) -> Self {
        let (experiment, cells) = (rows.experiment, &rows.results.cells);
        let everything = [Table::default()];
        let layouts =
            if experiment.tables.is_empty() { &everything[..] } else { &experiment.tables };
        let claims: Vec<_> =
            experiment.claims.iter().map(|claim| claims::test(rows, claim)).collect();

        let verdicts = |verdict| rows.numbers().filter(|row| row.verdict == Some(verdict)).count();
        let outcomes = |holds| claims.iter().filter(|claim| claim.holds == Some(holds)).count();
        let statuses = |wanted| cells.iter().filter(|cell| status(cell) == wanted).count();
        let summary = Summary {
            matches: verdicts(Verdict::Matches),
            close: verdicts(Verdict::Close),
            differs: verdicts(Verdict::Differs),
            claims_held: outcomes(true),
            claims_failed: outcomes(false),
            out_of_memory: statuses(Status::OutOfMemory),
            failed: cells.iter().filter(|cell| status(cell).is_failure()).count(),
            page,
            caveat: experiment
                .label
                .as_ref()
                .and_then(|label| Some(label.split_once(':')?.0.into())),
        };

        let machines: BTreeSet<_> =
            cells.iter().flat_map(|cell| &cell.records).map(|record| &record.machine).collect();
        let machines = machines.iter().map(|machine| {
            format!(
                "commit {} on {}, with {} threads",
                machine.commit, machine.hardware, machine.threads
            )
        });
        Self {
            experiment,
            tables: layouts
                .iter()
                .map(|table| Pivot::new(rows, table))
                .filter(|pivot| !pivot.lines.is_empty())
                .collect(),
            key: key(rows),
            notes: experiment.notes.iter().cloned().chain(messages(rows)).collect(),
            claims,
            provenance: format!(
                "Profile {}. Run at {}.",
                experiment.profile.as_str(),
                machines.collect::<Vec<_>>().join("; and at ")
            ),
            summary,
        }
    }
}

fn key(rows: &Rows<'_>) -> String {
    let any = |status| rows.numbers().any(|row| row.status == status);
    let printed = || rows.numbers().filter_map(|row| row.published);
    let trials = rows.trials;
    let records = || rows.results.cells.iter().flat_map(|cell| &cell.records);
    let mixed = records().map(hardware::of).collect::<BTreeSet<_>>().len() > 1;
    let unfinished = rows.results.cells.iter().any(|cell| cell.records.len() < cell.trials);
    let sentences = [
        (unfinished, "The sweep is not finished."),
        (trials == 1, "One trial."),
        (trials > 1, &format!("Mean ± standard deviation over {trials} trials.")),
        (
            printed().next().is_some(),
            "In brackets: the paper's value, and the verdict where there is one.",
        ),
        (
            any(Status::OutOfMemory) || printed().any(|printed| printed.value.is_none()),
            "† Out of memory.",
        ),
        (any(Status::IterationLimit), "‡ At least one trial stopped at its iteration limit."),
        (rows.experiment.tables.iter().any(|table| table.minus.is_some()), difference::METHOD),
        (mixed, hardware::RULE),
    ];
    sentences
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, sentence)| *sentence)
        .collect::<Vec<_>>()
        .join(" ")
}

/// The first message of each cell that has any.
fn messages(rows: &Rows<'_>) -> IndexSet<String> {
    let axes = rows.varying(&rows.all().collect::<Vec<_>>(), &["method", "metric", "task"]);
    let message = |cell: &maxvar_lab::CellResults| {
        let messages: Vec<_> =
            cell.records.iter().filter_map(|record| record.message.as_ref()).collect();
        let place: Vec<_> = ["method"]
            .iter()
            .chain(&axes)
            .map(|&dimension| rows.long_label(dimension, &cell.point[dimension]))
            .collect();
        Some(format!(
            "{}, in {} of {} trials: {}.",
            place.join(", "),
            messages.len(),
            cell.records.len(),
            messages.first()?
        ))
    };
    rows.results.cells.iter().filter_map(message).collect()
}
