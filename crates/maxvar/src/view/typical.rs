//! How long a view's columns would be without their far values, such as a 9999999 for "unknown".
//!
//! One such row makes all the columns nearly parallel, and so do large means. The columns' lengths
//! then say nothing of the directions that hold the data.

use super::{Storage, View};

/// The most cells of a column that are looked at, unless they hardly vary.
const SAMPLE: usize = 32;

/// Fewer cells that vary say little of their column.
const FEW: usize = 8;

/// A column's cells that differ from its usual value.
#[derive(Clone, Copy, Default)]
struct Spread {
    /// Their median distance from it.
    distance: f64,
    count: usize,
}

impl View {
    /// For each column, its [energy](Self::column_energies) if every cell that differs from the
    /// column's usual value did so by the median distance. It is never above the real energy.
    pub(crate) fn typical_energies(&self) -> &[f64] {
        self.typical.get_or_init(|| {
            let spreads = self.spreads();
            let mut distances = Vec::from_iter(spreads.iter().map(|spread| spread.distance));
            distances.retain(|&distance| distance > 0.0);
            let of_view = median(&mut distances);
            let typical = |(Spread { distance, count }, energy): (Spread, f64)| {
                let distance = if count < FEW { distance.max(of_view) } else { distance };
                // A constant column hides nothing.
                if count == 0 { energy } else { energy.min(count as f64 * distance * distance) }
            };
            spreads.into_iter().zip(self.column_energies()).map(typical).collect()
        })
    }

    /// The median of the columns' typical energies that are not zero.
    #[doc(hidden)]
    pub fn usual_energy(&self) -> f64 {
        let mut energies = self.typical_energies().to_vec();
        energies.retain(|&energy| energy > 0.0);
        median(&mut energies)
    }

    /// The view with these typical energies, for one whose cells no longer show them.
    pub(crate) fn with_typical_energies(self, typical: &[f64]) -> Self {
        let each = self.column_energies().into_iter().zip(typical);
        let typical = Vec::from_iter(each.map(|(energy, typical)| energy.min(*typical)));
        Self { typical: typical.into(), ..self }
    }

    /// The most that a column's energy exceeds its typical one, as a factor, with `ridge` added to both.
    pub(crate) fn swamping(&self, ridge: f64) -> f64 {
        let each = self.column_energies().into_iter().zip(self.typical_energies());
        each.map(|(energy, typical)| (energy + ridge) / (typical + ridge)).fold(1.0, f64::max)
    }

    /// The largest energy of a column over the smallest that is not zero, with `ridge` added to both.
    pub(crate) fn unevenness(&self, ridge: f64) -> f64 {
        let energies = self.column_energies();
        let used = || energies.iter().filter(|&&energy| energy > 0.0).map(|energy| energy + ridge);
        (used().fold(0.0, f64::max) / used().fold(f64::INFINITY, f64::min)).max(1.0)
    }

    fn spreads(&self) -> Vec<Spread> {
        let rows = Vec::from_iter((0..self.rows()).filter(|&row| self.has_row(row)));
        let mut scratch = Vec::new();
        let spread = |column: usize| match &self.storage {
            Storage::Dense(matrix) => {
                Spread::new(rows.len(), |at| matrix.row(rows[at])[column], true, &mut scratch)
            }
            Storage::Sparse { by_columns, .. } => {
                let starts = by_columns.starts();
                let cells = &by_columns.values()[starts[column]..starts[column + 1]];
                Spread::new(cells.len(), |at| cells[at], cells.len() == rows.len(), &mut scratch)
            }
        };
        (0..self.columns()).map(spread).collect()
    }
}

impl Spread {
    /// That of `count` cells. Their usual value is their median if the column `is_full`, and else 0.
    fn new(
        count: usize,
        cell: impl Fn(usize) -> f64,
        is_full: bool,
        scratch: &mut Vec<f64>,
    ) -> Self {
        let mut among = |looked_at: usize| {
            scratch.clear();
            scratch.extend((0..looked_at).map(|at| cell(place(at, looked_at, count))));
            let usual = if is_full { median(scratch) } else { 0.0 };
            scratch.retain_mut(|value| {
                *value = (*value - usual).abs();
                *value > 0.0
            });
            scratch.len()
        };
        let mut looked_at = count.min(SAMPLE);
        while among(looked_at) < FEW && looked_at < count {
            looked_at = count.min(8 * looked_at);
        }
        Self { count: scratch.len() * count / looked_at.max(1), distance: median(scratch) }
    }
}

/// A place in stretch `at` of `count` places that are cut into `stretches`. It moves about within
/// them, so that far values at regular intervals are not all that is seen.
fn place(at: usize, stretches: usize, count: usize) -> usize {
    let (first, end) = (at * count / stretches, (at + 1) * count / stretches);
    first + ((at as f64 * 0.618_034).fract() * (end - first) as f64) as usize
}

/// The lower median, or 0 of no values.
fn median(values: &mut [f64]) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    *values.select_nth_unstable_by((values.len() - 1) / 2, f64::total_cmp).1
}
