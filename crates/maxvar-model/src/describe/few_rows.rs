//! A `G` that lies on a few of the rows.

use maxvar_io::{Matrix, some_of};

use super::summary::Summary;
use crate::common::{Message, message};

/// Of a normal `G`, 90% lies in 44% of the rows at `K = 1`, and in more at any larger `K`.
const COLLAPSED: f64 = 0.3;

/// A warning if `G` has fallen onto the rows that have the few features of a selective regularizer.
pub(super) fn collapsed(summary: &Summary, shared: &Matrix) -> Option<Message> {
    let is_thinned =
        summary.views.iter().any(|view| (1..view.features / 2).contains(&view.features_kept.len()));
    let rows = shared.values().chunks(shared.columns());
    let mut energies =
        Vec::from_iter(rows.map(|row| row.iter().map(|value| value * value).sum::<f64>()));
    energies.sort_by(|a, b| b.total_cmp(a));
    let mut left = 0.9 * energies.iter().sum::<f64>();
    let last = energies.iter().position(|energy| {
        left -= energy;
        left <= 0.0
    })?;
    let share = (last + 1) as f64 / energies.len() as f64;
    (is_thinned && energies.len() >= 30 && share < COLLAPSED).then(|| {
        message!(
            "G has collapsed: 90% of it lies on {} of the {} rows. The regularizer pays least for a few rare \
             features, and G has fallen onto the rows that have them; select with <keep=10%> in place of <reg>",
            last + 1,
            energies.len()
        )
    })
}

/// Half of a normal component lies in an eighth of its rows. Here it lies in a hundredth.
pub(super) fn localized(
    shared: &Matrix,
    components: impl Iterator<Item = usize>,
    rows: &[String],
    has_g_step: bool,
) -> Option<Message> {
    // A step on G can keep each component to a share of the rows on purpose.
    let usual = if has_g_step {
        shared.values().iter().filter(|&&entry| entry != 0.0).count() / shared.columns()
    } else {
        rows.len()
    };
    let (few, mut is_named) = (usual.div_ceil(100), vec![false; rows.len()]);
    let (mut affected, mut holders) = (Vec::new(), Vec::new());
    for component in components.filter(|_| rows.len() >= 30) {
        let Some(found) = holding_half(shared, component - 1, few) else { continue };
        affected.push(component);
        for row in found {
            if !std::mem::replace(&mut is_named[row], true) {
                holders.push(&rows[row]);
            }
        }
    }
    (!affected.is_empty()).then(|| {
        message!(
            "a few rows hold most of G in component {}: {}; check them for outliers, duplicates or \
             rare features",
            in_runs(&affected),
            some_of(&holders)
        )
    })
}

/// Ascending `numbers`, as in "1, 2, 5 to 9".
fn in_runs(numbers: &[usize]) -> String {
    let words = |run: &[usize]| match run {
        [first, _, .., last] => format!("{first} to {last}"),
        _ => Vec::from_iter(run.iter().map(usize::to_string)).join(", "),
    };
    Vec::from_iter(numbers.chunk_by(|left, right| left + 1 == *right).map(words)).join(", ")
}

/// The rows that hold over half of this column's squares, largest first, if a `few` do.
fn holding_half(shared: &Matrix, column: usize, few: usize) -> Option<Vec<usize>> {
    let values = shared.values().iter().skip(column).step_by(shared.columns());
    let mut squares = Vec::from_iter(values.map(|value| value * value).enumerate());
    let mut left = 0.5 * squares.iter().map(|(_, square)| square).sum::<f64>();
    let order = |a: &(usize, f64), b: &(usize, f64)| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0));
    let (largest, ..) = squares.select_nth_unstable_by(few, order);
    largest.sort_by(order);
    let last = largest.iter().position(|(_, square)| {
        left -= square;
        left < 0.0
    })?;
    Some(largest[..=last].iter().map(|&(row, _)| row).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn three_or_more_components_in_a_row_are_named_by_their_ends() {
        assert_eq!(
            super::in_runs(&[1, 2, 4, 6, 7, 8, 10, 11, 12, 13]),
            "1, 2, 4, 6 to 8, 10 to 13"
        );
    }
}
