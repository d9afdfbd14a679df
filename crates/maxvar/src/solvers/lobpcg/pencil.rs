//! The vectors of the search space, and their products with `X'X` and `D`.

use std::ops::Range;

use rayon::prelude::*;

use super::costs;
use super::kept::Kept;
use super::lean::Lean;
use super::part::{Grams, Part, Products};
use super::segment::{self, Segment};
use crate::kernels::dot;
use crate::{Block, Problem, Result, Team, View};

pub(super) struct Pencil<'a> {
    parts: Vec<Part<'a>>,
    products: Box<dyn Products>,
    team: Team,
    /// Whether the products are [`Lean`].
    pub is_lean: bool,
}

impl<'a> Pencil<'a> {
    pub(super) fn new(problem: &Problem<'a>, width: usize) -> Result<Self> {
        let ridges = problem.ridges("lobpcg")?;
        let is_lean = costs::is_lean(problem, &ridges, width);
        let products: Box<dyn Products> = if is_lean {
            Box::new(Lean::new(problem, width))
        } else {
            Box::new(Kept::new(problem, width))
        };
        let part = |(view, ridge): (&'a View, f64)| {
            let invert =
                |energy: f64| if energy + ridge > 1e-200 { 1.0 / (energy + ridge) } else { 0.0 };
            Part {
                view,
                ridge,
                preconditioner: view.column_energies().into_iter().map(invert).collect(),
                weights: Segment::new(view.columns(), width),
            }
        };
        let parts = problem.views().iter().zip(ridges).map(part).collect();
        Ok(Self { parts, products, team: problem.team().clone(), is_lean })
    }

    /// For each view, one over the diagonal of `D`.
    pub(super) fn inverse_diagonals(&self) -> impl Iterator<Item = &[f64]> {
        self.parts.iter().map(|part| &part.preconditioner[..])
    }

    /// For each view, the sum of `q' diag(D) q` over these kept `columns`.
    pub(super) fn diagonal_energies(&self, columns: Range<usize>) -> Vec<f64> {
        let of_view = |part: &Part<'_>| {
            let rows = part.weights.kept.iter_rows().zip(&part.preconditioner);
            let energy = |(row, inverse): (&[f64], &f64)| {
                dot(&row[columns.clone()], &row[columns.clone()]) / inverse
            };
            rows.filter(|(_, inverse)| **inverse > 0.0).map(energy).sum::<f64>()
        };
        self.parts.par_iter().map(of_view).collect()
    }

    /// See [`Products::free_scratch`].
    pub(super) fn free_scratch(&mut self) {
        self.products.free_scratch();
    }

    /// Each view's part of the fresh directions.
    pub(super) fn fresh_weights(&mut self) -> Vec<&mut Block> {
        self.parts.iter_mut().map(|part| &mut part.weights.fresh).collect()
    }

    /// Makes `weights` the fresh directions.
    pub(super) fn offer_weights(&mut self, weights: Vec<Block>) {
        self.parts.iter_mut().zip(weights).for_each(|(part, weights)| part.weights.fresh = weights);
    }

    /// Makes the preconditioned `X' shared` the fresh directions. Like the residuals, they have no
    /// part in the null space of a view, where nothing would remove it.
    pub(super) fn offer_shared(&mut self, shared: &Block) {
        let width = shared.columns();
        for Part { view, preconditioner, weights, .. } in &mut self.parts {
            weights.fresh.reshape(width);
            view.adjoint().apply_then(shared, &mut weights.fresh, |first, tile| {
                for (row, factor) in tile.chunks_exact_mut(width).zip(&preconditioner[first..]) {
                    row.iter_mut().for_each(|value| *value *= factor);
                }
                []
            });
        }
    }

    /// Makes the preconditioned residuals of these `(column, λ)` pairs, over `unit`, the fresh
    /// directions. Returns their norms.
    pub(super) fn offer_residuals(&mut self, pairs: &[(usize, f64)], unit: f64) -> Vec<f64> {
        let squares = self.products.residuals(&mut self.parts, pairs, unit.recip());
        let total = |pair: usize| squares.iter().map(|view| view[pair]).sum();
        let mut totals: Vec<f64> = (0..pairs.len()).map(total).collect();
        self.team.sum(&mut totals);
        totals.into_iter().map(f64::sqrt).collect()
    }

    /// Those of `[kept fresh]` with `fresh`, of the first `used` columns of `kept`.
    pub(super) fn fresh_grams(&mut self, used: usize) -> Grams {
        self.products.fresh_grams(&mut self.parts, used)
    }

    /// Those of the `used` kept vectors, which are scored anew. It leaves no fresh directions.
    pub(super) fn kept_grams(&mut self, used: usize) -> Grams {
        self.parts.iter_mut().for_each(|part| part.weights.fresh.reshape(0));
        self.products.kept_grams(&mut self.parts, used)
    }

    /// `fresh = [kept fresh] * mixing`, which leaves them to be scored.
    pub(super) fn mix_into_fresh(&mut self, used: usize, mixing: &Block) {
        self.parts.iter_mut().for_each(|part| part.weights.mix_into_fresh(used, mixing));
    }

    /// `kept = [kept fresh] * mixing`.
    pub(super) fn mix_into_kept(&mut self, used: usize, mixing: &Block) {
        self.parts.par_iter_mut().for_each(|part| part.weights.mix_into_kept(used, mixing));
        self.products.mix_into_kept(used, mixing);
    }

    /// `Q_i = q_i sqrt(λ)` for these leading `λ`, and zeros up to `columns`.
    pub(super) fn weights(&self, values: &[f64], columns: usize) -> Vec<Block> {
        let roots: Vec<f64> = values.iter().map(|value| value.sqrt()).collect();
        let leading = |part: &Part<'_>| segment::leading(&part.weights.kept, &roots, columns);
        self.parts.iter().map(leading).collect()
    }
}
