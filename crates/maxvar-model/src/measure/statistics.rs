//! Small statistics of blocks that have a column per component.

use maxvar::dense::{cross, symmetric_eigen, times};
use maxvar::{Block, Result};

/// A column whose squared length is this far below the block's longest is round-off.
const NEGLIGIBLE: f64 = 1e-20;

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

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// `block` with each column centred and of unit length over `rows`. Other rows are zero, and so is a
/// constant column.
pub(crate) fn standardized(block: &Block, rows: &[usize]) -> Block {
    let (Standard { means, units }, width) = (Standard::new(block, rows), block.columns());
    let mut out = Block::zeros(block.rows(), width);
    for &row in rows {
        let cells = out.as_mut_slice()[row * width..][..width].iter_mut().zip(block.row(row));
        for ((out, value), (mean, unit)) in cells.zip(means.iter().zip(&units)) {
            *out = (value - mean) * unit;
        }
    }
    out
}

/// The number of directions that the columns span.
pub(crate) fn rank(block: &Block) -> Result<usize> {
    let (values, _) = symmetric_eigen(&cross(block, block))?;
    Ok(values.iter().filter(|&&value| value > 1e-13 * values[0]).count())
}

/// Each column's mean over these `rows`.
pub(crate) fn means_over(block: &Block, rows: &[usize]) -> Vec<f64> {
    let sums = column_sums(block.columns(), rows.iter().map(|&row| block.row(row).iter().copied()));
    sums.iter().map(|sum| sum / rows.len().max(1) as f64).collect()
}

/// Each column's sum of squares.
pub(crate) fn energies<'a>(rows: impl Iterator<Item = &'a [f64]>, width: usize) -> Vec<f64> {
    column_sums(width, rows.map(|row| row.iter().map(|value| value * value)))
}

/// Pearson's correlation over `rows` of each column of `left` with the same of `right`. There is
/// none where either is constant.
pub(crate) fn correlations(left: &Block, right: &Block, rows: &[usize]) -> Vec<Option<f64>> {
    let [of_left, of_right] = [left, right].map(|block| Standard::new(block, rows));
    let products = |&row: &usize| {
        let pairs = of_left.centered(left.row(row)).zip(of_right.centered(right.row(row)));
        pairs.map(|(one, other)| one * other)
    };
    let correlation = |(at, product): (usize, f64)| {
        let (one, other) = (of_left.units[at], of_right.units[at]);
        (one > 0.0 && other > 0.0).then(|| (product * one * other).clamp(-1.0, 1.0))
    };
    let sums = column_sums(left.columns(), rows.iter().map(products));
    sums.into_iter().enumerate().map(correlation).collect()
}

/// What standardizes some columns.
struct Standard {
    means: Vec<f64>,
    /// One over the centred length, or 0 for a constant column.
    units: Vec<f64>,
}

impl Standard {
    fn new(block: &Block, rows: &[usize]) -> Self {
        let (width, count) = (block.columns(), rows.len().max(1) as f64);
        let own = Self { means: means_over(block, rows), units: Vec::new() };
        let squares = |&row: &usize| own.centered(block.row(row)).map(|value| value * value);
        let squares = column_sums(width, rows.iter().map(squares));
        let energy = |(square, mean): (&f64, &f64)| square + count * mean * mean;
        let floor = NEGLIGIBLE * squares.iter().zip(&own.means).map(energy).fold(0.0, f64::max);
        let unit = |&square: &f64| if square > floor { square.sqrt().recip() } else { 0.0 };
        Self { units: squares.iter().map(unit).collect(), ..own }
    }

    fn centered<'a>(&'a self, row: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        row.iter().zip(&self.means).map(|(value, mean)| value - mean)
    }
}

/// The sum of each of the `width` columns of these `rows`.
pub(crate) fn column_sums(
    width: usize,
    rows: impl Iterator<Item = impl Iterator<Item = f64>>,
) -> Vec<f64> {
    let mut sums = vec![0.0; width];
    for row in rows {
        sums.iter_mut().zip(row).for_each(|(sum, term)| *sum += term);
    }
    sums
}
