//! A ridge under a step on `G`, where the best weights for any `G` are cheap.
//!
//! With those weights the cost is `(I K - trace(G'MG)) / 2 + r(G)`, where `M G` is the weighted sum
//! of the views' scores.

use crate::kernels::subtract;
use crate::linalg::{Lanczos, Leading};
use crate::regularizers::Smooth;
use crate::{Block, Iterate, Problem, Result};

/// How far `G` may still move, per component, when [`Ridges::alternate`] stops.
const SETTLED: f64 = 1e-5;
const MOST_ALTERNATIONS: usize = 500;

/// A problem, and its ridge solution `weights(view, G)`.
pub(crate) struct Ridges<'a> {
    pub problem: &'a Problem<'a>,
    pub weights: &'a dyn Fn(usize, &Block) -> Block,
}

impl Ridges<'_> {
    /// The optimum under the `term` `1/2 trace(G'AG)`: the top `K` eigenvectors of `M - A`.
    pub(crate) fn optimum(&self, term: &dyn Smooth, tolerance: f64) -> Result<Iterate> {
        let mut product = |input: &Block, out: &mut Block| {
            out.as_mut_slice().fill(0.0);
            term.add_gradient(input, out);
            // Shifted, since Lanczos needs a positive semidefinite matrix.
            let (shift, entries) = (term.lipschitz(), out.as_mut_slice().iter_mut());
            entries.zip(input.as_slice()).for_each(|(out, input)| *out = shift * input - *out);
            self.add_scores(input, out);
        };
        let search = Lanczos::new(self.problem.rows(), self.problem.components());
        let Leading { vectors, .. } = search.solve(&mut product, tolerance)?;
        Ok(self.point(vectors))
    }

    /// Steps on `G` and exact weights in turn, from the allowed `G` nearest to `start`.
    pub(crate) fn alternate(&self, mut start: Iterate) -> Result<Iterate> {
        self.problem.admit(&mut start)?;
        let (mut shared, Some(step)) = (start.shared.clone(), self.problem.g_step()) else {
            return Ok(start);
        };
        for _ in 0..MOST_ALTERNATIONS {
            let (mut before, mut target) =
                (shared.clone(), Block::zeros(shared.rows(), shared.columns()));
            self.add_scores(&shared, &mut target);
            step.step(&target, &mut shared)?;
            shared.require_shape("G after its step", before.rows(), before.columns())?;
            if subtract(before.as_mut_slice(), shared.as_slice())
                < SETTLED * SETTLED * shared.columns() as f64
            {
                break;
            }
        }
        Ok(self.point(shared))
    }

    /// `out += M shared`.
    fn add_scores(&self, shared: &Block, out: &mut Block) {
        for (at, view) in self.problem.views().iter().enumerate() {
            let scores = view.forward().times(&(self.weights)(at, shared));
            out.add_scaled(self.problem.view_weights()[at], &scores);
        }
    }

    fn point(&self, shared: Block) -> Iterate {
        let weights = (0..self.problem.views().len()).map(|at| (self.weights)(at, &shared));
        Iterate { weights: weights.collect(), shared }
    }
}
