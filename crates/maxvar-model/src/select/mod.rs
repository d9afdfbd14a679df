//! Fits to other rows than the real fit's: folds that choose its settings, shuffles that test it,
//! and resamples that give it intervals.

pub(crate) mod auto;
pub(crate) mod bootstrap;
pub(crate) mod chance;
pub(crate) mod deal;
pub(crate) mod decoys;
mod fold;
pub(crate) mod folds;
mod kinds;
pub(crate) mod path;
pub(crate) mod permute;
mod stopping;
pub(crate) mod validate;

use std::ops::ControlFlow;

use maxvar::Shape;
use rayon::prelude::*;

use crate::common::Result;
use crate::solve::Job;

/// The most memory for fits that run side by side. A larger fit keeps all threads busy by itself.
const SIDE_BY_SIDE: f64 = 2e9;

/// The most of them.
const MOST: usize = 32;

/// How many fits to other rows there is room for at once. The threads have no say in it.
fn room(job: &Job<'_>) -> usize {
    let shapes = job.shapes();
    let each = 2.0 * shapes.iter().map(Shape::bytes).sum::<f64>() + job.plan.solver_bytes(&shapes);
    let bytes = SIDE_BY_SIDE.min(0.5 * job.plan.context.memory_budget);
    ((bytes / each) as usize).clamp(1, MOST)
}

/// `total` fits side by side; fewer if `draw` breaks. The draws are made in turn, so that the
/// threads have no say in them.
fn refit<D: Sync, R: Send>(
    job: &Job<'_>,
    total: usize,
    mut draw: impl FnMut(usize) -> ControlFlow<(), D>,
    fit: impl Fn(&D) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let (mut results, size) = (Vec::new(), room(job).min(2 * rayon::current_num_threads()));
    for first in (0..total).step_by(size) {
        let numbers = first..total.min(first + size);
        let batch: Vec<D> = numbers.clone().map_while(|done| draw(done).continue_value()).collect();
        results.extend(batch.par_iter().with_max_len(1).map(&fit).collect::<Result<Vec<_>>>()?);
        if batch.len() < numbers.len() {
            break;
        }
    }
    Ok(results)
}
