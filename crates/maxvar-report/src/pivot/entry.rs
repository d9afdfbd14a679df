//! What a table shows at one place.

use maxvar_lab::Status;
use maxvar_lab::internal::{Spread, Table};

use crate::difference::Difference;
use crate::number::{mean, rounded, signed};
use crate::ranks::mean_rank;
use crate::rows::{Row, Rows};
use crate::verdict::Verdict;

#[derive(Clone, Default)]
pub(crate) struct Entry {
    pub ours: String,
    /// `(3 of 10 trials)`, if the entry rests on fewer than the table does.
    pub shortfall: Option<String>,
    pub published: Option<String>,
    pub verdict: Option<Verdict>,
    pub is_best: bool,
    /// The columns that it covers besides its own.
    pub further: usize,
}

impl Entry {
    pub(crate) fn plain(ours: String) -> Self {
        Self { ours, ..Self::default() }
    }

    /// What `table` shows for the rows that fall on one place: one, unless it shows distances or
    /// ranks. `all` are the rows of the whole table.
    pub(super) fn new(
        rows: &Rows<'_>,
        table: &Table,
        here: &[&Row<'_>],
        all: &[&Row<'_>],
    ) -> Option<Self> {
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
            Some(baseline) => {
                Some(Self::difference(rows.difference(row, baseline)?, table, rows.trials))
            }
            None => Some(Self::mean(row, table, rows.trials)),
        }
    }

    fn mean(row: &Row<'_>, table: &Table, trials: usize) -> Self {
        let mean = row.mean.map(|mean| number(table, mean, 4));
        // A spread that leaves four digits as they are is round-off or nearly so.
        let visible =
            |&spread: &f64| table.digits.is_some() || spread > 5e-5 * row.mean.unwrap_or(0.0).abs();
        let spread = spread(row, table.spread)
            .filter(visible)
            .map(|spread| format!(" ± {}", number(table, spread, 2)));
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
        Self {
            ours: ours.trim().into(),
            shortfall,
            published,
            verdict: row.verdict,
            ..Self::default()
        }
    }

    fn difference(difference: Difference, table: &Table, trials: usize) -> Self {
        let signed = |value: f64| {
            table.digits.map_or_else(|| signed(value), |digits| format!("{value:+.*}", digits.0))
        };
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

/// To the table's digits, or else to this many `significant` ones.
pub(super) fn number(table: &Table, value: f64, significant: usize) -> String {
    table
        .digits
        .map_or_else(|| rounded(value, significant), |digits| format!("{value:.*}", digits.0))
}

fn spread(row: &Row<'_>, kind: Spread) -> Option<f64> {
    match kind {
        Spread::Sd => row.sd,
        Spread::Se => Some(row.sd? * (1.0 / row.trials as f64 + row.overlap).sqrt()),
        Spread::Interval => row.reach(),
        Spread::None => None,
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
