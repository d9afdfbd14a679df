//! `mu/2 * sum over rows of (|G(l, :)| - c)²`, with `c² = K / L`: every entity gets a like share of `G`.
//!
//! Where views share more than `K` directions, the plain optimum takes the `K` that they share best,
//! and leaves short the rows that have little of those. This term blends in the others.
//!
//! Three times the number of views is a usual `mu`, and a tolerance of 0.01 is enough for matching
//! rows.

use serde::Deserialize;

use super::{GStep, polar};
use crate::kernels::{dot, for_tiles};
use crate::{Block, Result, Weight};

crate::register_g_step!(
    Even,
    "even:mu=10",
    "mu/2 * sum over rows of (|G(l, :)|_2 - sqrt(K/L))^2; for matching rows across views"
);

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Even {
    mu: Weight,
}

/// The length of every row of an orthonormal `G` whose rows are equally long.
fn even_length(shared: &Block) -> f64 {
    (shared.columns() as f64 / shared.rows() as f64).sqrt()
}

impl GStep for Even {
    fn value(&self, shared: &Block) -> f64 {
        let even = even_length(shared);
        let squares = shared.iter_rows().map(|row| (dot(row, row).sqrt() - even).powi(2));
        0.5 * self.mu.get() * squares.sum::<f64>()
    }

    /// `|G|²` is constant, so the term is `-mu c` times the sum of the rows' lengths, which is
    /// concave. Its tangent bounds it from above, and the polar factor minimizes that bound.
    fn step(&self, target: &Block, shared: &mut Block) -> Result<()> {
        let (pull, columns) = (self.mu.get() * even_length(shared), shared.columns());
        for_tiles(shared, |first, tile| {
            let targets = target.iter_rows().skip(first);
            for (row, target) in tile.chunks_exact_mut(columns).zip(targets) {
                let factor = pull / dot(row, row).sqrt().max(1e-150);
                for (value, target) in row.iter_mut().zip(target) {
                    *value = target + factor * *value;
                }
            }
            []
        });
        *shared = polar(shared)?;
        Ok(())
    }

    fn stays_near_optimum(&self) -> bool {
        false
    }
}
