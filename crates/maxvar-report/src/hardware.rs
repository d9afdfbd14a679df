//! Times from different hardware are never averaged.

use std::collections::BTreeMap;

use maxvar_lab::{CellResults, Record};

pub(crate) const RULE: &str = "These trials ran on different hardware or thread counts. A cell's times and memory come \
    from the commonest alone, or from its own commonest if it has no trial there.";

/// The machine, and the threads in use.
pub(crate) type Hardware<'a> = (&'a str, usize);

pub(crate) fn of(record: &Record) -> Hardware<'_> {
    (&record.machine.hardware, record.machine.threads)
}

pub(crate) fn commonest<'a>(records: impl Iterator<Item = &'a Record>) -> Option<Hardware<'a>> {
    let mut counts = BTreeMap::new();
    for record in records.filter(|record| record.status.is_measured()) {
        *counts.entry(of(record)).or_insert(0) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(hardware, _)| hardware)
}

/// The hardware whose times count for `cell`, given the experiment's `usual` one.
pub(crate) fn timed_on<'a>(
    cell: &'a CellResults,
    usual: Option<Hardware<'a>>,
) -> Option<Hardware<'a>> {
    let on_usual = cell.records.iter().filter(|record| Some(of(record)) == usual);
    commonest(on_usual).or_else(|| commonest(cell.records.iter()))
}
