//! A solver and its regularizers.

use maxvar::{Block, Iterate, Problem, View};
use maxvar_model::{Components, Method, Pipeline};

use super::condense;
use crate::cell::stages::{self, Staged};
use crate::cell::{Cell, Start, context_with};
use crate::common::error::Failure;
use crate::sources::Dataset;

pub(crate) fn of_method(cell: &Cell) -> Result<f64, Failure> {
    // A Python method goes by its code.
    let cost = if cell.script.is_some() { None } else { cost(cell).ok() };
    with_regularizers(cell, cost.unwrap_or(0.0))
}

pub(crate) fn of_regularizers(cell: &Cell) -> Result<f64, Failure> {
    with_regularizers(cell, 0.0)
}

fn with_regularizers(cell: &Cell, cost: f64) -> Result<f64, Failure> {
    let mut results = vec![cost];
    for spec in cell.regularizers() {
        // Rows of many sizes, so that some lie on each side of any threshold.
        let (regularizer, mut weights) = (spec.sample()?, probe());
        regularizer.prox(&mut weights, 0.3);
        let ratios = weights.as_slice().iter().zip(probe().as_slice().to_vec());
        results.push(ratios.map(|(now, before)| now / before).sum());
        results.extend([regularizer.value(&weights), regularizer.ridge().get()]);
        results.extend(regularizer.smooth().map(|smooth| smooth.value(&probe())));
    }
    Ok(condense(results))
}

/// A fixed matrix whose rows have many sizes.
fn probe() -> Block {
    Block::from_fn(12, 3, |row, column| {
        ((3 * row + column + 1) as f64).sin() * 2.5_f64.powi(row as i32 - 7)
    })
}

fn cost(cell: &Cell) -> Result<f64, Failure> {
    let mut method = cell.plan.method().clone();
    let listed = cell.plan.regularizers().len().max(method.view_weights.len());
    // The tiny problem has no file to take an outcome from.
    method.auto |= method.outcome.take().is_some();
    method.outcome_as = None;
    let count = if listed > 1 { listed } else { 3 };
    let view = |at: usize| {
        let shared = |row: usize, column: usize| (((row + 1) * (column % 2 + 1)) as f64).cos();
        let own =
            |row: usize, column: usize| (((row + 2) * (5 * at + column + 3)).pow(2) as f64).sin();
        View::dense(Block::from_fn(20, 5, |row, column| shared(row, column) + own(row, column)))
    };
    let mut data = Dataset::new((0..count).map(view).collect::<Result<_, _>>()?);
    method.components = Some(Components::Count(2));
    method.cv = method.cv.map(|folds| folds.min(4));
    if cell.plan.landmarks().is_some() && method.cv.is_some() {
        // The features come first, since so few rows cannot tell one width from another.
        let mut kernels = Method::default();
        kernels.pipeline = Some(Pipeline::Solver);
        kernels.components = method.components;
        kernels.kernel = std::mem::take(&mut method.kernel);
        kernels.landmarks = method.landmarks.take();
        data = Dataset::new(staged(cell, &kernels, &data)?.ready.into_views());
    }
    let mut ready = staged(cell, &method, &data)?.ready;
    let start = Iterate::random(&Problem::new(ready.views(), 2)?, 0);
    ready.refer_to(&start.shared)?;
    let start = (!matches!(cell.start, Start::Own)).then_some(start);
    Ok(ready.solve(&ready.problem()?, start, None)?.fit.cost)
}

fn staged<'a>(cell: &Cell, method: &Method, data: &'a Dataset) -> Result<Staged<'a>, Failure> {
    let asked = method.check(context_with(&cell.foreign))?;
    let plan = stages::complete(&asked, data, 0, context_with(&cell.foreign))?.on_examples();
    stages::run(&plan, &asked, data)
}
