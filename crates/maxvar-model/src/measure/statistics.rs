//! Small statistics of blocks that have a column per component.

use maxvar::faer::linalg::matmul::matmul;
use maxvar::faer::{Accum, MatRef, Par};
use maxvar::{Block, Result, TruncatedSvd, View};

/// A column whose squared length is this far below the block's longest is round-off.
const NEGLIGIBLE: f64 = 1e-20;

/// `left' right`.
pub(crate) fn cross(left: &Block, right: &Block) -> Block {
    product(left.as_faer().transpose(), right.as_faer())
}

/// `left * right`.
pub(crate) fn times(left: &Block, right: &Block) -> Block {
    product(left.as_faer(), right.as_faer())
}

/// On one thread, since folds run side by side, and so that the threads change no digit.
fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Block {
    let mut out = Block::zeros(left.nrows(), right.ncols());
    matmul(out.as_faer_mut(), Accum::Replace, left, right, 1.0, Par::Seq);
    out
}

/// `value` rounded, so that it is easy to type again.
pub(crate) fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

pub(crate) fn transposed(block: &Block) -> Block {
    Block::from_faer(block.as_faer().transpose())
}

pub(crate) fn pick_rows(block: &Block, rows: &[usize]) -> Block {
    let width = block.columns();
    Block::from_fn(rows.len(), width, |row, column| block.as_slice()[rows[row] * width + column])
}

/// The mean of `values`, and its standard error.
pub(crate) fn mean_and_error(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0).max(1.0) / count).sqrt())
}

/// The pseudo-inverse of a symmetric matrix, on the directions where it is clearly positive.
pub(crate) fn pseudo_inverse(square: &Block) -> Result<Block> {
    let (values, vectors) = symmetric_eigen(square)?;
    let inverse = |value: &f64| if *value > 1e-10 * values[0].abs() { value.recip() } else { 0.0 };
    let mut scaled = vectors.clone();
    let cells = scaled.as_mut_slice().iter_mut().zip(values.iter().cycle());
    cells.for_each(|(entry, value)| *entry *= inverse(value));
    Ok(times(&scaled, &transposed(&vectors)))
}

/// The triangular matrix that takes out of each column of `block` what the earlier ones explain. A
/// column that they explain in full becomes zero.
pub(crate) fn gram_schmidt(block: &Block) -> Block {
    let (size, gram) = (block.columns(), cross(block, block));
    let image = |column: &[f64]| Vec::from_iter(gram.iter_rows().map(|row| dot(row, column)));
    // Each column of the result, and its product with the Gram matrix.
    let mut done: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
    for at in 0..size {
        let mut column: Vec<f64> = (0..size).map(|row| f64::from(row == at)).collect();
        for (earlier, product) in &done {
            let along = dot(&column, product);
            column.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= along * earlier);
        }
        let energy = dot(&column, &image(&column));
        let unit = if energy > 1e-10 * gram.as_slice()[at * size + at] {
            energy.sqrt().recip()
        } else {
            0.0
        };
        column.iter_mut().for_each(|entry| *entry *= unit);
        let product = image(&column);
        done.push((column, product));
    }
    Block::from_fn(size, size, |row, column| done[column].0[row])
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// These rows, with each column centred and of unit length. A constant column is zero.
pub(crate) fn standardized(block: &Block, rows: &[usize]) -> Block {
    let (centered, width) = (Centered::new(block, rows), block.columns());
    Block::from_fn(rows.len(), width, |row, column| {
        centered.lengths[column]
            .map_or(0.0, |length| centered.value(rows[row] * width + column) / length)
    })
}

/// The eigenvalues of the symmetric part of `square`, descending, and its eigenvectors.
pub(crate) fn symmetric_eigen(square: &Block) -> Result<(Vec<f64>, Block)> {
    let (size, length) = (square.rows(), square.squared_norm().sqrt());
    let entry = |row: usize, column: usize| {
        square.as_slice()[row * size + column] / length.max(f64::MIN_POSITIVE)
    };
    // Shifted to be positive definite, so that its singular vectors are the eigenvectors.
    let shifted = Block::from_fn(size, size, |r, c| {
        entry(r, c).midpoint(entry(c, r)) + 2.0 * f64::from(r == c)
    });
    let svd = TruncatedSvd::new(&View::dense(shifted)?, size)?;
    Ok((svd.values().iter().map(|value| (value - 2.0) * length).collect(), svd.right().clone()))
}

/// The number of directions that the columns span.
pub(crate) fn rank(block: &Block) -> Result<usize> {
    let (values, _) = symmetric_eigen(&cross(block, block))?;
    Ok(values.iter().filter(|&&value| value > 1e-13 * values[0]).count())
}

/// Each column's sum of squares over `rows`.
pub(crate) fn energies(block: &Block, rows: &[usize]) -> Vec<f64> {
    column_sums(block.columns(), rows, |at| block.as_slice()[at].powi(2))
}

/// Pearson's correlation over `rows` of each column of `left` with the same of `right`. There is
/// none where either is constant.
pub(crate) fn correlations(left: &Block, right: &Block, rows: &[usize]) -> Vec<Option<f64>> {
    let width = left.columns();
    let [left, right] = [left, right].map(|block| Centered::new(block, rows));
    let products = column_sums(width, rows, |at| left.value(at) * right.value(at));
    let correlation = |(at, product): (usize, f64)| {
        Some((product / left.lengths[at]? / right.lengths[at]?).clamp(-1.0, 1.0))
    };
    products.into_iter().enumerate().map(correlation).collect()
}

struct Centered<'a> {
    block: &'a Block,
    means: Vec<f64>,
    lengths: Vec<Option<f64>>,
}

impl<'a> Centered<'a> {
    fn new(block: &'a Block, rows: &[usize]) -> Self {
        let means =
            column_sums(block.columns(), rows, |at| block.as_slice()[at] / rows.len() as f64);
        let centered = Self { block, means, lengths: Vec::new() };
        let floor = NEGLIGIBLE * energies(block, rows).into_iter().fold(0.0, f64::max);
        let squares = column_sums(block.columns(), rows, |at| centered.value(at).powi(2));
        let lengths =
            squares.into_iter().map(|square| (square > floor).then(|| square.sqrt())).collect();
        Self { lengths, ..centered }
    }

    fn value(&self, at: usize) -> f64 {
        self.block.as_slice()[at] - self.means[at % self.means.len()]
    }
}

/// For each column, the sum over `rows` of `term(the entry's index)`.
fn column_sums(width: usize, rows: &[usize], term: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; width];
    for row in rows {
        sums.iter_mut().zip(row * width..).for_each(|(sum, at)| *sum += term(at));
    }
    sums
}
