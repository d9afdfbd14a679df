//! Products of `X'X` with wide weights, a few columns at a time.
//!
//! The scores of so few columns stay in cache between the product with a view and that with its
//! transpose. On short, sparse rows that is faster than reading scores that were kept.

use rayon::prelude::*;

use crate::balance::Balance;
use crate::{Block, View};

/// The columns of a strip.
const WIDTH: usize = 16;

/// The space for one strip at a time.
pub(super) struct Strips {
    balance: Balance,
    each: Vec<Scratch>,
    sum: Block,
}

struct Scratch {
    weights: Block,
    scores: Block,
    product: Block,
}

/// A view, and its weights.
pub(super) struct Source<'a> {
    pub view: &'a View,
    pub weights: &'a Block,
}

/// One view's share of a strip.
pub(super) struct Strip<'a> {
    /// The view's number, and the place of the strip's first column among those asked for.
    pub view: usize,
    pub first: usize,
    /// `Q_i` and `X_i Q_i`.
    pub weights: &'a Block,
    pub scores: &'a mut Block,
    /// `D^-1 sum_j w_j X_j Q_j`, in the terms of [`Balance`].
    pub sum: &'a Block,
    /// Room for a product with `X_i'`.
    pub product: &'a mut Block,
}

impl Strips {
    pub(super) fn new<'a>(views: impl Iterator<Item = &'a View>, balance: Balance) -> Self {
        let scratch = |view: &View| Scratch {
            weights: Block::zeros(view.columns(), WIDTH),
            scores: Block::zeros(view.rows(), WIDTH),
            product: Block::zeros(view.columns(), WIDTH),
        };
        let each = Vec::from_iter(views.map(scratch));
        Self { balance, sum: Block::zeros(each[0].scores.rows(), WIDTH), each }
    }

    /// Scores these `columns` of the `sources`. Shows `visit` each view's share of each strip, with
    /// that view's own of the `outputs`.
    pub(super) fn visit<T: Send>(
        &mut self,
        sources: &[Source<'_>],
        columns: &[usize],
        outputs: &mut [T],
        visit: impl Fn(Strip<'_>, &mut T) + Sync,
    ) {
        for (at, columns) in columns.chunks(WIDTH).enumerate() {
            self.each.par_iter_mut().zip(sources).for_each(|(own, source)| {
                own.weights.take_columns(source.weights, columns);
                own.scores.reshape(columns.len());
                own.product.reshape(columns.len());
                source.view.forward().apply(&own.weights, &mut own.scores);
            });
            self.sum.reshape(columns.len());
            let scores = Vec::from_iter(self.each.iter().map(|own| &own.scores));
            self.balance.combine(&mut self.sum, &scores);
            self.balance.stretch(&mut self.sum);

            let each = self.each.par_iter_mut().zip(&mut *outputs).enumerate();
            each.for_each(|(view, (Scratch { weights, scores, product }, output))| {
                let (first, sum) = (at * WIDTH, &self.sum);
                visit(Strip { view, first, weights, scores, sum, product }, output);
            });
        }
    }
}
