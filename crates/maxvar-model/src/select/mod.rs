//! Fits to other rows than the real fit's: folds that choose a weight, and shuffles that test it.

mod fold;
mod folds;
pub(crate) mod path;
pub(crate) mod permute;
mod stopping;
pub(crate) mod validate;

use maxvar::Shape;

use crate::prepare::Plan;

/// The most memory for fits that run side by side. A larger fit keeps all threads busy by itself.
const SIDE_BY_SIDE: f64 = 2e9;

/// The most of them.
const MOST: usize = 32;

/// How many fits to other rows there is room for at once. The threads have no say in it.
fn room(plan: &Plan<'_>) -> usize {
    let shapes: Vec<Shape> = plan.samples.iter().map(|sample| sample.shape()).collect();
    let each = 2.0 * shapes.iter().map(Shape::bytes).sum::<f64>() + plan.solver_bytes(&shapes);
    let bytes = SIDE_BY_SIDE.min(0.5 * plan.settings.memory_budget);
    ((bytes / each) as usize).clamp(1, MOST)
}
