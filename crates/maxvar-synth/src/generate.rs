//! From a recipe and a seed to views.

use std::ops::Range;

use maxvar::{Block, View};

use crate::streams::{Matrix, Order, Streams, normal};
use crate::{Error, Recipe, dense, sparse};

/// Generated views, with the truth about them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Synthetic {
    /// The `X_i`.
    pub views: Vec<View>,
    /// Further rows of the same views, if any were asked for.
    pub held_out: Vec<View>,
    /// `Z`, for the rows of the `views`.
    pub latent: View,
    /// The columns of each view that carry nothing of `Z`.
    pub outlying: Range<usize>,
}

impl Recipe {
    /// The views for `seed`.
    pub fn generate(&self, seed: u64) -> Result<Synthetic, Error> {
        self.check()?;
        let all_views = |rows, held_out| {
            let one = |view| {
                let order =
                    Order { rows, view, streams: Streams { seed, held_out }, scale: self.scale };
                match self.densities() {
                    None => dense::view(self, &order),
                    Some(densities) => sparse::view(self, &densities, &order),
                }
            };
            (0..if rows > 0 { self.views } else { 0 }).map(one).collect::<maxvar::Result<Vec<_>>>()
        };
        let mut rng = Streams { seed, held_out: false }.of(Matrix::Latent, 0);
        let latent = match self.densities() {
            None => View::dense(Block::from_fn(self.rows, self.latent, |_, _| normal(&mut rng))),
            Some(own) => View::sparse(sparse::random(self.rows, self.latent, own.latent, &mut rng)),
        };
        Ok(Synthetic {
            latent: latent?,
            views: all_views(self.rows, false)?,
            held_out: all_views(self.held_out, true)?,
            outlying: self.features..self.features + self.outlying,
        })
    }
}
