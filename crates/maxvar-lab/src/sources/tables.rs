//! Views as tables again, for the stages of a fit that work on rows.

use maxvar::{Block, View};
use maxvar_io::{Matrix, Table};
use maxvar_model::{Context, Method, Views};

use crate::common::error::Failure;

/// `views` times `factor`. Sparse ones stay sparse, and so must be centred again if they were.
pub(crate) fn as_tables(views: &[View], factor: f64) -> Result<Views, Failure> {
    if views.iter().any(View::is_masked) {
        return Err("the rows of these masked views cannot be split; use the source `files`, with `pipeline = \"fit\"`".into());
    }
    let table = |(number, view): (usize, &View)| {
        let mut matrix = view.stored().map(Matrix::from).unwrap_or_else(|| {
            let (dense, width) = (view.to_dense(), view.columns());
            Matrix::from_fn(view.rows(), width, |row, column| {
                dense.as_slice()[row * width + column]
            })
        });
        matrix.update(|_, value| factor * value);
        Table::new(format!("view {number}"), matrix)
    };
    Ok(Method::default().check(Context::default())?.align((1..).zip(views).map(table).collect())?)
}

/// Whether every column sums to zero, but for round-off.
pub(crate) fn are_centered(views: &[View]) -> Result<bool, Failure> {
    for view in views {
        let sums = view.correlate(&Block::from_fn(view.rows(), 1, |_, _| 1.0))?;
        if sums.squared_norm()
            > 1e-18 * view.rows() as f64 * view.column_energies().iter().sum::<f64>()
        {
            return Ok(false);
        }
    }
    Ok(true)
}
