//! Everything that an experiment file can name.

use crate::common::registry::all;
use crate::metrics::Kind;
use crate::sources::MakeSource;

/// The names and descriptions of the solvers, the metrics and the data sources, under headings.
pub fn catalogue() -> Vec<(&'static str, Vec<(&'static str, &'static str)>)> {
    let solvers = maxvar::solvers::registered().into_iter().map(|entry| (entry.name, entry.about));
    let metrics = all::<Kind>().into_iter().map(|entry| (entry.name, entry.about));
    let sources = all::<MakeSource>().into_iter().map(|entry| (entry.name, entry.about));
    vec![
        ("Solvers", solvers.collect()),
        ("Metrics", metrics.collect()),
        ("Data sources", sources.collect()),
    ]
}
