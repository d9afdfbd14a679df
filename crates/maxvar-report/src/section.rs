//! Everything that the report says of one experiment, before it is set in any format.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use indexmap::{IndexMap, IndexSet};
use maxvar_lab::internal::Table;
use maxvar_lab::{CellResults, Experiment, Status};

use crate::claims::{self, Tested};
use crate::curves::{self, Curve};
use crate::dimensions::{describe, label};
use crate::maths::verbatim;
use crate::pivot::{self, Pivot};
use crate::rows::Rows;
use crate::{Summary, difference, hardware, ranks};

const FITTED: &str = "Fitted: the settings here are chosen by published values. The main tables do not use them, and no count \
    of what reproduces includes these cells.";

pub(crate) struct Section<'a> {
    pub experiment: &'a Experiment,
    /// What must be known before any number is read.
    pub labels: Vec<String>,
    pub tables: Vec<Pivot>,
    /// How to read the tables.
    pub key: String,
    /// The file's notes, then the trials' warnings and errors.
    pub notes: Vec<String>,
    pub claims: Vec<Tested>,
    /// The commit and the hardware.
    pub provenance: String,
    pub summary: Summary,
}

impl<'a> Section<'a> {
    pub(crate) fn new(rows: &Rows<'a>, curves: &[Curve<'_, 'a>], page: PathBuf) -> Self {
        let (experiment, cells) = (rows.experiment, &rows.results.cells);
        let everything = [Table::default()];
        let layouts =
            if experiment.tables.is_empty() { &everything[..] } else { &experiment.tables };
        let claims: Vec<_> =
            experiment.claims.iter().map(|claim| claims::test(rows, claim)).collect();

        let summary = Summary::new(rows, curves, &claims, page);
        let mut tables: Vec<Pivot> = layouts.iter().map(|table| Pivot::new(rows, table)).collect();
        tables.push(curves::table(rows, curves));
        tables.retain(|pivot| !pivot.lines.is_empty());
        let machines: BTreeSet<_> =
            cells.iter().flat_map(|cell| &cell.records).map(|record| &record.machine).collect();
        let machines = machines.iter().map(|machine| {
            let threads = match machine.threads {
                1 => "one thread".into(),
                count => format!("{count} threads"),
            };
            format!("commit {} on {}, with {threads}", machine.commit, machine.hardware)
        });
        Self {
            experiment,
            labels: [
                rows.staleness(),
                experiment.changed.as_deref().map(verbatim),
                experiment.label.clone(),
                rows.is_fitted().then(|| FITTED.into()),
            ]
            .into_iter()
            .flatten()
            .collect(),
            tables,
            key: key(rows),
            notes: experiment
                .notes
                .iter()
                .cloned()
                .chain(absences(rows))
                .chain(messages(rows))
                .collect(),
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
    let sources = sources(rows);
    let has_differences = rows.experiment.tables.iter().any(|table| table.minus.is_some());
    let has_intervals = has_differences || !rows.experiment.claims.is_empty();
    let mut spreads = rows.experiment.tables.iter().map(|table| table.spread);
    let spread = spreads.next().unwrap_or_default();
    let sentences = [
        (unfinished, "The sweep is not finished."),
        (trials == 1, "One trial."),
        (
            trials > 1 && spreads.all(|other| other == spread),
            &pivot::spread_sentence(spread, trials),
        ),
        (
            printed().next().is_some(),
            "In brackets: the paper's value, and the verdict where there is one.",
        ),
        (!sources.is_empty(), &sources),
        (
            any(Status::OutOfMemory) || printed().any(|printed| printed.value.is_none()),
            "† Out of memory.",
        ),
        (any(Status::IterationLimit), "‡ At least one trial stopped at its iteration limit."),
        (has_differences, difference::METHOD),
        (rows.numbers().any(|row| row.batches().is_some()), difference::BATCHES),
        (has_intervals && rows.numbers().any(|row| row.overlap > 0.0), difference::OVERLAP),
        (rows.experiment.tables.iter().any(|table| table.distance), pivot::DISTANCE),
        (rows.experiment.tables.iter().any(|table| table.ranks_over.is_some()), ranks::METHOD),
        (mixed, hardware::RULE),
    ];
    sentences
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, sentence)| *sentence)
        .collect::<Vec<_>>()
        .join(" ")
}

/// Which published values are not the paper's own, in a sentence for each source.
fn sources(rows: &Rows<'_>) -> String {
    let mut metrics: IndexMap<&str, IndexSet<String>> = IndexMap::new();
    for row in rows.numbers() {
        if let Some(source) = row.source {
            metrics.entry(source).or_default().insert(label(
                rows.experiment,
                "metric",
                &row.point["metric"],
            ));
        }
    }
    let sentence = |(source, metrics): (&str, IndexSet<String>)| {
        format!("For {} it is from {source}.", Vec::from_iter(metrics).join(" and "))
    };
    metrics.into_iter().map(sentence).collect::<Vec<_>>().join(" ")
}

/// A sentence for each metric that no table can show.
fn absences(rows: &Rows<'_>) -> impl Iterator<Item = String> {
    let sentence =
        |name| format!("The metric {name} has no value in any trial, so it is not shown.");
    rows.empty_metrics().into_iter().map(sentence)
}

/// A message that more cells have than this is told once.
const MANY_CELLS: usize = 40;

/// The first message of each cell that has any.
fn messages(rows: &Rows<'_>) -> IndexSet<String> {
    let mut dimensions = vec!["method"];
    dimensions.extend(rows.varying(&rows.all().collect::<Vec<_>>(), &["method", "metric", "task"]));
    let first = |cell: &CellResults| {
        cell.records.iter().find_map(|record| record.message.as_deref().map(verbatim))
    };
    let mut cells: HashMap<String, usize> = HashMap::new();
    for message in rows.results.cells.iter().filter_map(first) {
        *cells.entry(message).or_default() += 1;
    }
    let message = |cell: &CellResults| {
        let message = first(cell)?;
        if cells[&message] > MANY_CELLS {
            return Some(format!("In {} cells: {message}.", cells[&message]));
        }
        Some(format!(
            "{}, in {} of {} trials: {message}.",
            describe(rows.experiment, &rows.experiment.reduced(&cell.point), &dimensions),
            cell.records.iter().filter(|record| record.message.is_some()).count(),
            cell.records.len(),
        ))
    };
    rows.results.cells.iter().filter_map(message).collect()
}
