//! What is taken off a sparse view inside each product, so that the view stays sparse.

use crate::kernels::{Csr, dot};

/// A sum of outer products. The first centres the view: 1 for each row that it has, times the
/// columns' means. Any others are [deflations](super::View::deflated), by orthonormal vectors.
#[derive(Debug, Clone)]
pub(super) struct Offset {
    /// The terms' factors for the rows, one term after another.
    pub by_row: Vec<f64>,
    /// The same for the columns.
    pub by_column: Vec<f64>,
    pub terms: usize,
    /// How many of the last terms are [reflections](super::View::reflected), which change no length.
    pub reflections: usize,
}

impl Offset {
    pub(super) fn at(&self, row: usize, column: usize) -> f64 {
        let each = self.each(&self.by_row).zip(self.each(&self.by_column));
        each.map(|(by_row, by_column)| by_row[row] * by_column[column]).sum()
    }

    pub(super) fn pick_rows(&self, rows: &[usize]) -> Self {
        Self { by_row: self.pick(&self.by_row, rows), ..self.clone() }
    }

    pub(super) fn pick_columns(&self, columns: &[usize]) -> Self {
        Self { by_column: self.pick(&self.by_column, columns), ..self.clone() }
    }

    pub(super) fn scale_rows(&self, factors: &[f64]) -> Self {
        Self { by_row: scaled(&self.by_row, factors), ..self.clone() }
    }

    pub(super) fn scale_columns(&self, factors: &[f64]) -> Self {
        Self { by_column: scaled(&self.by_column, factors), ..self.clone() }
    }

    /// The squared norm of each column, without the cancellation of `|x|² - L mean²`.
    pub(super) fn energies(&self, by_columns: &Csr) -> Vec<f64> {
        let rows: f64 = self.by_row[..by_columns.columns()].iter().sum();
        let energy = |(column, mean): (usize, &f64)| {
            let (stored, squares) =
                by_columns.row(column).fold((0.0, 0.0), |(count, sum), (_, value)| {
                    (count + 1.0, sum + (value - mean).powi(2))
                });
            let deflations = self.each(&self.by_column).take(self.terms - self.reflections).skip(1);
            let removed = deflations.map(|along| along[column].powi(2));
            (squares + (rows - stored) * mean * mean - removed.sum::<f64>()).max(0.0)
        };
        self.by_column[..by_columns.rows()].iter().enumerate().map(energy).collect()
    }

    /// The same with a weight for each row: that of the offset alone, corrected at the stored cells.
    pub(super) fn weighted_energies(&self, by_columns: &Csr, weights: &[f64]) -> Vec<f64> {
        let stored = |column: usize| {
            let excess =
                |(row, x): (usize, f64)| weights[row] * x * (x - 2.0 * self.at(row, column));
            by_columns.row(column).map(excess).sum()
        };
        let mut sums: Vec<f64> = (0..by_columns.rows()).map(stored).collect();
        let terms = || self.each(&self.by_row).zip(self.each(&self.by_column));
        for (rows, columns) in terms() {
            let weighted = scaled(rows, weights);
            for (other_rows, other_columns) in terms() {
                let overlap = dot(&weighted, other_rows);
                for (sum, (one, other)) in sums.iter_mut().zip(columns.iter().zip(other_columns)) {
                    *sum += overlap * one * other;
                }
            }
        }
        sums.into_iter().map(|sum| sum.max(0.0)).collect()
    }

    fn each<'a>(&self, factors: &'a [f64]) -> impl Iterator<Item = &'a [f64]> + use<'a> {
        factors.chunks((factors.len() / self.terms).max(1))
    }

    fn pick(&self, factors: &[f64], places: &[usize]) -> Vec<f64> {
        self.each(factors).flat_map(|term| places.iter().map(|&at| term[at])).collect()
    }
}

fn scaled(terms: &[f64], factors: &[f64]) -> Vec<f64> {
    terms.iter().zip(factors.iter().cycle()).map(|(value, factor)| value * factor).collect()
}
