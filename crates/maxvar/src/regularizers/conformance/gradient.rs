//! The tests of a smooth term.

use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::minimizer::distance;
use super::{Case, rows};
use crate::regularizers::Smooth;
use crate::{Block, Regularizer};

fn gradient(smooth: &dyn Smooth, weights: &Block) -> Block {
    // Not from zero, so that a term which overwrites the others' gradient shows.
    let mut gradient = weights.clone();
    smooth.add_gradient(weights, &mut gradient);
    gradient.add_scaled(-1.0, weights);
    gradient
}

/// Against central differences. A Lipschitz gradient bounds their error.
pub(super) fn matches_differences(
    regularizer: &Arc<dyn Regularizer>,
    cases: &[Case],
) -> Result<(), String> {
    let Some(smooth) = regularizer.smooth() else { return Ok(()) };
    for Case { input, .. } in cases {
        let (claimed, reach) =
            (gradient(smooth, input), 1e-6 * input.squared_norm().sqrt().max(1e-2));
        for (at, claimed) in claimed.as_slice().iter().enumerate() {
            let [below, above] = [-reach, reach].map(|shift| {
                let mut moved = input.clone();
                moved.as_mut_slice()[at] += shift;
                smooth.value(&moved)
            });
            let measured = (above - below) / (2.0 * reach);
            let slack = reach * (smooth.lipschitz() + 1e-6) + 1e-14 * above.abs() / reach;
            let is_near = (claimed - measured).abs() <= slack + 1e-6 * measured.abs();
            if !is_near {
                return Err(format!(
                    "at {} the gradient's entry {} is {claimed:.6e}, and the value's slope is \
                     {measured:.6e}; `add_gradient` must add to what is there",
                    rows(input),
                    at + 1
                ));
            }
        }
    }
    Ok(())
}

/// Each direction is the last change of the gradient, which turns toward the steepest.
pub(super) fn is_lipschitz(
    regularizer: &Arc<dyn Regularizer>,
    cases: &[Case],
) -> Result<(), String> {
    let Some(smooth) = regularizer.smooth() else { return Ok(()) };
    let (bound, mut rng) = (smooth.lipschitz(), ChaCha8Rng::seed_from_u64(4));
    for Case { input, .. } in cases {
        let (here, reach) = (gradient(smooth, input), 0.1 * input.squared_norm().sqrt().max(1e-2));
        let mut direction = Block::normal(input.rows(), input.columns(), &mut rng);
        for _ in 0..20 {
            let (mut moved, length) = (input.clone(), direction.squared_norm().sqrt());
            if length == 0.0 {
                break;
            }
            moved.add_scaled(reach / length, &direction);
            direction = gradient(smooth, &moved);
            let rate = distance(&direction, &here) / reach;
            let is_within = bound.is_finite() && rate <= bound * (1.0 + 1e-6) + 1e-9;
            if !is_within {
                return Err(format!(
                    "from {} to {} the gradient changes {rate:.4e} times as much as the weights, \
                     and `lipschitz` gives {bound:.4e}",
                    rows(input),
                    rows(&moved)
                ));
            }
            direction.add_scaled(-1.0, &here);
        }
    }
    Ok(())
}
