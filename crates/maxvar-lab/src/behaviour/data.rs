//! A data source.

use maxvar::{Block, Shape};

use super::condense;
use crate::common::error::Failure;
use crate::sources::{Context, Source};

/// From the views of its miniature, or else from its own, if they fit in memory.
pub(crate) fn of_data(source: &dyn Source, context: Context<'_>) -> Result<f64, Failure> {
    let miniature = source.miniature();
    let source = miniature.as_deref().unwrap_or(source);
    let bytes: f64 = source.shapes().iter().flatten().map(Shape::bytes).sum();
    if bytes + source.extra_bytes() > context.environment.memory_budget {
        return Err("the views do not fit in memory".into());
    }
    let data = source.load(1, context)?;
    let mut results = vec![data.outlying.start as f64, data.outlying.end as f64];
    for view in data.views.iter().chain(&data.held_out) {
        // No two rows or columns count alike, so a change of their order shows too.
        let weights = Block::from_fn(view.columns(), 1, |row, _| 1.0 + (row as f64).sin());
        let scores = view.project(&weights)?;
        let squares =
            (0..).zip(scores.as_slice()).map(|(row, score)| (score + f64::from(row).cos()).powi(2));
        results.extend([view.shape().bytes(), scores.squared_norm(), squares.sum()]);
    }
    Ok(condense(results))
}
