//! Missing cells, and entities that some views lack.

use maxvar_io::{Table, some_of};
use serde::{Deserialize, Serialize};

use super::Places;
use crate::common::{Error, Result, message};

/// What an empty or NA cell means.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Missing {
    /// It is an error.
    #[default]
    Error,
    /// Its row is absent from that view.
    Mask,
    /// It is the mean of its column.
    Mean,
}

/// Pads a short list of triplets, zeroes the empty columns, and masks rows if that is the policy.
pub(super) fn settle_missing(
    table: &mut Table,
    places: &mut Places,
    missing: Missing,
    warnings: &mut Vec<String>,
) {
    let (rows, needed) = (table.matrix.rows(), places.iter().flatten().count());
    if rows < needed {
        let padded: Vec<_> = (0..needed).map(|row| (row < rows).then_some(row)).collect();
        table.matrix = table.matrix.pick_rows(&padded);
        warnings.push(format!(
            "{}: it lists nothing past row {rows} of {needed}; the rest are zeros",
            table.name
        ));
    }
    if !table.matrix.values().iter().any(|value| value.is_nan()) {
        return;
    }
    let mut gaps = vec![0; table.matrix.columns()];
    for (column, value) in (0..needed).flat_map(|row| table.matrix.row(row)) {
        gaps[column] += usize::from(value.is_nan());
    }
    table.matrix.update(|column, value| if gaps[column] == needed { 0.0 } else { value });
    let cells: usize = gaps.iter().filter(|&&count| count < needed).sum();
    if missing == Missing::Mask {
        let has_gap = |row: &mut usize| table.matrix.row(*row).any(|(_, value)| value.is_nan());
        places.iter_mut().for_each(|place| _ = place.take_if(has_gap));
    } else if cells > 0 {
        warnings.push(format!("{}: cells filled with their column's mean: {cells}", table.name));
    }
}

/// Leaves out the entities that no view has.
pub(super) fn drop_unseen(
    rows: &mut Vec<String>,
    places: &mut [Places],
    warnings: &mut Vec<String>,
) {
    let (seen, unseen): (Vec<usize>, Vec<usize>) =
        (0..rows.len()).partition(|&row| places.iter().any(|places| places[row].is_some()));
    if !unseen.is_empty() {
        let names: Vec<_> = unseen.iter().map(|&row| &rows[row]).collect();
        warnings
            .push(format!("rows that are complete in no view are left out: {}", some_of(&names)));
        *rows = seen.iter().map(|&row| rows[row].clone()).collect();
        for places in places {
            *places = seen.iter().map(|&row| places[row]).collect();
        }
    }
}

/// A warning if view `at` lacks rows, and an error if it shares too few with the others.
pub(super) fn absences(
    table: &Table,
    at: usize,
    rows: &[String],
    places: &[Places],
    headers_agree: bool,
) -> Result<Option<String>> {
    let holders = |row: usize| places.iter().filter(|places| places[row].is_some()).count();
    let shared =
        (0..rows.len()).filter(|&row| places[at][row].is_some() && holders(row) > 1).count();
    let absent: Vec<_> = rows
        .iter()
        .zip(&places[at])
        .filter(|(_, place)| place.is_none())
        .map(|(name, _)| name)
        .collect();
    if shared < 2 {
        let fix = match &table.row_names {
            Some(_) if headers_agree && !absent.is_empty() => message!(
                "the headers agree instead, so if the entities are the columns, pass <transpose=true>"
            ),
            Some(names) if !absent.is_empty() => message!(
                "it has {} and lacks {}. Names must match exactly; take them from another column with \
                 <id_column>, or to go by order, pass <by_position=true>",
                some_of(&names[..names.len().min(3)]),
                some_of(&absent[..absent.len().min(3)])
            ),
            _ => message!("a fit needs at least 2"),
        };
        let cause = message!("it has {} complete rows in common with the other views; ", shared);
        return Err(Error::from(cause.then(fix)).of(&table.name));
    }
    Ok((!absent.is_empty()).then(|| {
        let (name, count, all) = (&table.name, absent.len(), rows.len());
        format!(
            "{name}: it lacks {count} of the {all} rows, which are masked there: {}",
            some_of(&absent)
        )
    }))
}
