//! `G` is zero in a share of its rows, from the first on.

use serde::Deserialize;

use super::{GStep, polar};
use crate::{Block, Result, Weight};

crate::register_g_step!(Controls, "mycontrols:share=0.2", "0 if the first rows of G are zero");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Controls {
    share: Weight,
}

impl Controls {
    /// Orthonormal columns need as many other rows.
    fn count(&self, shared: &Block) -> usize {
        let asked = (self.share.get() * shared.rows() as f64) as usize;
        asked.min(shared.rows() - shared.columns())
    }
}

impl GStep for Controls {
    fn value(&self, shared: &Block) -> f64 {
        let mycontrols = &shared.as_slice()[..self.count(shared) * shared.columns()];
        if mycontrols.iter().all(|&entry| entry == 0.0) { 0.0 } else { f64::INFINITY }
    }

    fn step(&self, target: &Block, shared: &mut Block) -> Result<()> {
        let (count, rows, columns) = (self.count(target), target.rows(), target.columns());
        let others = Block::from_fn(rows - count, columns, |r, c| target.row(count + r)[c]);
        let (zeros, rest) = shared.as_mut_slice().split_at_mut(count * columns);
        zeros.fill(0.0);
        rest.copy_from_slice(polar(&others)?.as_slice());
        Ok(())
    }
}
