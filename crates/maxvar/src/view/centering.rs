//! Masking a view's rows, centring its columns and taking covariates out of them. A sparse view stays sparse.

use faer::Accum;

use super::offset::Offset;
use super::{Storage, View};
use crate::error::require_count;
use crate::kernels::{Csr, multiply};
use crate::{Block, Result};

/// A column with less than this share of its squared length left after deflation is round-off.
const EXPLAINED: f64 = 1e-12;

impl View {
    /// The view without the entities that are not `present`. Their rows read as zeros, and are no
    /// part of the view's misfit in a [`crate::Problem`]. Mask first and centre after.
    pub fn masked(mut self, present: &[bool]) -> Result<Self> {
        require_count("mask entries for the rows", present.len(), self.rows())?;
        if !present.contains(&false) {
            return Ok(self);
        }
        match &mut self.storage {
            Storage::Dense(matrix) => {
                let rows = matrix.iter_rows_mut().zip(present);
                rows.filter(|(_, present)| !**present).for_each(|(row, _)| row.fill(0.0));
            }
            Storage::Sparse { by_rows, by_columns, offset } => {
                *by_columns =
                    rewritten(by_columns, |_, entries| entries.retain(|(row, _)| present[*row]));
                *by_rows = by_columns.transpose();
                let factors: Vec<f64> = present.iter().map(|&present| f64::from(present)).collect();
                *offset = offset.as_ref().map(|offset| offset.scale_rows(&factors));
            }
        }
        let present =
            present.iter().enumerate().map(|(row, &present)| present && self.has_row(row));
        let present = Some(present.collect());
        Ok(Self::new(self.storage, present))
    }

    /// The view with each column's mean, over the rows that it has, subtracted from those rows.
    /// A constant column becomes exactly zero.
    #[must_use]
    pub fn centered(mut self) -> Self {
        let rows: Vec<usize> = (0..self.rows()).filter(|&row| self.has_row(row)).collect();
        match &mut self.storage {
            _ if rows.is_empty() => {}
            Storage::Dense(matrix) => center(matrix, &rows),
            Storage::Sparse { by_rows, by_columns, offset } => {
                // Only a column without zeros can have a mean that swamps its spread, and that one
                // can be centred in place.
                let is_full = |entries: usize| entries == rows.len();
                let mean = |column: usize| {
                    let entries = by_columns.row(column);
                    if is_full(entries.len()) {
                        return 0.0;
                    }
                    entries.map(|(_, value)| value).sum::<f64>() / rows.len() as f64
                };
                let means: Vec<f64> = (0..by_columns.rows()).map(mean).collect();
                if (0..by_columns.rows()).any(|column| is_full(by_columns.row(column).len())) {
                    *by_columns = rewritten(by_columns, |_, entries| {
                        if is_full(entries.len()) {
                            center_entries(entries);
                        }
                    });
                    *by_rows = by_columns.transpose();
                }
                let mut indicator = vec![0.0; by_rows.rows()];
                rows.iter().for_each(|&row| indicator[row] = 1.0);
                *offset =
                    Some(Offset { by_row: indicator, by_column: means, terms: 1, reflections: 0 });
            }
        }
        Self::new(self.storage, self.present)
    }

    /// The [centred](Self::centered) view, less its part along the columns of `basis`. Those are
    /// orthonormal, sum to zero, and are zero in masked rows.
    pub fn deflated(self, basis: &Block) -> Result<Self> {
        let centered = self.centered();
        let before = centered.column_energies();
        // A far row is about to be smeared over all the others.
        let typical = centered.typical_energies().to_vec();
        let view = centered.less_along(basis, 1.0)?;
        let is_left = |(after, before): (f64, f64)| before == 0.0 || after > EXPLAINED * before;
        let left: Vec<f64> =
            view.column_energies().into_iter().zip(before).map(is_left).map(f64::from).collect();
        let view = if left.contains(&0.0) { view.scale_columns(&left) } else { view };
        Ok(view.with_typical_energies(&typical))
    }

    /// The [centred](Self::centered) view, with its part along the columns of `basis` turned round.
    /// Those are as for [`Self::deflated`], which must not follow.
    pub fn reflected(self, basis: &Block) -> Result<Self> {
        let mut view = self.centered().less_along(basis, 2.0)?;
        if let Storage::Sparse { offset: Some(offset), .. } = &mut view.storage {
            offset.reflections += basis.columns();
        }
        Ok(view)
    }

    /// A centred view, less `factor` times its part along `basis`.
    fn less_along(self, basis: &Block, factor: f64) -> Result<Self> {
        let mut view = self;
        let along = view.correlate(basis)?;
        match &mut view.storage {
            Storage::Dense(matrix) => {
                let (out, along) = (matrix.as_faer_mut(), along.as_faer().transpose());
                multiply(out, Accum::Add, basis.as_faer(), along, -factor);
            }
            Storage::Sparse { offset: None, .. } => {}
            Storage::Sparse { offset: Some(offset), .. } => {
                for term in 0..basis.columns() {
                    offset.by_row.extend(basis.iter_rows().map(|row| row[term]));
                    offset.by_column.extend(along.iter_rows().map(|row| factor * row[term]));
                    offset.terms += 1;
                }
            }
        }
        Ok(Self::new(view.storage, view.present))
    }

    /// Whether it lacks any entity.
    pub fn is_masked(&self) -> bool {
        self.present.is_some()
    }

    /// The number of entities that it has.
    pub fn present_rows(&self) -> usize {
        (0..self.rows()).filter(|&row| self.has_row(row)).count()
    }

    pub(crate) fn has_row(&self, row: usize) -> bool {
        self.present.as_ref().is_none_or(|present| present[row])
    }
}

/// Taking off the first row before the mean leaves round-off in proportion to the spread, however
/// large the mean.
fn center(matrix: &mut Block, rows: &[usize]) {
    let first = matrix.row(rows[0]).to_vec();
    let mut means = vec![0.0; first.len()];
    for &row in rows {
        let values = matrix.row(row).iter().zip(&first);
        means.iter_mut().zip(values).for_each(|(sum, (value, first))| *sum += value - first);
    }
    means.iter_mut().for_each(|sum| *sum /= rows.len() as f64);
    for &row in rows {
        for (value, (first, mean)) in matrix.row_mut(row).iter_mut().zip(first.iter().zip(&means)) {
            *value = *value - first - mean;
        }
    }
}

/// [`center`], for one column's `(row, value)` pairs.
fn center_entries(entries: &mut [(usize, f64)]) {
    let first = entries[0].1;
    let mean = entries.iter().map(|(_, value)| value - first).sum::<f64>() / entries.len() as f64;
    entries.iter_mut().for_each(|(_, value)| *value = *value - first - mean);
}

/// `matrix` with each row's `(column, value)` pairs as `edit` leaves them.
pub(super) fn rewritten(matrix: &Csr, mut edit: impl FnMut(usize, &mut Vec<(usize, f64)>)) -> Csr {
    let count = matrix.values().len();
    let (mut indices, mut values) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let (mut starts, mut entries) = (vec![0], Vec::new());
    for row in 0..matrix.rows() {
        entries.extend(matrix.row(row));
        edit(row, &mut entries);
        for (column, value) in entries.drain(..) {
            indices.push(column as u32);
            values.push(value);
        }
        starts.push(indices.len());
    }
    Csr::new(matrix.columns(), starts, indices, values)
}
