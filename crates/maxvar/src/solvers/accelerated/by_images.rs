//! A [`Tracker`] that keeps nothing with a row per entity, for few features and many components.
//!
//! It keeps the *images* `X_i'X_i Q_i` and `X_i'R`. They give `R'R = sum_i Q_i'X_i'R`, and with that
//! `X_i'G = X_i'R (R'R)^-½`. Where `R'R` has too few digits for its root, `R` is formed after all.
//!
//! It serves from `K = 24` on, with many short rows and at most a third as many features.

use faer::Mat;
use rayon::prelude::*;

use super::descent::{Descent, Gradient, Part, Proposal};
use super::history::History;
use super::tracker::{Outcome, Tracker};
use crate::balance::Balance;
use crate::kernels::{Operand, dot, for_tiles, gram};
use crate::linalg::{Eigenpairs, Polar, symmetric_eigen};
use crate::solvers::strips::{Source, Strips};
use crate::{Block, Iterate, Result};

/// The largest condition number of `R'R` whose root is taken.
const CONDITION: f64 = 1e3;

/// The entries of `G` from which the scores fall out of cache, and the components from which that
/// costs more than a third product.
const LARGE: usize = 1 << 19;
const WIDE: usize = 24;

/// The most entries in a view's mean row for which it does.
const SHORT: usize = 40;

pub(super) struct ByImages {
    images: Vec<Images>,
    strips: Strips,
    balance: Balance,
    /// The last `G` that was asked for.
    shared: Block,
}

/// One view's.
struct Images {
    own: History,
    of_sum: History,
    /// `X_i'G`, for the `G` that the next step aims at.
    target: Block,
}

impl ByImages {
    /// Whether it is the faster tracker, and as exact.
    pub(super) fn suits(parts: &[Part<'_>], components: usize) -> bool {
        let suits = |part: &Part<'_>| {
            let shape = part.view.shape();
            shape.nonzeros.is_some_and(|count| count <= SHORT * shape.rows)
                && 3 * shape.columns <= shape.rows
                && shape.rows * components >= LARGE
        };
        components >= WIDE && parts.iter().all(suits)
    }

    /// Also returns the start's `sum_i w_i/2 |X_i Q_i|² - trace(G'R)`.
    pub(super) fn new(parts: &[Part<'_>], start: &Iterate, balance: Balance) -> (Self, f64) {
        let images = |part: &Part<'_>| {
            let target = part.view.adjoint().times(&start.shared);
            let zeros = || History::new(Block::zeros(target.rows(), target.columns()));
            Images { own: zeros(), of_sum: zeros(), target }
        };
        let mut tracker = Self {
            images: parts.par_iter().map(images).collect(),
            strips: Strips::new(parts.iter().map(|part| part.view), balance.clone()),
            balance,
            shared: Block::zeros(0, 0),
        };
        tracker.multiply(parts, &Vec::from_iter(&start.weights));
        // The first steps have no momentum, so they never look at the last images.
        tracker.accept();
        let cost = |(images, weights): (&Images, &Block)| {
            0.5 * inner(weights, &images.own.now) - inner(weights, &images.target)
        };
        let cost = tracker.balance.total(tracker.images.iter().zip(&start.weights).map(cost));
        (tracker, cost)
    }

