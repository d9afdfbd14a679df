//! A mean and its spread over trials.

use maxvar_plot::Spot;
use maxvar_text::quantile;

use crate::number::mean;
use crate::rows::{Row, value_at};

/// Points on an averaged curve, at most.
const MAX_POINTS: usize = 400;

/// The mean of `values`, with their 10th and 90th percentiles.
pub(super) fn spot(x: f64, mut values: Vec<f64>) -> Option<Spot> {
    values.sort_by(f64::total_cmp);
    let y = mean(&values)?;
    Some(Spot { x, y, low: quantile(&values, 0.1), high: quantile(&values, 0.9) })
}

/// The mean of a row's curves, or the whole curve of one `trial`.
pub(super) fn curve(row: &Row<'_>, trial: Option<usize>) -> Vec<Spot> {
    let Some(trial) = trial else {
        return average(&row.curves().map(|(_, curve)| curve).collect::<Vec<_>>());
    };
    let chosen = row.curves().filter(|&(number, _)| number == trial);
    chosen.flat_map(|(_, curve)| curve).map(|&(x, y)| Spot::at(x, y)).collect()
}

/// Begins where every curve has begun. A curve that has ended keeps its last value.
fn average(curves: &[&[(f64, f64)]]) -> Vec<Spot> {
    let begins = curves.iter().map(|curve| curve[0].0).fold(f64::MIN, f64::max);
    let mut grid: Vec<f64> =
        curves.iter().copied().flatten().map(|point| point.0).filter(|&x| x >= begins).collect();
    grid.sort_by(f64::total_cmp);
    grid.dedup();
    let kept = grid.len().min(MAX_POINTS);
    let nth = |at: usize| {
        let x = grid[at * (grid.len() - 1) / (kept - 1).max(1)];
        spot(x, curves.iter().map(|curve| value_at(curve, x)).collect())
    };
    (0..kept).filter_map(nth).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_sampled_at_different_points_averages_to_itself() {
        let curves = [&[(0.0, 8.0), (4.0, 0.0)][..], &[(0.0, 8.0), (1.0, 6.0), (4.0, 0.0)]];
        assert_eq!(average(&curves)[1], Spot { x: 1.0, y: 6.0, low: 6.0, high: 6.0 });
    }

    #[test]
    fn a_curve_that_ends_early_keeps_its_last_value() {
        let spots = average(&[&[(0.0, 8.0), (1.0, 4.0)], &[(1.0, 14.0), (3.0, 2.0)]]);
        assert_eq!(
            spots,
            [
                Spot { x: 1.0, y: 9.0, low: 5.0, high: 13.0 },
                Spot { x: 3.0, y: 3.0, low: 2.2, high: 3.8 }
            ]
        );
    }
}
