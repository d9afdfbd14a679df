//! The solvers' blocks and views, to NumPy and SciPy and back.

use maxvar::{Block, Iterate, View};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

use crate::arrays::{Array, Numbers};
use crate::errors::invalid;

/// The most entries of a centred sparse view, which Python gets as a dense one.
const MOST_ENTRIES: usize = 250_000_000;

/// `G`, and each view's weights.
pub(crate) type GivenIterate<'py> = (PyReadonlyArray2<'py, f64>, Vec<PyReadonlyArray2<'py, f64>>);

pub(crate) fn to_array<'py>(py: Python<'py>, block: &Block) -> PyResult<Array<'py>> {
    PyArray1::from_slice(py, block.as_slice()).reshape([block.rows(), block.columns()])
}

pub(crate) fn to_arrays<'py>(py: Python<'py>, blocks: &[Block]) -> PyResult<Vec<Array<'py>>> {
    blocks.iter().map(|block| to_array(py, block)).collect()
}

pub(crate) fn to_block(array: &PyReadonlyArray2<'_, f64>) -> Block {
    let array = array.as_array();
    Block::from_fn(array.nrows(), array.ncols(), |row, column| array[[row, column]])
}

pub(crate) fn to_iterate((shared, weights): &GivenIterate<'_>) -> Iterate {
    Iterate { shared: to_block(shared), weights: weights.iter().map(to_block).collect() }
}

pub(crate) fn to_view(numbers: &Numbers<'_>) -> PyResult<View> {
    let matrix = numbers.to_matrix("a view")?;
    let view = match matrix.as_shared() {
        Some(sparse) => View::sharing(sparse.clone()),
        None => Block::from_vec(matrix.rows(), matrix.columns(), matrix.into_values())
            .and_then(View::dense),
    };
    view.map_err(invalid)
}

/// A NumPy array, or SciPy's compressed rows.
pub(crate) fn from_view<'py>(py: Python<'py>, view: &View) -> PyResult<Bound<'py, PyAny>> {
    let shape = (view.rows(), view.columns());
    let Some(matrix) = view.to_sparse() else {
        if view.shape().nonzeros.is_some() && shape.0 * shape.1 > MOST_ENTRIES {
            return Err(PyMemoryError::new_err(
                "a centred sparse view is too large to be made dense; set center = false",
            ));
        }
        return Ok(to_array(py, &view.to_dense())?.into_any());
    };
    let (starts, indices, values) = matrix.into_raw_storage();
    let arrays = (
        PyArray1::from_vec(py, values),
        PyArray1::from_vec(py, indices),
        PyArray1::from_vec(py, starts),
    );
    py.import("scipy.sparse")?.call_method1("csr_array", (arrays, shape))
}

pub(crate) fn from_views<'py>(py: Python<'py>, views: &[View]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    views.iter().map(|view| from_view(py, view)).collect()
}
