//! The largest eigenpairs of a positive semidefinite operator, by block Lanczos with thick
//! restarts and full reorthogonalization.

use faer::{Mat, MatRef};

use super::chebyshev::Chebyshev;
use super::krylov::{Krylov, Operator};
use super::symmetric_eigen;
use crate::{Block, Error, Result};

const MAX_RESTARTS: usize = 500;

/// The restarts after which a polynomial is given up, as one that lifts too few eigenvalues.
const MAX_FILTERED_RESTARTS: usize = 30;

/// Eigenvalues, largest first, and their vectors as columns.
pub(crate) struct Leading {
    pub values: Vec<f64>,
    pub vectors: Block,
}

impl Leading {
    /// The `count` largest, from the whole decomposition of a symmetric `matrix`.
    pub(crate) fn directly(matrix: MatRef<'_, f64>, count: usize) -> Result<Self> {
        let pairs = symmetric_eigen(matrix, count)?;
        Ok(Self { values: pairs.values, vectors: Block::from_faer(pairs.vectors.as_ref()) })
    }
}

/// A search for the `count` largest eigenpairs in `dimension` dimensions.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lanczos {
    dimension: usize,
    count: usize,
    block: usize,
    /// The highest degree of a polynomial to search on in place of the operator.
    degree: usize,
    restarts: usize,
}

impl Lanczos {
    pub(crate) fn new(dimension: usize, count: usize) -> Self {
        let block = match count {
            0..=1 => 2,
            2..=150 => 8,
            151..=400 => 16,
            _ => 32,
        };
        Self { dimension, count: count.min(dimension), block, degree: 1, restarts: MAX_RESTARTS }
    }

    /// Says that the operator takes about this many sparse multiply-adds per vector. The cheaper
    /// it is beside the orthogonalization, the more often a step applies it.
    pub(crate) fn with_cost(self, multiply_adds: f64) -> Self {
        let orthogonalization = self.dimension as f64 * self.capacity() as f64;
        let degree = (4.0 * (orthogonalization / multiply_adds).sqrt()).min(24.0) as usize;
        Self { degree: if self.count > 1 { degree } else { 1 }, ..self }
    }

    /// Gives up after about this many products with a vector.
    pub(crate) fn within(self, products: usize) -> Self {
        let restarts = products.div_ceil(self.capacity() - self.kept());
        Self { restarts: restarts.min(MAX_RESTARTS), ..self }
    }

    /// The Ritz vectors that a restart keeps.
    fn kept(self) -> usize {
        (self.count + self.count / 8 + self.block).next_multiple_of(self.block)
    }

    /// The size of the basis at which it restarts.
    fn capacity(self) -> usize {
        self.kept() + (2 * self.count / 3).max(10 * self.block).next_multiple_of(self.block)
    }

    /// Whether the basis would fill so much of the space that a dense decomposition is faster.
    pub(crate) fn is_dense(self) -> bool {
        self.dimension
            <= self.capacity() + (self.capacity() + 2 * self.block).min(self.capacity() / 2 + 256)
    }

    /// The memory that [`Self::solve`] needs.
    pub(crate) fn bytes(self) -> f64 {
        let (dimension, capacity) = (self.dimension as f64, self.capacity() as f64);
        if self.is_dense() {
            return 8.0 * 6.0 * dimension * dimension;
        }
        8.0 * (dimension * (capacity + (self.count / 2 + 6 * self.block).max(160) as f64)
            + 6.0 * capacity * capacity)
    }

    /// Eigenpairs whose residuals are below `tolerance` times their eigenvalue, or at round-off.
    pub(crate) fn solve(mut self, operator: &mut Operator<'_>, tolerance: f64) -> Result<Leading> {
        while !self.is_dense() {
            let pairs = match self.iterate_filtered(operator, tolerance)? {
                Some(pairs) => pairs,
                None => self.iterate(operator, tolerance, self.restarts)?,
            };
            if !self.may_hide_copies(&pairs.values) {
                return Ok(pairs);
            }
            self.block *= 2;
        }
        Leading::directly(self.materialize(operator).as_ref(), self.count)
    }

    /// The eigenpairs by way of a polynomial, if there is one that lifts them all.
    fn iterate_filtered(
        self,
        operator: &mut Operator<'_>,
        tolerance: f64,
    ) -> Result<Option<Leading>> {
        let Some(filter) = Chebyshev::survey(operator, self.dimension, self.count, self.degree)?
        else {
            return Ok(None);
        };
        let lifted = self.iterate(&mut filter.of(operator), tolerance, MAX_FILTERED_RESTARTS).ok();
        Ok(lifted.and_then(|Leading { values, vectors }| {
            let values =
                values.into_iter().map(|value| filter.invert(value)).collect::<Option<_>>()?;
            Some(Leading { values, vectors })
        }))
    }

    /// A block finds no more copies of an eigenvalue than it has columns. Copies of the last
    /// value wanted do not matter.
    fn may_hide_copies(self, values: &[f64]) -> bool {
        let same = |a: f64, b: f64| a - b <= 1e-9 * a + 1e-13 * values[0];
        let last = values[values.len() - 1];
        values
            .windows(self.block)
            .any(|run| same(run[0], run[self.block - 1]) && !same(run[0], last))
    }

    fn materialize(self, operator: &mut Operator<'_>) -> Mat<f64> {
        let mut matrix = Mat::zeros(self.dimension, self.dimension);
        for first in (0..self.dimension).step_by(32) {
            let width = (self.dimension - first).min(32);
            let units = Block::from_fn(self.dimension, width, |row, column| {
                f64::from(row == first + column)
            });
            let mut image = Block::zeros(self.dimension, width);
            operator(&units, &mut image);
            matrix.subcols_mut(first, width).copy_from(image.as_faer());
        }
        matrix
    }

    fn iterate(
        self,
        operator: &mut Operator<'_>,
        tolerance: f64,
        restarts: usize,
    ) -> Result<Leading> {
        let mut krylov = Krylov::new(self.dimension, self.block)?;
        let (mut columns, mut found_before) = (self.capacity(), 0);
        for _ in 0..restarts {
            let mut ritz =
                symmetric_eigen(krylov.extend(operator, columns)?.as_ref(), self.kept())?;
            let solved = |&(residual, value): &(&f64, &f64)| {
                *residual <= tolerance * value.abs() + 1e-14 * ritz.values[0]
            };
            let residuals = krylov.residuals(&ritz);
            let found = residuals.iter().zip(&ritz.values).take(self.count).filter(solved).count();
            if found == self.count {
                let vectors = krylov.into_vectors(&ritz, self.count);
                ritz.values.truncate(self.count);
                return Ok(Leading { values: ritz.values, vectors });
            }
            krylov.restart(&ritz);
            // Near the end, grow only as far as the last cycle's pace says is needed.
            let (room, gained) =
                (self.capacity() - self.kept(), found.saturating_sub(found_before));
            let grown = if found_before == 0 { columns } else { columns - self.kept() };
            let needed = (grown * (self.count - found)).checked_div(gained).unwrap_or(room);
            columns =
                self.kept() + (needed + 2 * self.block).next_multiple_of(self.block).min(room);
            found_before = found;
        }
        Err(Error::NoConvergence("the Lanczos iteration"))
    }
}
