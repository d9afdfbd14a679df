//! What shows only when the tables are seen together: the columns that name their rows.

use maxvar::Team;
use maxvar_io::{Keys, Table};

use crate::common::Result;
use crate::common::share::everyones;

/// Names each table's rows by a column of distinct whole numbers that recur in another table, and
/// adds a doubt where that is unsure. `tables` are those of this member of `team`.
///
/// [`crate::Views::align`] does this. A second call changes nothing.
pub fn find_identifiers(team: &Team, tables: &mut [Table]) -> Result<()> {
    let own: Vec<Keys> = tables.iter().map(Keys::of).collect();
    let elsewhere = everyones(team, &own)?;
    for (at, table) in tables.iter_mut().enumerate() {
        let others: Vec<&Keys> = own[..at].iter().chain(&own[at + 1..]).chain(&elsewhere).collect();
        own[at].identify(table, &others);
    }
    Ok(())
}

/// A warning if some lists of entries count from 0 and others from 1.
pub(super) fn mixed_bases(tables: &[Table]) -> Option<String> {
    // svmlight's rows are its lines, whatever its columns count from.
    let numbered =
        || tables.iter().filter(|table| table.options.triplets && table.row_names.is_none());
    let from = |first| numbered().find(|table| table.conventions.first_index == Some(first));
    Some(format!(
        "{} is counted from 0 and {} from 1, which has no 0; if that shifts its rows, pass `--first-index 0`",
        from(0)?.name,
        from(1)?.name
    ))
}

/// Whether two tables have mostly the same column names, as when those are the entities.
pub(super) fn headers_agree(tables: &[Table]) -> bool {
    let mut headers = tables.iter().filter_map(|table| table.column_names.as_ref());
    let Some(first) = headers.next() else { return false };
    let known: std::collections::HashSet<&String> = first.iter().collect();
    headers.any(|other| {
        2 * other.iter().filter(|name| known.contains(name)).count() > other.len().min(first.len())
    })
}
