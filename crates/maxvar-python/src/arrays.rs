//! Numbers between NumPy's arrays and ours. They are always copied, so neither side sees the
//! other change them.

use maxvar_io::{Matrix, Sparse};
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub(crate) type Array<'py> = Bound<'py, PyArray2<f64>>;

/// What `Table.numbers` returns.
#[derive(FromPyObject)]
pub(crate) enum Numbers<'py> {
    Double(PyReadonlyArray2<'py, f64>),
    Single(PyReadonlyArray2<'py, f32>),
    Narrow(Compressed<'py, i32>),
    Wide(Compressed<'py, i64>),
}

/// SciPy's compressed rows or columns, in contiguous arrays.
#[derive(FromPyObject)]
pub(crate) struct Compressed<'py, Index: Element> {
    starts: PyReadonlyArray1<'py, Index>,
    indices: PyReadonlyArray1<'py, Index>,
    values: PyReadonlyArray1<'py, f64>,
    /// The length of one of those rows or columns.
    length: usize,
    by_columns: bool,
}

impl Numbers<'_> {
    /// The copy of these, which are the view `name`.
    pub(crate) fn to_matrix(&self, name: &str) -> PyResult<Matrix> {
        let matrix = match self {
            Self::Double(array) => Some(dense(array)),
            Self::Single(array) => Some(dense(array)),
            Self::Narrow(compressed) => compressed.to_matrix(),
            Self::Wide(compressed) => compressed.to_matrix(),
        };
        matrix.ok_or_else(|| {
            PyValueError::new_err(format!(
                "{name}: its indices do not fit its shape; its check_format() tells more"
            ))
        })
    }
}

fn dense<T: Element + Copy + Into<f64>>(array: &PyReadonlyArray2<'_, T>) -> Matrix {
    let array = array.as_array();
    Matrix::from_fn(array.nrows(), array.ncols(), |row, column| array[[row, column]].into())
}

impl<Index: Element + Copy + TryInto<usize>> Compressed<'_, Index> {
    /// Sorts the indices, and sums the entries that repeat. `None` if an index is out of range.
    fn to_matrix(&self) -> Option<Matrix> {
        let given_starts = self.starts.as_slice().ok()?;
        let given_indices = self.indices.as_slice().ok()?;
        let given_values = self.values.as_slice().ok()?;
        let mut starts = vec![0];
        let mut indices: Vec<u32> = Vec::with_capacity(given_values.len());
        let mut values = Vec::with_capacity(given_values.len());
        for ends in given_starts.windows(2) {
            let range = ends[0].try_into().ok()?..ends[1].try_into().ok()?;
            let first = indices.len();
            for &index in given_indices.get(range.clone())? {
                let index = index.try_into().ok().filter(|&index| index < self.length)?;
                indices.push(index.try_into().ok()?);
            }
            values.extend_from_slice(given_values.get(range)?);
            if !indices[first..].is_sorted_by(|left, right| left < right) {
                tidy_from(first, &mut indices, &mut values);
            }
            starts.push(indices.len());
        }
        let shape = (starts.len() - 1, self.length);
        let matrix = Matrix::from(Sparse::try_new(shape, starts, indices, values).ok()?);
        Some(if self.by_columns { matrix.transposed() } else { matrix })
    }
}

/// Sorts the entries from `first` on, and sums those with the same index.
fn tidy_from(first: usize, indices: &mut Vec<u32>, values: &mut Vec<f64>) {
    let mut entries: Vec<(u32, f64)> = indices.drain(first..).zip(values.drain(first..)).collect();
    entries.sort_by_key(|&(index, _)| index);
    for repeats in entries.chunk_by(|(left, _), (right, _)| left == right) {
        let (index, _) = repeats[0];
        indices.push(index);
        values.push(repeats.iter().map(|(_, value)| value).sum());
    }
}

/// The copy of a dense `matrix`.
pub(crate) fn to_array<'py>(py: Python<'py>, matrix: &Matrix) -> PyResult<Array<'py>> {
    PyArray1::from_slice(py, matrix.values()).reshape([matrix.rows(), matrix.columns()])
}

pub(crate) fn to_arrays<'py>(py: Python<'py>, each: &[Matrix]) -> PyResult<Vec<Array<'py>>> {
    each.iter().map(|matrix| to_array(py, matrix)).collect()
}
