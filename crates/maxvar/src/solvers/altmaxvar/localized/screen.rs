//! The gradient `X' residual`, for the features that it may move.
//!
//! The triangle inequality bounds each feature's gradient at one multiplication an entry, where the
//! gradient itself takes `K`. Most bounds are too small to bring a feature into use.

use crate::RowRegularizer;
use crate::kernels::{Csr, SparseRows, is_zero};
use crate::regularizers::absolute_sum;

/// An entry of `X`, with the place of its row among those of the residual.
struct Entry {
    place: u32,
    feature: u32,
    value: f64,
}

pub(super) struct Screen {
    /// Those in the residual's rows, copied together since they lie far apart in the view.
    entries: Vec<Entry>,
    /// The absolute sum of each of those rows.
    sizes: Vec<f64>,
    /// For each feature, a bound on the absolute sum of its gradient.
    bounds: Vec<f64>,
    /// The bound up to which an unused feature stays unused.
    harmless: f64,
}

impl Screen {
    pub(super) fn new(
        features: usize,
        regularizer: &dyn RowRegularizer,
        width: usize,
        step: f64,
    ) -> Self {
        let harmless = dead_zone(regularizer, width, step) / step;
        Self { entries: Vec::new(), sizes: Vec::new(), bounds: vec![0.0; features], harmless }
    }

    /// Call it when the residual's rows change places. Rows that are only added need no notice.
    pub(super) fn forget(&mut self) {
        self.entries.clear();
        self.sizes.clear();
    }

    /// Adds `factor` times the gradient to the rows that `out` has, and to any that it may bring in.
    pub(super) fn add_gradient(
        &mut self,
        factor: f64,
        view: &Csr,
        residual: &SparseRows,
        out: &mut SparseRows,
    ) {
        for (place, (row, _)) in (0..).zip(residual.iter()).skip(self.sizes.len()) {
            let entry = |(feature, value)| Entry { place, feature: feature as u32, value };
            self.entries.extend(view.row(row).map(entry));
        }
        self.sizes.clear();
        self.sizes.extend(residual.iter().map(|(_, row)| absolute_sum(row)));

        self.bounds.fill(0.0);
        for &Entry { place, feature, value } in &self.entries {
            self.bounds[feature as usize] += value.abs() * self.sizes[place as usize];
        }
        out.iter().for_each(|(feature, _)| self.bounds[feature] = f64::INFINITY);
        for &Entry { place, feature, value } in &self.entries {
            if self.bounds[feature as usize] > self.harmless {
                out.add_row(feature as usize, factor * value, residual.stored(place as usize));
            }
        }
    }
}

/// An absolute sum up to which the prox sends every row to zero. Under a convex regularizer such
/// rows form a convex set, so it is enough to try the axes.
fn dead_zone(regularizer: &dyn RowRegularizer, width: usize, step: f64) -> f64 {
    let mut row = vec![0.0; width];
    let mut vanishes = |axis: usize, value: f64| {
        row.fill(0.0);
        row[axis] = value;
        regularizer.prox(&mut row, step);
        is_zero(&row)
    };
    let (mut low, mut high, mut found) = (1e-100_f64, 1e100_f64, 0.0);
    for _ in (0..20).filter(|_| regularizer.is_convex()) {
        let middle = (low * high).sqrt();
        if (0..width).all(|axis| vanishes(axis, middle) && vanishes(axis, -middle)) {
            (low, found) = (middle, middle);
        } else {
            high = middle;
        }
    }
    found
}