    /// Makes those of `weights` the next images.
    fn multiply(&mut self, parts: &[Part<'_>], weights: &[&Block]) {
        let each = parts.iter().zip(weights);
        let sources =
            Vec::from_iter(each.map(|(part, weights)| Source { view: part.view, weights }));
        let columns = Vec::from_iter(0..weights[0].columns());
        self.strips.visit(&sources, &columns, &mut self.images, |strip, images| {
            let adjoint = parts[strip.view].view.adjoint();
            adjoint.apply(strip.scores, strip.product);
            images.own.next.place_columns(strip.first, strip.product);
            adjoint.apply(strip.sum, strip.product);
            images.of_sum.next.place_columns(strip.first, strip.product);
        });
    }

    /// The eigenpairs of `R'R` for the next weights, if they are accurate.
    fn spectrum(&self, descents: &[Descent]) -> Option<Eigenpairs> {
        let each = descents.par_iter().zip(&self.images);
        let terms: Vec<Mat<f64>> = each
            .map(|(descent, images)| gram(&descent.weights.next, &images.of_sum.next))
            .collect();
        let square = self.balance.total_matrix(&terms);
        let pairs = symmetric_eigen(square.as_ref(), square.nrows()).ok()?;
        let least = *pairs.values.last()?;
        (least > 1e-200 && pairs.values[0] < CONDITION * least).then_some(pairs)
    }

    /// `R`, for this `block` of the weights.
    fn sum(
        &self,
        descents: &[Descent],
        parts: &[Part<'_>],
        block: fn(&History) -> &Block,
    ) -> Block {
        let each = parts.iter().zip(descents);
        self.balance.summed_scores(each.map(|(part, own)| (part.view, block(&own.weights))))
    }
}

impl Tracker for ByImages {
    fn aim(&mut self, descents: &mut [Descent], parts: &[Part<'_>], momentum: f64) -> Result<()> {
        descents.par_iter_mut().zip(&mut self.images).for_each(|(descent, images)| {
            descent.weights.extrapolate(momentum, None);
            images.of_sum.extrapolate(momentum, None);
        });
        let Some(Eigenpairs { values, vectors }) = self.spectrum(descents) else {
            let shared = self.balance.polar(&self.sum(descents, parts, |own| &own.next))?;
            let each = self.images.par_iter_mut().zip(parts);
            each.for_each(|(images, part)| part.view.adjoint().apply(&shared, &mut images.target));
            return Ok(());
        };
        let size = values.len();
        let half = Mat::from_fn(size, size, |r, c| vectors[(r, c)] / values[c].sqrt());
        let inverse_root = Block::from_faer((half * vectors.transpose()).as_ref());
        self.images.par_iter_mut().for_each(|Images { of_sum, target, .. }| {
            Operand::Dense(of_sum.next.as_faer()).apply(&inverse_root, target);
        });
        Ok(())
    }

    fn try_step(
        &mut self,
        descents: &mut [Descent],
        parts: &[Part<'_>],
        momentum: f64,
    ) -> Result<Outcome> {
        let propose = |((descent, images), &part): ((&mut Descent, &mut Images), &Part<'_>)| {
            images.own.extrapolate(momentum, Some(&images.target));
            descent.propose(part, Gradient::Known(&images.own.next), momentum)
        };
        let proposals: Vec<Proposal> =
            descents.par_iter_mut().zip(&mut self.images).zip(parts).map(propose).collect();
        self.multiply(parts, &Vec::from_iter(descents.iter().map(|own| &own.weights.next)));

        let weigh = |((descent, images), proposal): ((&mut Descent, &mut Images), &Proposal)| {
            let [energy, moved] = energies(&mut descent.weights, &images.own, momentum);
            descent.weigh(proposal, energy, moved)
        };
        let trials =
            descents.par_iter_mut().zip(&mut self.images).zip(&proposals).map(weigh).collect();
        let aligned = match self.spectrum(descents) {
            Some(pairs) => pairs.values.iter().map(|value| value.sqrt()).sum(),
            None => {
                let sum = self.sum(descents, parts, |own| &own.next);
                Polar::new(sum.rows(), sum.columns()).nuclear_norm(&sum)?
            }
        };
        Ok(Outcome { trials, aligned })
    }

    fn accept(&mut self) -> f64 {
        for Images { own, of_sum, .. } in &mut self.images {
            own.advance();
            of_sum.advance();
        }
        0.0
    }

    fn shared(&mut self, descents: &[Descent], parts: &[Part<'_>]) -> Result<&Block> {
        self.shared = self.balance.polar(&self.sum(descents, parts, |own| &own.now))?;
        Ok(&self.shared)
    }
}

fn inner(left: &Block, right: &Block) -> f64 {
    dot(left.as_slice(), right.as_slice())
}

/// The squared norm of the next scores, and their squared distance from the extrapolated ones.
fn energies(weights: &mut History, images: &History, momentum: f64) -> [f64; 2] {
    let History { last, now, next } = weights;
    for_tiles(next, |first, tile| {
        let [last, now] = [&*last, &*now].map(|block| block.beside(first, tile));
        let [last_image, image, next_image] =
            [&images.last, &images.now, &images.next].map(|block| block.beside(first, tile));
        let moved = |at: usize| {
            let step = tile[at] - now[at] - momentum * (now[at] - last[at]);
            step * (next_image[at] - image[at] - momentum * (image[at] - last_image[at]))
        };
        [dot(tile, next_image), (0..tile.len()).map(moved).sum()]
    })
}
