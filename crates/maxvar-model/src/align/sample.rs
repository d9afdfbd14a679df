//! One view's rows, some of which it may lack.

use maxvar::{Block, Shape};
use maxvar_io::{Matrix, Sparse};

use crate::common::{Result, message};

/// The largest value whose fourth power the solvers can still form.
const LARGEST: f64 = 1e60;

/// A row for every entity: of zeros where the view lacks it. NaN stands for the column's mean.
#[derive(Debug, Clone)]
pub(crate) struct Sample {
    pub matrix: Matrix,
    pub present: Vec<bool>,
}

impl Sample {
    /// These rows of `matrix`. `None` is an entity that it lacks.
    pub(crate) fn new(matrix: Matrix, rows: &[Option<usize>]) -> Self {
        let is_whole = rows.iter().copied().eq((0..matrix.rows()).map(Some));
        Self {
            matrix: if is_whole { matrix } else { matrix.pick_rows(rows) },
            present: rows.iter().map(Option::is_some).collect(),
        }
    }

    pub(crate) fn pick(&self, rows: &[usize]) -> Self {
        let rows: Vec<_> = rows.iter().map(|&row| self.present[row].then_some(row)).collect();
        Self {
            matrix: self.matrix.pick_rows(&rows),
            present: rows.iter().map(Option::is_some).collect(),
        }
    }

    /// A sparse copy, if it is dense, large, and nearly all zeros.
    pub(crate) fn thinned(&self) -> Option<Self> {
        let (matrix, cells) = (&self.matrix, self.matrix.values());
        if matrix.as_sparse().is_some()
            || cells.len() < 100_000
            || cells.iter().filter(|&&value| value != 0.0).nth(cells.len() / 10).is_some()
        {
            return None;
        }
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for row in 0..matrix.rows() {
            for (column, value) in matrix.row(row).filter(|&(_, value)| value != 0.0) {
                indices.push(column as u32);
                values.push(value);
            }
            starts.push(indices.len());
        }
        let sparse = Sparse::new((matrix.rows(), matrix.columns()), starts, indices, values);
        Some(Self { matrix: sparse.into(), present: self.present.clone() })
    }

    /// The rows that it has.
    pub(crate) fn rows(&self) -> Vec<usize> {
        (0..self.present.len()).filter(|&row| self.present[row]).collect()
    }

    /// The cells of `row` that are filled with their column's mean.
    pub(crate) fn gaps(&self, row: usize) -> usize {
        self.matrix.row(row).filter(|(_, value)| value.is_nan()).count()
    }

    pub(crate) fn shape(&self) -> Shape {
        let nonzeros = self.matrix.as_sparse().map(|matrix| matrix.nnz());
        Shape { rows: self.matrix.rows(), columns: self.matrix.columns(), nonzeros }
    }
}

/// The row, the column and the value of the first cell that `is_it`.
pub(crate) fn find_cell(
    matrix: &Matrix,
    is_it: impl Fn(f64) -> bool,
) -> Option<(usize, usize, f64)> {
    matrix.values().iter().find(|&&value| is_it(value))?;
    (0..matrix.rows()).find_map(|row| {
        let (column, value) = matrix.row(row).find(|&(_, value)| is_it(value))?;
        Some((row, column, value))
    })
}

/// Passes when no cell is too large, or missing where that is not allowed.
pub(crate) fn require_usable(matrix: &Matrix, allow_missing: bool) -> Result<()> {
    let is_bad = |value: f64| value.abs() > LARGEST || (value.is_nan() && !allow_missing);
    let Some((row, column, value)) = find_cell(matrix, is_bad) else { return Ok(()) };
    let fix = if value.is_nan() {
        "fill it in, or pass <missing=mask> or <missing=mean>"
    } else {
        "rescale the view to stay below 1e60"
    };
    let cause = message!(
        "row {}, feature {}<#>: the value is {}; ",
        row + 1,
        column + 1,
        format!("{value:e}")
    );
    Err(cause.then(message!(fix)).into())
}

pub(crate) fn to_matrix(block: &Block) -> Matrix {
    let columns = block.columns();
    // Adding zero turns -0 into 0.
    Matrix::from_fn(block.rows(), columns, |row, column| {
        block.as_slice()[row * columns + column] + 0.0
    })
}

/// [`to_matrix`], in the same memory.
pub(crate) fn into_matrix(block: Block) -> Matrix {
    let (rows, columns, mut values) = (block.rows(), block.columns(), block.into_vec());
    values.iter_mut().for_each(|value| *value += 0.0);
    Matrix::dense(rows, columns, values)
}

pub(crate) fn to_block(matrix: &Matrix) -> Block {
    let columns = matrix.columns();
    Block::from_fn(matrix.rows(), columns, |row, column| matrix.values()[row * columns + column])
}
