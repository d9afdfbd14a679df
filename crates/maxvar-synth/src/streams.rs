//! One random stream per matrix.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Distribution, StandardNormal};

/// Which matrix a stream draws. The numbers are part of what a seed means.
#[derive(Clone, Copy)]
pub(crate) enum Matrix {
    Latent = 0,
    Mixing = 1,
    Outlying = 2,
    Noise = 3,
}

/// The streams of one set of rows: those to fit, or those held out.
#[derive(Clone, Copy)]
pub(crate) struct Streams {
    pub seed: u64,
    pub held_out: bool,
}

impl Streams {
    /// `Z` is the same for all views, and `A_i` for both sets of rows.
    pub(crate) fn of(self, matrix: Matrix, view: usize) -> ChaCha8Rng {
        let (view, held_out) = match matrix {
            Matrix::Latent => (0, self.held_out),
            Matrix::Mixing => (view, false),
            Matrix::Outlying | Matrix::Noise => (view, self.held_out),
        };
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        // Stream 0 is left to the solvers' random starts.
        rng.set_stream(1 + ((view as u64) << 8 | u64::from(held_out) << 4 | matrix as u64));
        rng
    }
}

pub(crate) fn normal(rng: &mut ChaCha8Rng) -> f64 {
    StandardNormal.sample(rng)
}

/// One set of rows of one view, as the dense and the sparse generator are asked for it.
pub(crate) struct Order {
    pub rows: usize,
    pub view: usize,
    pub streams: Streams,
    pub scale: f64,
}
