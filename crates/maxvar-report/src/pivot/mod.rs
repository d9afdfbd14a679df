//! Rows arranged into a table of text, which each output format then sets.

mod best;
mod entry;

use std::collections::BTreeMap;

pub(crate) use entry::{DISTANCE, Entry};
use maxvar_lab::internal::{Name, Spread, Table};
use maxvar_lab::{Axis, Point};

use self::best::is_best;
use crate::dimensions::{describe, heading, label};
use crate::rows::{Row, Rows};

/// A method's value on an axis that it does not use, and its entry after the first on such an axis.
const ANY: &str = "any";
pub(crate) const SAME: &str = "same";

pub(crate) struct Pivot {
    pub layout: Table,
    /// How to read it, as far as the section does not say.
    pub key: String,
    /// The names of the dimensions down the side.
    pub corner: Vec<String>,
    pub headings: Vec<String>,
    /// Each line's labels, blank where they repeat the line above, and its entries.
    pub lines: Vec<(Vec<String>, Vec<Entry>)>,
}

/// What follows the means of this many `trials`, in a sentence.
pub(crate) fn spread_sentence(spread: Spread, trials: usize) -> String {
    let words = match spread {
        Spread::Sd => " ± standard deviation",
        Spread::Se => " ± standard error",
        Spread::Interval => " ± half of its 95% interval",
        Spread::None => "",
    };
    format!("Mean{words} over {trials} trials.")
}

impl Pivot {
    /// With its key.
    pub(crate) fn caption(&self) -> String {
        format!("{} {}", self.layout.caption, self.key).trim().into()
    }

    pub(crate) fn new(rows: &Rows<'_>, table: &Table) -> Self {
        let has_entry = |row: &&Row<'_>| Entry::new(rows, table, &[row], &[]).is_some();
        let allowed = rows.numbers().filter(|row| table.only.allows(&row.point));
        // A mean over an axis is no further value to rank over.
        let is_mean = |row: &&Row<'_>| {
            let is_over = |axis: &Name| row.point[axis.as_str()] == Axis::MEAN;
            rows.experiment.mean_over.is_some() && table.ranks_over.as_ref().is_some_and(is_over)
        };
        let chosen: Vec<_> = allowed.filter(|row| has_entry(row) && !is_mean(row)).collect();

        let [mut down, mut across] = [&table.rows, &table.columns]
            .map(|names| names.iter().map(Name::as_str).collect::<Vec<_>>());
        if !table.distance {
            if across.is_empty() && !down.contains(&"metric") {
                across.push("metric");
            }
            if down.is_empty() && !across.contains(&"method") {
                down.push("method");
            }
            let ranked = Vec::from_iter(table.ranks_over.as_ref().map(Name::as_str));
            down.extend(rows.varying(&chosen, &[down.as_slice(), &across, &ranked].concat()));
        }

        // Keyed by the ranks of a line's or a column's values, which puts them in order.
        let mut lines = BTreeMap::new();
        let mut headings = BTreeMap::new();
        for &row in &chosen {
            let point = shown_point(rows, table, row);
            let value = |dimension: &str| row.point.get(dimension).map_or("", String::as_str);
            let is_unused = |dimension: &str| {
                row.point.contains_key(dimension) && !point.contains_key(dimension)
            };
            let rank = |&dimension: &&str| rows.rank(dimension, value(dimension));
            let column = Vec::from_iter(across.iter().map(rank));
            let line = Vec::from_iter(
                down.iter().map(|own| if is_unused(own) { Some(usize::MAX) } else { rank(own) }),
            );
            headings.insert(column.clone(), describe(rows.experiment, &row.point, &across));
            let labels = down.iter().map(|own| {
                if is_unused(own) { ANY.into() } else { label(rows.experiment, own, value(own)) }
            });
            let (_, places) =
                lines.entry(line).or_insert_with(|| (labels.collect(), BTreeMap::new()));
            places.entry(column).or_insert_with(Vec::new).push(row);
        }

        let mut above = Vec::new();
        let line = |(mut labels, places): (Vec<String>, BTreeMap<_, Vec<&Row<'_>>>)| {
            let repeated = labels
                .iter()
                .zip(&above)
                .take_while(|(label, above)| label == above)
                .count()
                .min(labels.len().saturating_sub(1));
            above.clone_from(&labels);
            labels[..repeated].fill(String::new());
            let places = headings.keys().map(|key| places.get(key).map_or(&[][..], Vec::as_slice));
            (labels, entries(rows, table, places, &chosen))
        };
        let is_alike = rows.experiment.tables.iter().all(|other| other.spread == table.spread);
        let sentences = [
            (!is_alike && rows.trials > 1).then(|| spread_sentence(table.spread, rows.trials)),
            (!table.best.min.is_empty() || !table.best.max.is_empty())
                .then(|| best::sentence(rows, &chosen)),
        ];
        Self {
            layout: table.clone(),
            key: Vec::from_iter(sentences.into_iter().flatten()).join(" "),
            corner: down
                .iter()
                .map(|dimension| heading(rows.experiment, dimension).into())
                .collect(),
            lines: lines.into_values().map(line).collect(),
            headings: headings.into_values().collect(),
        }
    }
}

/// That of `row`, without the axes along which its entry would only repeat.
fn shown_point(rows: &Rows<'_>, table: &Table, row: &Row<'_>) -> Point {
    let varies = row.published.is_some()
        || table.minus.is_some()
        || table.ranks_over.is_some()
        || table.distance;
    if varies { row.point.clone() } else { rows.experiment.reduced(&row.point) }
}

/// Those of a line, from the rows at each of its `places`. One that repeats is shown once.
fn entries<'r>(
    rows: &Rows<'_>,
    table: &Table,
    places: impl Iterator<Item = &'r [&'r Row<'r>]>,
    all: &[&Row<'_>],
) -> Vec<Entry> {
    let (mut entries, mut points): (Vec<Entry>, Vec<Option<Point>>) = Default::default();
    for here in places {
        let point = here.last().map(|row| shown_point(rows, table, row));
        match entries.last_mut() {
            Some(last) if point.is_some() && points.last() == Some(&point) => last.further += 1,
            _ if point.is_some() && points.contains(&point) => {
                entries.push(Entry::plain(SAME.into()))
            }
            _ => {
                let is_best = here.last().is_some_and(|row| is_best(rows, table, row, all));
                entries.push(Entry {
                    is_best,
                    ..Entry::new(rows, table, here, all).unwrap_or_default()
                });
            }
        }
        points.push(point);
    }
    entries
}
