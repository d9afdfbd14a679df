//! Rows arranged into a table of text, which each output format then sets.

use std::collections::BTreeMap;

use maxvar_lab::internal::{Name, Table};
use maxvar_lab::{Axis, Status};

use crate::difference::Difference;
use crate::dimensions::{describe, label};
use crate::number::{mean, rounded, signed};
use crate::ranks::mean_rank;
use crate::rows::{Row, Rows};
use crate::verdict::Verdict;

pub(crate) struct Pivot {
    pub caption: String,
    /// The names of the dimensions down the side.
    pub corner: Vec<String>,
    pub headings: Vec<String>,
    /// Each line's labels, blank where they repeat the line above, and its entries.
    pub lines: Vec<(Vec<String>, Vec<Entry>)>,
}

#[derive(Clone, Default)]
pub(crate) struct Entry {
    pub ours: String,
    /// `(3 of 10 trials)`, if the entry rests on fewer than the table does.
    pub shortfall: Option<String>,
    pub published: Option<String>,
    pub verdict: Option<Verdict>,
}

impl Entry {
    pub(crate) fn plain(ours: String) -> Self {
        Self { ours, ..Self::default() }
    }

    /// What `table` shows for the rows that fall on one place: one, unless it shows distances or
    /// ranks. `all` are the rows of the whole table.
    fn new(rows: &Rows<'_>, table: &Table, here: &[&Row<'_>], all: &[&Row<'_>]) -> Option<Self> {
        if let Some(axis) = &table.ranks_over {
            let rank = mean_rank(here, all, axis.as_str())?;
            return Some(Self::plain(format!("{rank:.1}{}", stale_mark(all))));
        }
        if table.distance {
            let (factor, cells) = distance(here)?;
            return Some(Self::plain(format!("{factor:.3} ({cells} cells){}", stale_mark(here))));
        }
        let row = here.last()?;
        match &table.minus {
            Some(baseline) => Some(Self::difference(rows.difference(row, baseline)?, rows.trials)),
            None => Some(Self::mean(row, rows.trials)),
        }
    }

    fn mean(row: &Row<'_>, trials: usize) -> Self {
        let mean = row.mean.map(|mean| rounded(mean, 4));
        // A spread that leaves the digits shown as they are is round-off or nearly so.
        let visible = |&sd: &f64| sd > 5e-5 * row.mean.unwrap_or(0.0).abs();
        let spread = row.sd.filter(visible).map(|sd| format!(" ± {}", rounded(sd, 2)));
        let shortfall = shortfall(row.trials, trials);
        let mark = match row.status {
            Status::Ok => String::new(),
            Status::IterationLimit => " ‡".into(),
            Status::OutOfMemory => "†".into(),
            other => format!(" {}", other.as_str()),
        };
        let ours = [mean, spread, Some(mark)].into_iter().flatten().collect::<String>()
            + stale_mark(&[row]);
        let published = row
            .published
            .map(|printed| if printed.value.is_some() { printed.text.clone() } else { "†".into() });
        Self { ours: ours.trim().into(), shortfall, published, verdict: row.verdict }
    }

    fn difference(difference: Difference, trials: usize) -> Self {
        let mut ours = signed(difference.mean);
        if let Some(interval) = difference.interval {
            ours += &format!(" [{}, {}]", signed(interval.low), signed(interval.high));
        }
        if difference.is_stale {
            ours += STALE;
        }
        Self { shortfall: shortfall(difference.trials, trials), ..Self::plain(ours) }
    }
}

const STALE: &str = " stale";

/// What follows a number that rests on these `rows`.
fn stale_mark(rows: &[&Row<'_>]) -> &'static str {
    if rows.iter().any(|row| row.is_stale) { STALE } else { "" }
}

pub(crate) const DISTANCE: &str = "A distance is the typical factor between our means and the published values: the exponential of \
    the root mean square of their log ratios. A value below half a unit of the last published digit counts as that.";

/// The [`DISTANCE`] of `rows`, and how many of them it rests on.
fn distance(rows: &[&Row<'_>]) -> Option<(f64, usize)> {
    let log_ratio = |row: &&Row<'_>| {
        let printed = row.published.filter(|_| !row.is_timed)?;
        Some((row.mean?.max(printed.rounding) / printed.value?.max(printed.rounding)).ln())
    };
    let squares: Vec<f64> = rows.iter().filter_map(log_ratio).map(|log| log * log).collect();
    Some((mean(&squares)?.sqrt().exp(), squares.len()))
}

fn shortfall(count: usize, trials: usize) -> Option<String> {
    (count > 0 && count < trials).then(|| format!("({count} of {trials} trials)"))
}

impl Pivot {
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
            let value = |dimension: &str| row.point.get(dimension).map_or("", String::as_str);
            let key = |dimensions: &[&str]| -> Vec<_> {
                dimensions.iter().map(|dimension| rows.rank(dimension, value(dimension))).collect()
            };
            headings.insert(key(&across), describe(rows.experiment, &row.point, &across));
            let labels =
                down.iter().map(|dimension| label(rows.experiment, dimension, value(dimension)));
            let (_, places) =
                lines.entry(key(&down)).or_insert_with(|| (labels.collect(), BTreeMap::new()));
            places.entry(key(&across)).or_insert_with(Vec::new).push(row);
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
            let entry = |key| Entry::new(rows, table, places.get(key)?, &chosen);
            (labels, headings.keys().map(|key| entry(key).unwrap_or_default()).collect())
        };
        Self {
            caption: table.caption.clone(),
            corner: down.iter().map(|&dimension| dimension.into()).collect(),
            lines: lines.into_values().map(line).collect(),
            headings: headings.into_values().collect(),
        }
    }
}
