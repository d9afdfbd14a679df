//! Which entries are set in bold.

use maxvar_lab::internal::{Name, Table};

use super::entry::number;
use crate::rows::{Row, Rows};

/// Whether no other method among `all` rows does better than `row` at its grid point, in the digits
/// that are shown. In a table of one method, its rivals are all rows of its metric.
pub(super) fn is_best(rows: &Rows<'_>, table: &Table, row: &Row<'_>, all: &[&Row<'_>]) -> bool {
    let has = |metrics: &[Name]| metrics.iter().any(|name| name.as_str() == row.point["metric"]);
    let (Some(mean), true) = (row.mean, has(&table.best.min) || has(&table.best.max)) else {
        return false;
    };
    let is_alone = all.iter().all(|other| other.point["method"] == row.point["method"]);
    let mut place = rows.experiment.reduced(&row.point);
    place.retain(|key, _| key != "method" && (!is_alone || key == "metric" || key == "task"));
    let rivals = all
        .iter()
        .filter(|other| place.iter().all(|(key, value)| other.point.get(key) == Some(value)));
    let is_better = |other: f64| {
        (other < mean) == has(&table.best.min) && number(table, other, 4) != number(table, mean, 4)
    };
    !rivals.filter_map(|other| other.mean).any(is_better)
}
