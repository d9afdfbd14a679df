//! A matrix as a file holds it, dense or sparse.

use std::sync::Arc;

use sprs::CsMatI;

/// A sparse matrix, compressed by rows.
pub type Sparse = CsMatI<f64, u32, usize>;

/// Numbers in rows and columns. NaN stands for a missing cell.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix(Storage);

#[derive(Debug, Clone, PartialEq)]
enum Storage {
    Dense {
        rows: usize,
        columns: usize,
        values: Vec<f64>,
    },
    /// Shared with whoever solves on it.
    Sparse(Arc<Sparse>),
}

impl From<Sparse> for Matrix {
    fn from(matrix: Sparse) -> Self {
        Self(Storage::Sparse(Arc::new(matrix.into_csr())))
    }
}

impl Matrix {
    /// The dense matrix of `entry(row, column)`, called row by row.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> f64,
    ) -> Self {
        let mut values = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            values.extend((0..columns).map(|column| entry(row, column)));
        }
        Self::dense(rows, columns, values)
    }

    /// The dense matrix of `values`, given row by row.
    ///
    /// # Panics
    ///
    /// If there are not `rows * columns` of them.
    pub fn dense(rows: usize, columns: usize, values: Vec<f64>) -> Self {
        assert_eq!(rows * columns, values.len());
        Self(Storage::Dense { rows, columns, values })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        match &self.0 {
            Storage::Dense { rows, .. } => *rows,
            Storage::Sparse(matrix) => matrix.rows(),
        }
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        match &self.0 {
            Storage::Dense { columns, .. } => *columns,
            Storage::Sparse(matrix) => matrix.cols(),
        }
    }

    /// The stored entries, row by row: all of them if the matrix is dense.
    pub fn values(&self) -> &[f64] {
        match &self.0 {
            Storage::Dense { values, .. } => values,
            Storage::Sparse(matrix) => matrix.data(),
        }
    }

    /// [`Self::values`], in the same memory if the matrix is dense.
    pub fn into_values(self) -> Vec<f64> {
        match self.0 {
            Storage::Dense { values, .. } => values,
            Storage::Sparse(matrix) => matrix.data().into(),
        }
    }

    /// The matrix, if it is sparse.
    pub fn as_sparse(&self) -> Option<&Sparse> {
        self.as_shared().map(|matrix| &**matrix)
    }

    /// [`Self::as_sparse`], for a caller that keeps it without a copy.
    pub fn as_shared(&self) -> Option<&Arc<Sparse>> {
        match &self.0 {
            Storage::Dense { .. } => None,
            Storage::Sparse(matrix) => Some(matrix),
        }
    }

    /// The stored `(column, value)` pairs of one row.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let (range, indices) = match &self.0 {
            Storage::Dense { columns, .. } => (row * columns..(row + 1) * columns, None),
            Storage::Sparse(matrix) => {
                let range = matrix.indptr().outer_inds_sz(row);
                (range.clone(), Some(&matrix.indices()[range]))
            }
        };
        let pairs = self.values()[range].iter().enumerate();
        pairs.map(move |(at, &value)| (indices.map_or(at, |indices| indices[at] as usize), value))
    }

    /// Replaces each stored entry by `change(column, value)`.
    pub fn update(&mut self, change: impl Fn(usize, f64) -> f64) {
        match &mut self.0 {
            Storage::Dense { columns, values, .. } => {
                let cells = values.iter_mut().zip((0..*columns).cycle());
                cells.for_each(|(value, column)| *value = change(column, *value));
            }
            Storage::Sparse(matrix) => {
                for mut row in Arc::make_mut(matrix).outer_iterator_mut() {
                    row.iter_mut().for_each(|(column, value)| *value = change(column, *value));
                }
            }
        }
    }

    /// Calls `change(the row's stored entries)` on each row.
    pub fn update_rows(&mut self, change: impl Fn(&mut [f64])) {
        match &mut self.0 {
            Storage::Dense { columns, values, .. } => {
                values.chunks_exact_mut((*columns).max(1)).for_each(change);
            }
            Storage::Sparse(matrix) => {
                let starts = matrix.proper_indptr().into_owned();
                let values = Arc::make_mut(matrix).data_mut();
                starts.windows(2).for_each(|ends| change(&mut values[ends[0]..ends[1]]));
            }
        }
    }

    /// The same entries, with rows for columns.
    #[must_use]
    pub fn transposed(self) -> Self {
        match self.0 {
            Storage::Dense { rows, columns, values } => {
                Self::from_fn(columns, rows, |row, column| values[column * columns + row])
            }
            Storage::Sparse(matrix) => Arc::unwrap_or_clone(matrix).transpose_into().into(),
        }
    }

    /// These rows, in this order. `None` gives a row of zeros.
    #[must_use]
    pub fn pick_rows(&self, rows: &[Option<usize>]) -> Self {
        let columns = self.columns();
        let Some(matrix) = self.as_sparse() else {
            let mut values = vec![0.0; rows.len() * columns];
            for (out, row) in values.chunks_exact_mut(columns.max(1)).zip(rows) {
                if let Some(row) = row {
                    out.copy_from_slice(&self.values()[row * columns..][..columns]);
                }
            }
            return Self::dense(rows.len(), columns, values);
        };
        let entries =
            |row: &Option<usize>| row.map_or(0..0, |row| matrix.indptr().outer_inds_sz(row));
        let count = rows.iter().map(|row| entries(row).len()).sum();
        let (mut indices, mut values) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut starts = vec![0];
        for row in rows {
            indices.extend_from_slice(&matrix.indices()[entries(row)]);
            values.extend_from_slice(&matrix.data()[entries(row)]);
            starts.push(indices.len());
        }
        Sparse::new((rows.len(), columns), starts, indices, values).into()
    }

    /// These columns, in this order. `None` gives a column of zeros.
    #[must_use]
    pub fn pick_columns(self, columns: &[Option<usize>]) -> Self {
        if self.as_sparse().is_some() {
            return self.transposed().pick_rows(columns).transposed();
        }
        let (values, width) = (self.values(), self.columns());
        Self::from_fn(self.rows(), columns.len(), |row, at| {
            columns[at].map_or(0.0, |at| values[row * width + at])
        })
    }
}
