//! The leading singular triplets of a view.

use crate::error::require;
use crate::kernels::{Operand, in_pool};
use crate::linalg::{Lanczos, Leading, significant, thin_svd};
use crate::{Block, Result, Shape, View};

/// The residual of each eigenpair of the Gram matrix, relative to its eigenvalue.
const TOLERANCE: f64 = 1e-8;

/// `X ≈ U S V'` of rank at most `P`.
///
/// It comes from block Lanczos on the smaller of `X'X` and `XX'`, so a sparse view stays sparse.
/// Singular values lost in round-off are left out: those below about `1e-8 * sqrt(size)` times
/// the largest. A small dense view takes a direct SVD, which keeps them down to `1e-16 * size`.
#[derive(Debug, Clone)]
pub struct TruncatedSvd {
    left: Block,
    values: Vec<f64>,
    right: Block,
}

impl TruncatedSvd {
    /// The `rank` largest triplets of `view`, or all that it has.
    pub fn new(view: &View, rank: usize) -> Result<Self> {
        require(rank > 0, "the rank", rank as f64, "1 or more")?;
        let size = view.rows().min(view.columns());
        let negligible = size as f64 * f64::EPSILON;
        if let (Operand::Dense(matrix), true) =
            (view.forward(), Lanczos::new(size, rank).is_dense())
        {
            let (left, mut values, right) = thin_svd(matrix)?;
            values.truncate(significant(&values, negligible).min(rank));
            let [left, right] =
                [left, right].map(|vectors| Block::from_faer(vectors.subcols(0, values.len())));
            return Ok(Self { left, values, right });
        }
        let Leading { values, mut vectors } = gram_eigenpairs(view, rank, TOLERANCE)?;
        let count = significant(&values, negligible);
        if count < values.len() {
            vectors = Block::from_faer(vectors.as_faer().subcols(0, count));
        }
        if view.columns() <= view.rows() {
            return Self::from_right(view, vectors);
        }
        let (right, values) = normalized(view.adjoint().times(&vectors));
        Ok(Self { left: vectors, values, right })
    }

    /// Rebuilds the decomposition from its [`Self::right`] vectors, which are all that need storing.
    pub fn from_right(view: &View, right: Block) -> Result<Self> {
        right.require_finite()?;
        let (left, values) = normalized(view.project(&right)?);
        Ok(Self { left, values, right })
    }

    /// `U`, a column per triplet.
    pub fn left(&self) -> &Block {
        &self.left
    }

    /// The singular values, largest first.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// `V`, a column per triplet.
    pub fn right(&self) -> &Block {
        &self.right
    }

    /// For each triplet, the norm of `(X v - s u, X' u - s v)` over the largest singular value.
    pub fn residuals(&self, view: &View) -> Result<Vec<f64>> {
        self.require_of(view)?;
        let mut squares = vec![0.0; self.values.len()];
        for (operand, from, to) in
            [(view.forward(), &self.right, &self.left), (view.adjoint(), &self.left, &self.right)]
        {
            for (image, expected) in operand.times(from).iter_rows().zip(to.iter_rows()) {
                for (triplet, square) in squares.iter_mut().enumerate() {
                    *square += (image[triplet] - self.values[triplet] * expected[triplet]).powi(2);
                }
            }
        }
        Ok(squares
            .iter()
            .map(|square| square.sqrt() / self.values[0].max(f64::MIN_POSITIVE))
            .collect())
    }

    pub(crate) fn require_of(&self, view: &View) -> Result<()> {
        self.left.require_shape("U", view.rows(), self.values.len())?;
        self.right.require_shape("V", view.columns(), self.values.len())
    }

    /// The memory of the result, and what computing it takes besides.
    pub(crate) fn bytes(shape: Shape, rank: usize) -> (f64, f64) {
        let size = shape.rows.min(shape.columns);
        let search = Lanczos::new(size, rank);
        let copies =
            if shape.nonzeros.is_none() && search.is_dense() { 3.0 * shape.bytes() } else { 0.0 };
        (
            8.0 * (shape.rows as f64 + shape.columns as f64) * rank.min(size) as f64,
            search.bytes() + copies,
        )
    }
}

/// The largest eigenvalue of `X'X`, to about six digits.
pub(crate) fn largest_gram_eigenvalue(view: &View) -> Result<f64> {
    Ok(gram_eigenpairs(view, 1, 1e-4)?.values[0].max(0.0))
}

/// The leading eigenpairs of the smaller of `X'X` and `XX'`.
fn gram_eigenpairs(view: &View, count: usize, tolerance: f64) -> Result<Leading> {
    let (mut first, mut second) = (view.forward(), view.adjoint());
    if view.columns() > view.rows() {
        std::mem::swap(&mut first, &mut second);
    }
    let mut between = Block::zeros(0, 0);
    let mut gram = |input: &Block, out: &mut Block| {
        if between.columns() != input.columns() {
            between = Block::zeros(first.rows(), input.columns());
        }
        first.apply(input, &mut between);
        second.apply(&between, out);
    };
    let (shape, search) = (view.shape(), Lanczos::new(second.rows(), count));
    // A dense product runs several times faster per entry, and a sparse one pays for each row.
    let sides = shape.rows as f64 + shape.columns as f64;
    let cost =
        shape.nonzeros.map_or(shape.bytes() / 16.0, |count| 2.0 * count as f64 + 8.0 * sides);
    in_pool(|| search.with_cost(cost).solve(&mut gram, tolerance))
}

/// `block` with columns of unit length, and their lengths before.
fn normalized(mut block: Block) -> (Block, Vec<f64>) {
    let lengths: Vec<f64> = block.column_dots(&block).into_iter().map(f64::sqrt).collect();
    block.scale_columns(
        &lengths.iter().map(|length| length.max(f64::MIN_POSITIVE).recip()).collect::<Vec<_>>(),
    );
    (block, lengths)
}
