//! One view of the entities, dense or sparse, and its products.

mod centering;
mod copies;
mod grams;
mod offset;
mod typical;

use std::sync::{Arc, OnceLock};

use sprs::{CsMatI, SpIndex};

use self::offset::Offset;
use crate::kernels::{Csr, Operand, vectorized};
use crate::{Block, Error, Result};

/// A matrix `X_i` with a row per entity and a column per feature. All its entries are finite.
#[derive(Debug, Clone)]
pub struct View {
    storage: Storage,
    /// The rows that it has, unless that is all.
    present: Option<Vec<bool>>,
    /// [`Self::column_energies`], once they have been asked for.
    energies: OnceLock<Vec<f64>>,
    /// The same for [`Self::typical_energies`].
    typical: OnceLock<Vec<f64>>,
}

#[derive(Debug, Clone)]
enum Storage {
    Dense(Block),
    /// With its transpose, so that both products are gathers and no two threads share an output.
    Sparse {
        by_rows: Csr,
        by_columns: Csr,
        offset: Option<Offset>,
    },
}

/// The size of a view: all that a memory estimate needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    /// `L`, the entities.
    pub rows: usize,
    /// `M_i`, the features.
    pub columns: usize,
    /// The stored entries of a sparse view; `None` for a dense one.
    pub nonzeros: Option<usize>,
}

impl Shape {
    /// The memory that a view of this shape holds.
    pub fn bytes(&self) -> f64 {
        let (rows, columns) = (self.rows as f64, self.columns as f64);
        self.nonzeros
            .map_or(8.0 * rows * columns, |count| 24.0 * count as f64 + 8.0 * (rows + columns))
    }
}

impl View {
    fn new(storage: Storage, present: Option<Vec<bool>>) -> Self {
        Self { storage, present, energies: OnceLock::new(), typical: OnceLock::new() }
    }

    /// A dense view.
    pub fn dense(matrix: Block) -> Result<Self> {
        require_size(matrix.rows(), matrix.columns())?;
        let largest = largest_magnitude(matrix.as_slice());
        if !largest.is_finite() {
            matrix.require_finite()?;
        }
        require_scale(largest)?;
        Ok(Self::new(Storage::Dense(matrix), None))
    }

    /// A sparse view, from compressed rows or columns.
    pub fn sparse<I: SpIndex, P: SpIndex>(matrix: CsMatI<f64, I, P>) -> Result<Self> {
        require_size(matrix.rows(), matrix.cols())?;
        let (is_csr, inner) = (matrix.is_csr(), matrix.inner_dims());
        let (starts, indices, values) = matrix.into_raw_storage();
        let starts = starts.iter().map(|start| start.index() - starts[0].index()).collect();
        let mut indices: Vec<u32> = indices.into_iter().map(|index| index.index() as u32).collect();
        indices.shrink_to_fit();
        Self::compressed(Csr::new(inner, starts, indices, values), is_csr)
    }

    /// [`Self::sparse`] for a matrix that the caller keeps too, without a copy of it.
    pub fn sharing(matrix: Arc<CsMatI<f64, u32, usize>>) -> Result<Self> {
        require_size(matrix.rows(), matrix.cols())?;
        let is_csr = matrix.is_csr();
        Self::compressed(Csr::sharing(matrix), is_csr)
    }

    fn compressed(given: Csr, is_by_rows: bool) -> Result<Self> {
        let (largest, other) = (largest_magnitude(given.values()), given.transpose());
        let (by_rows, by_columns) = if is_by_rows { (given, other) } else { (other, given) };
        for row in (0..by_rows.rows()).take_while(|_| !largest.is_finite()) {
            if let Some((column, value)) = by_rows.row(row).find(|(_, value)| !value.is_finite()) {
                return Err(Error::NotFinite { row: row + 1, column: column + 1, value });
            }
        }
        require_scale(largest)?;
        Ok(Self::new(Storage::Sparse { by_rows, by_columns, offset: None }, None))
    }

    /// The view's size.
    pub fn shape(&self) -> Shape {
        match &self.storage {
            Storage::Dense(matrix) => {
                Shape { rows: matrix.rows(), columns: matrix.columns(), nonzeros: None }
            }
            Storage::Sparse { by_rows, .. } => Shape {
                rows: by_rows.rows(),
                columns: by_rows.columns(),
                nonzeros: Some(by_rows.values().len()),
            },
        }
    }

    /// `L`, the number of entities.
    pub fn rows(&self) -> usize {
        self.shape().rows
    }

    /// `M_i`, the number of features.
    pub fn columns(&self) -> usize {
        self.shape().columns
    }

    /// A copy of a sparse view, as compressed rows; `None` for a dense or a centred one.
    pub fn to_sparse(&self) -> Option<CsMatI<f64, u32, usize>> {
        let is_centered = matches!(self.storage, Storage::Sparse { offset: Some(_), .. });
        if is_centered { None } else { self.stored() }
    }

    /// A copy of a sparse view's stored entries. If the view is centred, it is these, centred.
    pub fn stored(&self) -> Option<CsMatI<f64, u32, usize>> {
        let Storage::Sparse { by_rows, .. } = &self.storage else { return None };
        let (shape, starts) = ((by_rows.rows(), by_rows.columns()), by_rows.starts().to_vec());
        CsMatI::try_new(shape, starts, by_rows.indices().to_vec(), by_rows.values().to_vec()).ok()
    }

    /// A copy with every entry stored.
    pub fn to_dense(&self) -> Block {
        let (by_rows, offset) = match &self.storage {
            Storage::Dense(matrix) => return matrix.clone(),
            Storage::Sparse { by_rows, offset, .. } => (by_rows, offset.as_ref()),
        };
        let zero = |row, column| offset.map_or(0.0, |offset| -offset.at(row, column));
        let mut matrix = Block::from_fn(self.rows(), self.columns(), zero);
        for (row, values) in matrix.iter_rows_mut().enumerate() {
            by_rows.row(row).for_each(|(column, value)| values[column] += value);
        }
        matrix
    }

