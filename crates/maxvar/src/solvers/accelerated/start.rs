//! A start that costs a few passes over the views.

use crate::kernels::for_tiles;
use crate::linalg::Polar;
use crate::{Block, Iterate, Problem, Result};

/// The steps of the power method in successive runs. Fewer steps leave more to chance.
const STEPS: [usize; 3] = [12, 6, 3];

/// Zero weights, and the `random` `G` turned toward the leading eigenvectors of `sum_i X_i X_i'`, with
/// each view scaled to unit norm.
///
/// Small weights reach such a `G`. A random one is so far from every feature that a regularizer
/// which drops features would drop them all.
pub(super) fn by_power_method(problem: &Problem<'_>, run: usize, random: Block) -> Result<Iterate> {
    let (rows, components) = (problem.rows(), problem.components());
    let mut point = Iterate::from_shared(problem, random);
    let energies: Vec<f64> =
        problem.views().iter().map(|view| view.column_energies().iter().sum()).collect();
    let (mut image, mut scores) = (Block::zeros(rows, components), Block::zeros(rows, components));
    let mut polar = Polar::new(rows, components);
    for _ in 0..STEPS[run % STEPS.len()] {
        image.as_mut_slice().fill(0.0);
        for ((view, energy), weights) in
            problem.views().iter().zip(&energies).zip(&mut point.weights)
        {
            view.adjoint().apply(&point.shared, weights);
            view.forward().apply(weights, &mut scores);
            let scale = energy.max(1e-200).recip();
            for_tiles(&mut image, |first, tile| {
                scores.add_scaled_to(scale, first, tile);
                []
            });
        }
        polar.project(&image, &mut point.shared)?;
    }
    point.weights.iter_mut().for_each(|weights| weights.as_mut_slice().fill(0.0));
    Ok(point)
}
