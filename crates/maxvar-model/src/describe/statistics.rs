//! Small statistics of blocks that have a column per component.

use maxvar::{Block, Result, TruncatedSvd, View};

/// A column whose squared length is this far below the block's longest is round-off.
const NEGLIGIBLE: f64 = 1e-20;

/// `left' right`.
pub(crate) fn cross(left: &Block, right: &Block) -> Block {
    let mut out = Block::zeros(left.columns(), right.columns());
    for (left, right) in left.iter_rows().zip(right.iter_rows()) {
        for (sums, factor) in out.iter_rows_mut().zip(left) {
            sums.iter_mut().zip(right).for_each(|(sum, entry)| *sum += factor * entry);
        }
    }
    out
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
