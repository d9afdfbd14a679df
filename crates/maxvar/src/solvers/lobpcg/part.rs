//! One view's share of the search space, and the two ways to multiply that space by the pencil.

use faer::Mat;

use super::segment::Segment;
use crate::{Block, View};

pub(super) struct Part<'a> {
    pub view: &'a View,
    pub ridge: f64,
    /// One over the diagonal of `D`, or 0 for a feature that nothing depends on.
    pub preconditioner: Vec<f64>,
    pub weights: Segment,
}

/// The products of some vectors with others, through `D` and through `X'X`.
pub(super) struct Grams {
    pub metric: Mat<f64>,
    pub coupling: Mat<f64>,
}

/// All that takes the views' rows.
pub(super) trait Products: Send {
    /// Makes the preconditioned residuals of these `(column, λ)` pairs, times `scale`, the fresh
    /// directions. Returns each view's part of their squared norms.
    fn residuals(
        &mut self,
        parts: &mut [Part<'_>],
        pairs: &[(usize, f64)],
        scale: f64,
    ) -> Vec<Vec<f64>>;

    /// Those of `[kept fresh]` with `fresh`, of the first `used` columns of `kept`.
    fn fresh_grams(&mut self, parts: &mut [Part<'_>], used: usize) -> Grams;

    /// Those of the `used` kept vectors with themselves, from new scores.
    fn kept_grams(&mut self, parts: &mut [Part<'_>], used: usize) -> Grams;

    /// Follows `kept = [kept fresh] * mixing`.
    fn mix_into_kept(&mut self, used: usize, mixing: &Block);

    /// Frees the memory that it can do without between products.
    fn free_scratch(&mut self) {}
}
