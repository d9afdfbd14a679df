//! The decomposition of one view's Gram matrix, and the guard on its condition number.

use faer::{Mat, MatRef};

use crate::Result;
use crate::linalg::symmetric_eigen;

/// What a solution is for. A Gram matrix squares the condition number, and so loses twice the
/// digits that the view would.
#[derive(Debug, Clone, Copy)]
pub enum Purpose {
    /// A result, of which at least 8 digits stay.
    Result,
    /// A score to compare with others, of which at least 6 do.
    Score,
}

impl Purpose {
    /// The largest condition number of `X'X + μ I` that it allows.
    pub(crate) fn condition(self) -> f64 {
        match self {
            Self::Result => 1e8,
            Self::Score => 1e10,
        }
    }

    pub(super) fn tolerance(self) -> f64 {
        match self {
            Self::Result => 1e-12,
            Self::Score => 1e-9,
        }
    }
}

#[derive(Clone)]
pub(super) struct Spectrum {
    /// `S²`, largest first.
    pub values: Vec<f64>,
    /// `V`, or `U` for a wide view.
    pub vectors: Mat<f64>,
    /// Whether it is of the columns at unit length, with that scaling folded into `V`.
    is_equilibrated: bool,
}

impl Spectrum {
    pub(super) fn new(gram: MatRef<'_, f64>) -> Result<Self> {
        let scale = gram.norm_max().max(f64::MIN_POSITIVE);
        let pairs = symmetric_eigen((gram / scale).as_ref(), gram.nrows())?;
        let values = pairs.values.iter().map(|value| scale * value.max(0.0)).collect();
        Ok(Self { values, vectors: pairs.vectors, is_equilibrated: false })
    }

    /// Without a ridge the columns' units change nothing, and so need not spoil the condition number.
    pub(super) fn equilibrated(gram: MatRef<'_, f64>) -> Result<Self> {
        let used: Vec<usize> = (0..gram.nrows()).filter(|&at| gram[(at, at)] > 1e-200).collect();
        let scales: Vec<f64> = used.iter().map(|&at| gram[(at, at)].sqrt().recip()).collect();
        let unit = Mat::from_fn(used.len(), used.len(), |r, c| {
            scales[r] * gram[(used[r], used[c])] * scales[c]
        });
        let Self { values, vectors: of_unit, .. } = Self::new(unit.as_ref())?;
        let mut vectors = Mat::zeros(gram.nrows(), used.len());
        for (at, &feature) in used.iter().enumerate() {
            vectors.row_mut(feature).copy_from(scales[at] * of_unit.row(at));
        }
        Ok(Self { values, vectors, is_equilibrated: true })
    }

    /// Whether enough digits stay under this `ridge`.
    pub(super) fn serves(&self, ridge: f64, purpose: Purpose) -> bool {
        let (Some(largest), Some(least)) = (self.values.first(), self.values.last()) else {
            return false;
        };
        (ridge == 0.0 || !self.is_equilibrated)
            && largest + ridge < purpose.condition() * (least + ridge)
            && least + ridge > 1e-200
    }
}
