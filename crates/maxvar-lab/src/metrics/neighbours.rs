//! `accuracy` is the share of held-out rows whose nearest fitted row, by the cosine of their
//! scores, has their class.
//!
//! `retrieval` takes a held-out row in one view, and is the share of wrong rows in another that lie
//! further off than its partner. It is 0.5 by chance.

use maxvar::{Block, View};

use super::{Outcome, dot, unit_rows};
use crate::common::error::Failure;
use crate::register_metric;

needs!(HeldOut: "accuracy", "retrieval");
needs!(Labels: "accuracy");
register_metric!(
    "accuracy",
    "the share of held-out rows whose nearest fitted row has their label",
    accuracy
);
register_metric!(
    "retrieval",
    "how a held-out row's partner in another view ranks: 1 first, 0.5 by chance",
    retrieval
);

/// Both sets of rows are placed by the sum of their views' scores.
fn accuracy(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let (data, weights) = (outcome.data, &outcome.fit.point.weights);
    let project = |(view, weights): (&View, &Block)| view.project(weights);
    let fitted = data.views.iter().zip(weights).map(project).collect::<Result<_, _>>()?;
    let [fitted, held_out] =
        [fitted, data.held_out_scores(weights)?].map(|each| unit_rows(sum(&each)));
    let labels = data.labels()?;
    let is_right = |(row, label): (&[f64], &usize)| {
        let cosines = fitted.iter_rows().map(|other| dot(row, other)).zip(&labels.fitted);
        cosines.max_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|(_, nearest)| nearest == label)
    };
    let right = held_out.iter_rows().zip(&labels.held_out).filter(|&pair| is_right(pair)).count();
    Ok(Some(right as f64 / held_out.rows() as f64))
}

/// The mean over ordered pairs of views of [`partner_rank`].
fn retrieval(outcome: &Outcome<'_>) -> Result<Option<f64>, Failure> {
    let scores = outcome.data.held_out_scores(&outcome.fit.point.weights)?;
    let (scores, mut ranks) = (Vec::from_iter(scores.into_iter().map(unit_rows)), Vec::new());
    for (at, queries) in scores.iter().enumerate().filter(|(_, own)| own.rows() > 1) {
        let others = scores[..at].iter().chain(&scores[at + 1..]);
        ranks.extend(others.map(|targets| partner_rank(queries, targets)));
    }
    Ok((!ranks.is_empty()).then(|| ranks.iter().sum::<f64>() / ranks.len() as f64))
}

/// The share of the wrong targets that lie further from a query than its partner. A tie counts half.
fn partner_rank(queries: &Block, targets: &Block) -> f64 {
    let (mut beaten, rows) = (0.0, queries.rows() as f64);
    for (query, partner) in queries.iter_rows().zip(targets.iter_rows()) {
        let own = dot(query, partner);
        let score = |cosine: f64| if cosine == own { 0.5 } else { f64::from(cosine < own) };
        // The partner ties with itself.
        beaten += targets.iter_rows().map(|target| score(dot(query, target))).sum::<f64>() - 0.5;
    }
    beaten / rows / (rows - 1.0)
}

fn sum(blocks: &[Block]) -> Block {
    let width = blocks[0].columns();
    let entry =
        |row, column| blocks.iter().map(|block| block.as_slice()[row * width + column]).sum();
    Block::from_fn(blocks[0].rows(), width, |row: usize, column: usize| entry(row, column))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn partners_rank_first_last_or_by_chance() {
        let axes = |sign: f64| Block::from_fn(4, 4, |row, column| sign * f64::from(row == column));
        assert_eq!(
            [1.0, -1.0, 0.0].map(|sign| partner_rank(&axes(1.0), &axes(sign))),
            [1.0, 0.0, 0.5]
        );
    }
}
