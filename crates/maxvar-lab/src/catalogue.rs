//! Everything that an experiment file can name.

use crate::metrics::Kind;
use crate::registry::{Entry, Listed, all};
use crate::sources::MakeSource;

/// The names and descriptions of the solvers, the metrics and the data sources, under headings.
pub fn catalogue() -> Vec<(&'static str, Vec<(&'static str, &'static str)>)> {
    fn lines<E: Listed>() -> Vec<(&'static str, &'static str)> {
        all::<E>().iter().map(|entry| (entry.name(), entry.about())).collect()
    }
    vec![
        ("Solvers", lines::<maxvar::solvers::Entry>()),
        ("Metrics", lines::<Entry<Kind>>()),
        ("Data sources", lines::<Entry<MakeSource>>()),
    ]
}
