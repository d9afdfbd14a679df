//! `G` is zero outside a share of its rows: the components describe some of the entities only.
//!
//! `G` is the best one on its rows, and no worse than on the rows where the views' scores are
//! longest. Other rows may be better.

use serde::Deserialize;

use super::{GStep, alignment, polar};
use crate::error::require;
use crate::kernels::{dot, is_zero};
use crate::{Block, Error, Result};

crate::register_g_step!(
    Sparse,
    "sparse:share=0.3",
    "0 if at most that share of the rows of G are not zero, else infinity"
);

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Sparse {
    share: Share,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "f64")]
struct Share(f64);

impl TryFrom<f64> for Share {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        require(value > 0.0 && value <= 1.0, "share", value, "above 0 and at most 1")?;
        Ok(Self(value))
    }
}

impl Sparse {
    /// Orthonormal columns need as many rows.
    fn limit(&self, shared: &Block) -> usize {
        ((self.share.0 * shared.rows() as f64).round() as usize).max(shared.columns())
    }

    /// The best `G` on the rows with the highest `merit`.
    fn best_on(&self, target: &Block, merit: impl Fn(&[f64], usize) -> f64) -> Result<Block> {
        let merits: Vec<f64> =
            target.iter_rows().zip(0..).map(|(row, at)| merit(row, at)).collect();
        let mut rows: Vec<usize> = (0..target.rows()).collect();
        rows.sort_by(|&a, &b| merits[b].total_cmp(&merits[a]));
        rows.truncate(self.limit(target));
        let mut shared = Block::zeros(target.rows(), target.columns());
        shared.place_rows(&rows, polar(&target.pick_rows(&rows))?.as_slice());
        Ok(shared)
    }
}

impl GStep for Sparse {
    fn value(&self, shared: &Block) -> f64 {
        let used = shared.iter_rows().filter(|row| !is_zero(row)).count();
        if used <= self.limit(shared) { 0.0 } else { f64::INFINITY }
    }

    /// The better of the best `G` on the rows in use, and that on the target's longest rows.
    fn step(&self, target: &Block, shared: &mut Block) -> Result<()> {
        let staying = self.best_on(target, |_, at| dot(shared.row(at), shared.row(at)))?;
        let moving = self.best_on(target, |row, _| dot(row, row))?;
        let moves = alignment(&moving, target) > alignment(&staying, target);
        *shared = if moves { moving } else { staying };
        Ok(())
    }
}
