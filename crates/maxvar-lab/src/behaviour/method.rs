//! A solver and its regularizers.

use maxvar::solvers::Task;
use maxvar::{Block, Iterate, Problem, View};

use super::condense;
use crate::Failure;
use crate::cell::{Cell, Start, probe, sample};
use crate::side::Bound;
use crate::sources::Dataset;
use crate::tuning::tuned;

pub(crate) fn of_method(cell: &Cell) -> Result<f64, Failure> {
    let mut results = vec![cost(cell).unwrap_or(0.0)];
    for spec in &cell.regularizers {
        // Rows of many sizes, so that some lie on each side of any threshold.
        let (regularizer, mut weights) = (sample(spec)?, probe(12));
        regularizer.prox(&mut weights, 0.3);
        let ratios = weights.as_slice().iter().zip(probe(12).as_slice().to_vec());
        results.push(ratios.map(|(now, before)| now / before).sum());
        results.extend([regularizer.value(&weights), regularizer.ridge().get()]);
        results.extend(regularizer.smooth().map(|smooth| smooth.value(&probe(12))));
    }
    Ok(condense(results))
}

fn cost(cell: &Cell) -> Result<f64, Failure> {
    let listed =
        cell.regularizers.len().max(cell.kernels.as_ref().map_or(1, |own| own.specs.len()));
    let count = if listed > 1 { listed } else { 3 };
    let view = |at: usize| {
        let shared = |row: usize, column: usize| (((row + 1) * (column % 2 + 1)) as f64).cos();
        let own =
            |row: usize, column: usize| (((row + 2) * (5 * at + column + 3)).pow(2) as f64).sin();
        View::dense(Block::from_fn(20, 5, |row, column| shared(row, column) + own(row, column)))
    };
    let mut data = Dataset::new((0..count).map(view).collect::<Result<_, _>>()?);
    if let Some(kernels) = &cell.kernels {
        data = kernels.features(2, None, &data, 0)?;
    }
    let (problem, bound) = (Problem::new(&data.views, 2)?, Bound::on_examples(cell, count));
    if let Some(folds) = cell.folds {
        return Ok(tuned(cell, &bound, folds.min(4), problem, 0)?.1.cost);
    }
    let start = Iterate::random(&problem, 0);
    let problem = bound.apply(problem, &start.shared)?;
    let start = (!matches!(cell.start, Start::Own)).then_some(start);
    Ok(cell.solver.solve(Task::hosted(&problem, start, 0, None))?.cost)
}
