//! [`Products`] that keep no scores, and take three more products with the views in each step.
//!
//! For many vectors and short rows, that is cheaper than keeping the scores up to date.

use faer::Mat;
use rayon::prelude::*;

use super::part::{Grams, Part, Products};
use super::residual::Run;
use crate::balance::Balance;
use crate::kernels::{for_tiles, tall_cross};
use crate::solvers::strips::{Source, Strip, Strips};
use crate::{Block, Problem};

pub(super) struct Lean {
    strips: Strips,
    /// For each view, its rows of `D` times some vectors, and beside them those of `X'X` times them.
    images: Vec<Block>,
    balance: Balance,
    width: usize,
}

impl Lean {
    pub(super) fn new(problem: &Problem<'_>, width: usize) -> Self {
        let (views, balance) = (problem.views(), problem.balance().clone());
        let images = views.iter().map(|view| Block::zeros(view.columns(), 2 * width)).collect();
        Self { strips: Strips::new(views.iter(), balance.clone()), images, balance, width }
    }

    /// Finds the images of these `columns` of the `sources`.
    fn multiply(&mut self, parts: &[Part<'_>], sources: &[Source<'_>], columns: &[usize]) {
        self.images.iter_mut().for_each(|images| images.reshape(2 * columns.len()));
        self.strips.visit(sources, columns, &mut self.images, |strip, images| {
            let Part { view, ridge, .. } = &parts[strip.view];
            view.adjoint().apply_then(strip.scores, strip.product, |first, tile| {
                strip.weights.add_scaled_to(*ridge, first, tile);
                []
            });
            images.place_columns(strip.first, strip.product);
            view.adjoint().apply(strip.sum, strip.product);
            images.place_columns(columns.len() + strip.first, strip.product);
        });
    }

    /// The sum over the views of what `cross` makes of each one's images.
    fn grams(
        &self,
        parts: &[Part<'_>],
        cross: impl Fn(&Part<'_>, &Block) -> Mat<f64> + Sync,
    ) -> Grams {
        let each = parts.par_iter().zip(&self.images).map(|(part, images)| cross(part, images));
        let both = self.balance.total_matrix(&each.collect::<Vec<_>>());
        let (metric, coupling) = both.split_at_col(both.ncols() / 2);
        Grams { metric: metric.to_owned(), coupling: coupling.to_owned() }
    }
}

impl Products for Lean {
    fn residuals(
        &mut self,
        parts: &mut [Part<'_>],
        pairs: &[(usize, f64)],
        scale: f64,
    ) -> Vec<Vec<f64>> {
        let (columns, values): (Vec<usize>, Vec<f64>) = pairs.iter().copied().unzip();
        let (mut sources, mut outputs) = (Vec::new(), Vec::new());
        for Part { view, ridge, preconditioner, weights } in parts {
            weights.fresh.reshape(pairs.len());
            sources.push(Source { view, weights: &weights.kept });
            let (fresh, squares) = (&mut weights.fresh, Vec::new());
            outputs.push(Residuals { ridge: *ridge, preconditioner, fresh, squares });
        }
        self.strips.visit(&sources, &columns, &mut outputs, |strip, output| {
            let values = &values[strip.first..][..strip.weights.columns()];
            output.add(&sources[strip.view], strip, values, scale);
        });
        outputs.into_iter().map(|output| output.squares).collect()
    }

    fn fresh_grams(&mut self, parts: &mut [Part<'_>], used: usize) -> Grams {
        let sources =
            parts.iter().map(|part| Source { view: part.view, weights: &part.weights.fresh });
        let columns = Vec::from_iter(0..parts[0].weights.fresh.columns());
        self.multiply(parts, &Vec::from_iter(sources), &columns);
        self.grams(parts, |part, images| part.weights.cross(used, images))
    }

    fn kept_grams(&mut self, parts: &mut [Part<'_>], used: usize) -> Grams {
        let sources =
            parts.iter().map(|part| Source { view: part.view, weights: &part.weights.kept });
        let (sources, all) = (Vec::from_iter(sources), Vec::from_iter(0..used));
        let (mut metric, mut coupling) = (Mat::zeros(used, used), Mat::zeros(used, used));
        for columns in all.chunks(self.width) {
            self.multiply(parts, &sources, columns);
            let some = self.grams(parts, |part, images| {
                tall_cross(part.weights.kept.as_faer().subcols(0, used), images.as_faer())
            });
            metric.subcols_mut(columns[0], columns.len()).copy_from(some.metric);
            coupling.subcols_mut(columns[0], columns.len()).copy_from(some.coupling);
        }
        Grams { metric, coupling }
    }

    fn mix_into_kept(&mut self, _: usize, _: &Block) {}

    fn free_scratch(&mut self) {
        self.images.iter_mut().for_each(|images| *images = Block::zeros(images.rows(), 0));
    }
}

/// One view's part of the residuals so far.
struct Residuals<'a> {
    ridge: f64,
    preconditioner: &'a [f64],
    fresh: &'a mut Block,
    squares: Vec<f64>,
}

impl Residuals<'_> {
    /// Adds those of a `strip` of Ritz vectors with these `values`.
    fn add(&mut self, source: &Source<'_>, strip: Strip<'_>, values: &[f64], scale: f64) {
        let run = Run::whole(values);
        for_tiles(strip.scores, |first, tile| {
            run.misfit_in_place(first, tile, strip.sum);
            []
        });
        let squares =
            source.view.adjoint().apply_then(strip.scores, strip.product, |first, tile| {
                let mut squares = vec![0.0; values.len()];
                let own = strip.weights.iter_rows().skip(first).zip(&self.preconditioner[first..]);
                run.precondition(tile, own, self.ridge, scale, &mut squares);
                squares
            });
        self.squares.extend(squares);
        self.fresh.place_columns(strip.first, strip.product);
    }
}
