//! What a step needs to know of the scores and of `G`, however that is kept.

use super::descent::{Descent, Part, Trial};
use crate::{Block, Result};

/// What a step would do.
pub(super) struct Outcome {
    pub trials: Vec<Trial>,
    /// `trace(G'R) - r(G)` for the `R` after it, and the `G` that goes with that.
    pub aligned: f64,
}

/// Follows the weights of the descents. At first it aims at the start's own `G`.
pub(super) trait Tracker: Send {
    /// Aims at the `G` that is best for the extrapolated weights.
    fn aim(&mut self, descents: &mut [Descent], parts: &[Part<'_>], momentum: f64) -> Result<()>;

    /// Fills the next weights of each view.
    fn try_step(
        &mut self,
        descents: &mut [Descent],
        parts: &[Part<'_>],
        momentum: f64,
    ) -> Result<Outcome>;

    /// Goes on from the step last tried. Returns the squared distance that a carried `G` moved.
    fn accept(&mut self) -> f64;

    /// Forgets the step last tried.
    fn reject(&mut self) {}

    /// The best `G` for the weights.
    fn shared(&mut self, descents: &[Descent], parts: &[Part<'_>]) -> Result<&Block>;
}
