//! Which entries are set in bold.

use maxvar_lab::internal::{Name, Table};

use super::entry::number;
use crate::dimensions::heading;
use crate::rows::{Row, Rows};

/// The dimensions on which rivals among `all` rows agree: those that every method uses. In a table of
/// one method, all rows of a metric are rivals.
fn contests<'a>(rows: &Rows<'a>, all: &[&Row<'_>]) -> Vec<&'a str> {
    let is_alone = all.windows(2).all(|pair| pair[0].point["method"] == pair[1].point["method"]);
    let is_shown = |name: &str| all.iter().any(|row| row.point["method"] == name);
    let methods = Vec::from_iter(rows.experiment.methods.iter().filter(|own| is_shown(&own.name)));
    let is_used =
        |axis: &str| methods.iter().all(|own| own.unused.iter().all(|other| other != axis));
    let mut dimensions = rows.experiment.dimensions();
    dimensions.retain(|&own| match own {
        "method" => false,
        "metric" | "task" => true,
        axis => !is_alone && is_used(axis),
    });
    dimensions
}

/// What the bold means in a table of `all` these rows.
pub(super) fn sentence(rows: &Rows<'_>, all: &[&Row<'_>]) -> String {
    let contests = contests(rows, all);
    let mut varying = rows.varying(all, &["metric"]);
    varying.retain(|own| contests.contains(own));
    let names = Vec::from_iter(varying.iter().map(|own| heading(rows.experiment, own)));
    match names.join(" and ").as_str() {
        "" => "The best is in bold.".into(),
        names => format!("The best for each {names} is in bold."),
    }
}

/// Whether none of its rivals among `all` rows does better than `row`, in the digits that are shown.
pub(super) fn is_best(rows: &Rows<'_>, table: &Table, row: &Row<'_>, all: &[&Row<'_>]) -> bool {
    let has = |metrics: &[Name]| metrics.iter().any(|name| name.as_str() == row.point["metric"]);
    let (Some(mean), true) = (row.mean, has(&table.best.min) || has(&table.best.max)) else {
        return false;
    };
    let contests = contests(rows, all);
    let rivals = all
        .iter()
        .filter(|other| contests.iter().all(|&own| other.point.get(own) == row.point.get(own)));
    let is_better = |other: f64| {
        (other < mean) == has(&table.best.min) && number(table, other, 4) != number(table, mean, 4)
    };
    !rivals.filter_map(|other| other.mean).any(is_better)
}
