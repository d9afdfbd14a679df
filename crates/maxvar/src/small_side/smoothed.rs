//! The ridge optimum under a quadratic term `1/2 trace(G'AG)`.
//!
//! With the best weights for `G`, the cost is `(I K - trace(G' (M - A) G)) / 2`, where `M G` is the
//! weighted sum of the views' scores. So `G` is the top `K` eigenvectors of `M - A`.

use crate::linalg::{Lanczos, Leading};
use crate::{Block, Error, Iterate, Problem, Result};

/// The eigenvalues of `M - A`, and the optimum. `weights(view, G)` is that view's ridge solution.
pub(crate) fn optimum(
    problem: &Problem<'_>,
    weights: &dyn Fn(usize, &Block) -> Block,
    tolerance: f64,
) -> Result<(Vec<f64>, Iterate)> {
    let term = problem.g_step().and_then(|step| step.quadratic());
    let term = term.ok_or(Error::NeedsFreeG { solver: "eigen" })?;
    // Lanczos needs a positive semidefinite matrix.
    let shift = term.lipschitz();
    let mut product = |input: &Block, out: &mut Block| {
        out.as_mut_slice().fill(0.0);
        term.add_gradient(input, out);
        let entries = out.as_mut_slice().iter_mut().zip(input.as_slice());
        entries.for_each(|(out, input)| *out = shift * input - *out);
        for (at, view) in problem.views().iter().enumerate() {
            out.add_scaled(problem.view_weights()[at], &view.forward().times(&weights(at, input)));
        }
    };
    let Leading { values, vectors } =
        Lanczos::new(problem.rows(), problem.components()).solve(&mut product, tolerance)?;
    let weights = (0..problem.views().len()).map(|at| weights(at, &vectors)).collect();
    Ok((values.iter().map(|value| value - shift).collect(), Iterate { shared: vectors, weights }))
}
