//! `spearman` takes the rows of `G` as word vectors. It is Spearman's correlation, with ties,
//! between a task's ratings and the cosines of its pairs of words.
//!
//! Pairs with an unknown word are left out, and `coverage` is the share that remains. Intervals
//! come from 2,000 paired resamples of each task's pairs.

use maxvar_text::{Summary, TaskScore};

use super::{Form, Outcome, Reading, Readings};
use crate::common::error::Failure;
use crate::register_metric;

needs!(Tasks: "spearman", "coverage");
register_metric!(
    "spearman" => "Spearman correlation",
    "the rank correlation of cosines with the task's scores; also their average and median",
    Form::ByTask,
    |_| Ok(spearman as Readings)
);
register_metric!(
    "coverage",
    "the share of the task's pairs whose words both have a row",
    Form::ByTask,
    |_| Ok(coverage as Readings)
);

fn scores(outcome: &Outcome<'_>) -> Result<Vec<TaskScore>, Failure> {
    let embeddings =
        outcome.data.embeddings(&outcome.fit.point.shared)?.ok_or("the rows are no words")?;
    Ok(outcome.data.tasks.iter().map(|task| task.score(&embeddings)).collect())
}

fn on(task: &str, value: Option<f64>) -> Reading {
    Reading { task: Some(task.to_owned()), value, series: Vec::new() }
}

fn spearman(outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
    let scores = scores(outcome)?;
    let summary = Summary::of(scores.iter().map(|score| &score.pairs));
    // The pairs are kept for the report's bootstrap.
    let each = scores.iter().map(|TaskScore { name, pairs, .. }| Reading {
        series: pairs.human.iter().copied().zip(pairs.cosine.iter().copied()).collect(),
        ..on(name, pairs.spearman())
    });
    let (mean, median) = summary.map(|summary| (summary.mean, summary.median)).unzip();
    Ok(each.chain([on("average", mean), on("median", median)]).collect())
}

fn coverage(outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
    Ok(scores(outcome)?.iter().map(|score| on(&score.name, Some(score.coverage()))).collect())
}
