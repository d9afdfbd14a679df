//! The dense, row-major matrix that the kernels read and write.

use faer::{MatMut, MatRef};
use rand::Rng;
use rand_distr::{Distribution, StandardNormal};

use crate::error::{Error, Result, require_count};
use crate::kernels::{HUGE_PAGE, dot, for_tiles, prefer_huge_pages};

const CACHE_LINE: usize = 64;

/// A dense matrix, stored row by row.
#[derive(Debug)]
pub struct Block {
    rows: usize,
    columns: usize,
    /// Entries begin at `offset`. Unless they were given as a vector, that is on a cache line, so that
    /// a gathered row touches few lines, and a large block fills whole huge pages.
    storage: Vec<f64>,
    offset: usize,
}

impl Block {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let count = rows.saturating_mul(columns);
        let boundary = if count >= HUGE_PAGE / 8 { HUGE_PAGE } else { CACHE_LINE };
        let slack = boundary / size_of::<f64>();
        let mut storage = vec![0.0; count.div_ceil(slack).saturating_add(1).saturating_mul(slack)];
        prefer_huge_pages(&mut storage);
        let offset = storage.as_ptr().align_offset(boundary).min(slack);
        Self { rows, columns, storage, offset }
    }

    /// The matrix of `entry(row, column)`, called row by row.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        let mut block = Self::zeros(rows, columns);
        for (row, values) in block.iter_rows_mut().enumerate() {
            for (column, value) in values.iter_mut().enumerate() {
                *value = entry(row, column);
            }
        }
        block
    }

    /// Copies `entries`, given row by row.
    pub fn from_slice(rows: usize, columns: usize, entries: &[f64]) -> Result<Self> {
        require_count("entries", entries.len(), rows.saturating_mul(columns))?;
        let mut block = Self::zeros(rows, columns);
        block.as_mut_slice().copy_from_slice(entries);
        Ok(block)
    }

    /// Takes `entries`, given row by row, without a copy.
    pub fn from_vec(rows: usize, columns: usize, entries: Vec<f64>) -> Result<Self> {
        require_count("entries", entries.len(), rows.saturating_mul(columns))?;
        Ok(Self { rows, columns, storage: entries, offset: 0 })
    }

    /// All entries, row by row, in the same memory.
    pub fn into_vec(mut self) -> Vec<f64> {
        self.storage.truncate(self.offset + self.rows * self.columns);
        self.storage.drain(..self.offset);
        self.storage
    }

    /// Copies a faer matrix.
    pub fn from_faer(matrix: MatRef<'_, f64>) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)])
    }

    pub(crate) fn normal(rows: usize, columns: usize, rng: &mut impl Rng) -> Self {
        Self::from_fn(rows, columns, |_, _| StandardNormal.sample(rng))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// All entries, row by row.
    pub fn as_slice(&self) -> &[f64] {
        &self.storage[self.offset..][..self.rows * self.columns]
    }

    /// All entries, row by row, to change.
    pub fn as_mut_slice(&mut self) -> &mut [f64] {
        &mut self.storage[self.offset..][..self.rows * self.columns]
    }

    /// The rows, in order.
    pub fn iter_rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.as_slice().chunks_exact(self.columns.max(1))
    }

    /// The rows, in order, to change.
    pub fn iter_rows_mut(&mut self) -> std::slice::ChunksExactMut<'_, f64> {
        let columns = self.columns.max(1);
        self.as_mut_slice().chunks_exact_mut(columns)
    }

    /// The same entries as a faer matrix.
    pub fn as_faer(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(self.as_slice(), self.rows, self.columns)
    }

    /// The same entries as a faer matrix, to change.
    pub fn as_faer_mut(&mut self) -> MatMut<'_, f64> {
        let (rows, columns) = (self.rows, self.columns);
        MatMut::from_row_major_slice_mut(self.as_mut_slice(), rows, columns)
    }

    /// The sum of the squared entries.
    pub fn squared_norm(&self) -> f64 {
        dot(self.as_slice(), self.as_slice())
    }

    /// `self += factor * other`, for blocks of one shape.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        let entries = self.as_mut_slice().iter_mut().zip(other.as_slice());
        entries.for_each(|(sum, term)| *sum += factor * term);
    }

    /// One row, counted from 0.
    pub fn row(&self, row: usize) -> &[f64] {
        &self.as_slice()[row * self.columns..][..self.columns]
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let columns = self.columns;
        &mut self.as_mut_slice()[row * columns..][..columns]
    }

    /// A copy of these rows, in this order.
    pub(crate) fn pick_rows(&self, rows: &[usize]) -> Self {
        let mut picked = Self::zeros(rows.len(), self.columns);
        for (values, &row) in picked.iter_rows_mut().zip(rows) {
            values.copy_from_slice(self.row(row));
        }
        picked
    }

    /// Overwrites these rows with `values`, which hold them one after another.
    pub(crate) fn place_rows(&mut self, rows: &[usize], values: &[f64]) {
        for (&row, values) in rows.iter().zip(values.chunks_exact(self.columns)) {
            self.row_mut(row).copy_from_slice(values);
        }
    }

    /// Becomes these ascending `columns` of `other`, which has as many rows.
    pub(crate) fn take_columns(&mut self, other: &Self, columns: &[usize]) {
        self.reshape(columns.len());
        let runs = Vec::from_iter(columns.chunk_by(|left, right| left + 1 == *right));
        for_tiles(self, |first, tile| {
            let rows = tile.chunks_exact_mut(columns.len()).zip(other.iter_rows().skip(first));
            for (out, row) in rows {
                let mut done = 0;
                for run in &runs {
                    out[done..][..run.len()].copy_from_slice(&row[run[0]..][..run.len()]);
                    done += run.len();
                }
            }
            []
        });
    }

    /// Overwrites the columns from `start` on with those of `other`, which has as many rows.
    pub(crate) fn place_columns(&mut self, start: usize, other: &Self) {
        let width = self.columns;
        let rows = self.as_mut_slice().chunks_exact_mut(width).zip(other.iter_rows());
        rows.for_each(|(out, row)| out[start..][..row.len()].copy_from_slice(row));
    }

    /// Changes the number of columns, in the same memory if they fit. The entries mean nothing after.
    pub(crate) fn reshape(&mut self, columns: usize) {
        if self.offset + self.rows * columns > self.storage.len() {
            *self = Self::zeros(self.rows, columns);
        }
        self.columns = columns;
    }

    /// As many entries as `tile` holds, from row `first` on.
    pub(crate) fn beside(&self, first: usize, tile: &[f64]) -> &[f64] {
        &self.as_slice()[first * self.columns..][..tile.len()]
    }

    /// Adds to `tile` the entries [beside](Self::beside) it.
    pub(crate) fn add_to(&self, first: usize, tile: &mut [f64]) {
        let own = self.beside(first, tile);
        tile.iter_mut().zip(own).for_each(|(sum, term)| *sum += term);
    }

    /// The same, times `factor`.
    pub(crate) fn add_scaled_to(&self, factor: f64, first: usize, tile: &mut [f64]) {
        let own = self.beside(first, tile);
        tile.iter_mut().zip(own).for_each(|(sum, term)| *sum += factor * term);
    }

    pub(crate) fn scale_rows(&mut self, factors: &[f64]) {
        for (row, factor) in self.iter_rows_mut().zip(factors) {
            row.iter_mut().for_each(|value| *value *= factor);
        }
    }

    pub(crate) fn scale_columns(&mut self, factors: &[f64]) {
        for row in self.iter_rows_mut() {
            row.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
        }
    }

    pub(crate) fn column_dots(&self, other: &Self) -> Vec<f64> {
        let mut sums = vec![0.0; self.columns];
        for (left, right) in self.iter_rows().zip(other.iter_rows()) {
            sums.iter_mut().zip(left.iter().zip(right)).for_each(|(sum, (a, b))| *sum += a * b);
        }
        sums
    }

    pub(crate) fn require_shape(
        &self,
        what: &'static str,
        rows: usize,
        columns: usize,
    ) -> Result<()> {
        let (found, expected) = ((self.rows, self.columns), (rows, columns));
        (found == expected).then_some(()).ok_or(Error::Dimensions { what, found, expected })
    }

    pub(crate) fn require_finite(&self) -> Result<()> {
        match self.as_slice().iter().position(|value| !value.is_finite()) {
            None => Ok(()),
            Some(at) => Err(Error::NotFinite {
                row: at / self.columns + 1,
                column: at % self.columns + 1,
                value: self.as_slice()[at],
            }),
        }
    }
}

impl Clone for Block {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.rows, self.columns);
        copy.as_mut_slice().copy_from_slice(self.as_slice());
        copy
    }
}

impl PartialEq for Block {
    fn eq(&self, other: &Self) -> bool {
        (self.rows, self.columns) == (other.rows, other.columns)
            && self.as_slice() == other.as_slice()
    }
}