    /// `X * weights`.
    pub fn project(&self, weights: &Block) -> Result<Block> {
        weights.require_shape("the weight matrix", self.columns(), weights.columns())?;
        Ok(self.forward().times(weights))
    }

    /// `X * weights`, into `out`.
    pub fn project_into(&self, weights: &Block, out: &mut Block) -> Result<()> {
        weights.require_shape("the weight matrix", self.columns(), weights.columns())?;
        out.require_shape("the output", self.rows(), weights.columns())?;
        self.forward().apply(weights, out);
        Ok(())
    }

    /// `X' * scores`.
    pub fn correlate(&self, scores: &Block) -> Result<Block> {
        scores.require_shape("the score matrix", self.rows(), scores.columns())?;
        Ok(self.adjoint().times(scores))
    }

    /// The squared norm of each column: the diagonal of `X'X`.
    pub fn column_energies(&self) -> Vec<f64> {
        self.energies.get_or_init(|| self.measure_columns()).clone()
    }

    /// The diagonal of `X'WX`, where the diagonal `W` has a weight of 0 or more for each row.
    pub fn weighted_energies(&self, weights: &[f64]) -> Result<Vec<f64>> {
        crate::error::require_count("weights", weights.len(), self.rows())?;
        Ok(match &self.storage {
            Storage::Dense(matrix) => {
                let mut sums = vec![0.0; matrix.columns()];
                for (row, weight) in matrix.iter_rows().zip(weights) {
                    sums.iter_mut().zip(row).for_each(|(sum, x)| *sum += weight * x * x);
                }
                sums
            }
            Storage::Sparse { by_columns, offset: Some(offset), .. } => {
                offset.weighted_energies(by_columns, weights)
            }
            Storage::Sparse { by_columns, .. } => (0..by_columns.rows())
                .map(|column| by_columns.row(column).map(|(row, x)| weights[row] * x * x).sum())
                .collect(),
        })
    }

    fn measure_columns(&self) -> Vec<f64> {
        match &self.storage {
            Storage::Dense(matrix) => matrix.column_dots(matrix),
            Storage::Sparse { by_columns, offset: Some(offset), .. } => offset.energies(by_columns),
            Storage::Sparse { by_columns, .. } => (0..by_columns.rows())
                .map(|column| by_columns.row(column).map(|(_, x)| x * x).sum())
                .collect(),
        }
    }

    /// `X * weights` into `out`, where only `used` rows of `weights` are not zero. If they are
    /// few, only their columns are read.
    pub(crate) fn project_few(&self, weights: &Block, used: usize, out: &mut Block) {
        match &self.storage {
            Storage::Sparse { by_columns, offset: None, .. } if 16 * used < weights.rows() => {
                by_columns.scatter(weights, out);
            }
            _ => self.forward().apply(weights, out),
        }
    }

    /// These columns, in order. A sparse view also keeps only `rows`, which must hold all
    /// their entries, so a centred one must keep all. The mask is not kept.
    pub(crate) fn select(&self, rows: Option<&[usize]>, columns: &[usize]) -> Self {
        let storage = match &self.storage {
            Storage::Dense(matrix) => {
                let entry = |row, column: usize| matrix.row(row)[columns[column]];
                Storage::Dense(Block::from_fn(matrix.rows(), columns.len(), entry))
            }
            Storage::Sparse { by_columns, offset, .. } => {
                let by_columns = by_columns.select(columns, rows);
                let offset = offset.as_ref().map(|offset| offset.pick_columns(columns));
                Storage::Sparse { by_rows: by_columns.transpose(), by_columns, offset }
            }
        };
        Self::new(storage, None)
    }

    /// `X`.
    pub(crate) fn forward(&self) -> Operand<'_> {
        match &self.storage {
            Storage::Dense(matrix) => Operand::Dense(matrix.as_faer()),
            Storage::Sparse { by_rows, offset: None, .. } => Operand::Sparse(by_rows),
            Storage::Sparse { by_rows, offset: Some(offset), .. } => {
                Operand::Centered(by_rows, &offset.by_row, &offset.by_column)
            }
        }
    }

    /// `X'`.
    pub(crate) fn adjoint(&self) -> Operand<'_> {
        match &self.storage {
            Storage::Dense(matrix) => Operand::Dense(matrix.as_faer().transpose()),
            Storage::Sparse { by_columns, offset: None, .. } => Operand::Sparse(by_columns),
            Storage::Sparse { by_columns, offset: Some(offset), .. } => {
                Operand::Centered(by_columns, &offset.by_column, &offset.by_row)
            }
        }
    }
}

fn require_size(rows: usize, columns: usize) -> Result<()> {
    let fits = |size: usize| size > 0 && u32::try_from(size).is_ok();
    (fits(rows) && fits(columns)).then_some(()).ok_or(Error::ViewSize { rows, columns })
}

/// It is not finite if any value is not. Magnitudes are ordered as their bits are, which vectorizes.
fn largest_magnitude(values: &[f64]) -> f64 {
    let bits = vectorized(
        #[inline(always)]
        || values.iter().fold(0, |most, value| most.max(value.abs().to_bits().cast_signed())),
    );
    f64::from_bits(bits.cast_unsigned())
}

/// The solvers form fourth powers of the entries, which must neither overflow nor vanish.
fn require_scale(largest: f64) -> Result<()> {
    if largest != 0.0 && !(1e-60..=1e60).contains(&largest) {
        return Err(Error::Scale { largest });
    }
    Ok(())
}
