//! Mean ranks over an axis, such as the data sets of a benchmark.

use maxvar_lab::metrics::Form;

use crate::number::mean;
use crate::rows::Row;

pub(crate) const METHOD: &str =
    "Rank 1 is the highest mean, or the least time or memory. Ties share their ranks.";

/// The mean rank of `own` rows. Each is ranked among those of `all` that have its metric, its task
/// and its value of `axis`.
pub(crate) fn mean_rank(own: &[&Row<'_>], all: &[&Row<'_>], axis: &str) -> Option<f64> {
    let rank = |row: &&Row<'_>| {
        let is_rival = |other: &&&Row<'_>| {
            ["metric", "task", axis].iter().all(|&key| other.point.get(key) == row.point.get(key))
        };
        let rivals = all.iter().filter(is_rival).filter_map(|other| other.mean);
        Some(rank_among(row.mean?, rivals, row.form == Form::Resource))
    };
    mean(&own.iter().filter_map(rank).collect::<Vec<_>>())
}

/// `all` has `value` too.
fn rank_among(value: f64, all: impl Iterator<Item = f64>, is_cost: bool) -> f64 {
    let ahead =
        |other: f64| if other == value { 0.5 } else { f64::from((other > value) != is_cost) };
    0.5 + all.map(ahead).sum::<f64>()
}

#[cfg(test)]
mod tests {
    #[test]
    fn ties_share_their_ranks() {
        let all = [0.2, 0.9, 0.5, 0.5];
        let ranks = |is_cost| all.map(|value| super::rank_among(value, all.into_iter(), is_cost));
        assert_eq!([ranks(false), ranks(true)], [[4.0, 1.0, 2.5, 2.5], [1.0, 4.0, 2.5, 2.5]]);
    }
}
