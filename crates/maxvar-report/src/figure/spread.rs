//! A mean and its spread over trials.

use crate::rows::Row;

/// Points on an averaged curve, at most.
const MAX_POINTS: usize = 400;

/// A mean, with the 10th and 90th percentiles of the trials.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Spot {
    pub x: f64,
    pub y: f64,
    pub low: f64,
    pub high: f64,
}

impl Spot {
    pub(super) fn new(x: f64, mut values: Vec<f64>) -> Option<Self> {
        values.sort_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        let percentile = |share: f64| {
            let at = share * last as f64;
            values[at as usize] + at.fract() * (values[at.ceil() as usize] - values[at as usize])
        };
        Some(Self {
            x,
            y: values.iter().sum::<f64>() / values.len() as f64,
            low: percentile(0.1),
            high: percentile(0.9),
        })
    }
}

/// The mean of a row's curves.
pub(super) fn mean_curve(row: &Row<'_>) -> Vec<Spot> {
    let curves = row.readings.iter().filter_map(|(_, reading)| Some((*reading)?.series.as_slice()));
    average(&curves.filter(|curve| !curve.is_empty()).collect::<Vec<_>>())
}

/// Begins where every curve has begun. A curve that has ended keeps its last value.
fn average(curves: &[&[(f64, f64)]]) -> Vec<Spot> {
    let begins = curves.iter().map(|curve| curve[0].0).fold(f64::MIN, f64::max);
    let mut grid: Vec<f64> =
        curves.iter().copied().flatten().map(|point| point.0).filter(|&x| x >= begins).collect();
    grid.sort_by(f64::total_cmp);
    grid.dedup();
    let kept = grid.len().min(MAX_POINTS);
    let spot = |at: usize| {
        let x = grid[at * (grid.len() - 1) / (kept - 1).max(1)];
        Spot::new(x, curves.iter().map(|curve| value_at(curve, x)).collect())
    };
    (0..kept).filter_map(spot).collect()
}

/// Straight between the points, since trials keep different ones.
fn value_at(curve: &[(f64, f64)], x: f64) -> f64 {
    let next = curve.partition_point(|point| point.0 <= x).max(1);
    let (x0, y0) = curve[next - 1];
    curve.get(next).map_or(y0, |(x1, y1)| y0 + (y1 - y0) * (x - x0) / (x1 - x0))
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
