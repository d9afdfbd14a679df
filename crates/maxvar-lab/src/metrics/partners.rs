//! `top1` is the share of held-out rows whose nearest row in another view is their *partner*, which
//! is the same entity, over all ordered pairs of views. Nearness is the cosine between scores. A
//! partner that ties with `n - 1` others for the first place counts `1/n`.
//!
//! `reciprocal_rank` is the mean of one over the partner's rank, and under ties the mean over their
//! orders. `pair_top1` is `top1` between the first two views alone. `top1_by_time` is taken at four
//! iterations in each doubling of their number.
//!
//! Their memory is linear in the rows, and their time grows with the square. With one trial, an
//! interval is Student's t over up to 100 batches of neighbouring held-out rows, paired between
//! methods. More trials on fixed files vary only the solver's start, so their interval leaves out
//! the luck of the test rows.

use maxvar::{Block, Progress};
use maxvar_model::Matches;

use super::{Form, Metric, Outcome, Reading, Readings, Setup, Trace};
use crate::common::error::Failure;
use crate::register_metric;
use crate::sources::Dataset;

/// The most batches.
const BATCHES: usize = 100;

needs!(HeldOut: "top1", "reciprocal_rank", "pair_top1", "top1_by_time");
register_metric!(
    "top1" => "top-1",
    "the share of held-out rows whose nearest row in another view is their partner",
    Form::Number,
    |_| Ok(top1 as Readings)
);
register_metric!(
    "reciprocal_rank" => "mean reciprocal rank",
    "the mean of one over the rank of a held-out row's partner in another view",
    Form::Number,
    |_| Ok(reciprocal_rank as Readings)
);
register_metric!(
    "pair_top1" => "top-1 of the first pair",
    "top1 between the first two views alone",
    Form::Number,
    |_| Ok(pair_top1 as Readings)
);
register_metric!(
    "top1_by_time" => "top-1",
    "top1 against the solver's time",
    Form::Series { x: "seconds" },
    |_| Ok(Curve(Trace::default()))
);

fn top1(outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
    Ok(in_batches(&matches(outcome.data, &outcome.fit.point.weights)?, |row| row.first))
}

fn reciprocal_rank(outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
    Ok(in_batches(&matches(outcome.data, &outcome.fit.point.weights)?, |row| row.reciprocal_rank))
}

fn pair_top1(outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
    let pair = outcome.fit.point.weights.get(..2).unwrap_or_default();
    Ok(in_batches(&matches(outcome.data, pair)?, |row| row.first))
}

/// Between the views that have these `weights`, from the first on.
fn matches(data: &Dataset, weights: &[Block]) -> Result<Vec<Matches>, Failure> {
    Ok(Matches::of(&data.held_out_scores(weights)?, &data.held_out_presence()))
}

fn mean(rows: &[Matches], part: fn(&Matches) -> f64) -> Option<f64> {
    let searches: f64 = rows.iter().map(|row| row.searches).sum();
    (searches > 0.0).then(|| rows.iter().map(part).sum::<f64>() / searches)
}

fn in_batches(rows: &[Matches], part: fn(&Matches) -> f64) -> Vec<Reading> {
    let count = rows.len().min(BATCHES);
    let batch = |at: usize| {
        let own = &rows[at * rows.len() / count..(at + 1) * rows.len() / count];
        Some(((at + 1) as f64, mean(own, part)?))
    };
    let series = (0..count).filter_map(batch).collect();
    Vec::from_iter(mean(rows, part).map(|value| Reading { series, ..Reading::number(value) }))
}

struct Curve(Trace);

impl Curve {
    fn push(
        &mut self,
        data: &Dataset,
        weights: &[Block],
        iteration: usize,
        seconds: f64,
    ) -> Result<(), Failure> {
        if let Some(share) = mean(&matches(data, weights)?, |row| row.first) {
            self.0.push(iteration, seconds, share);
        }
        Ok(())
    }
}

impl Metric for Curve {
    fn observe(
        &mut self,
        setup: &Setup<'_>,
        progress: Progress<'_>,
        seconds: f64,
    ) -> Result<(), Failure> {
        // A point costs more than most iterations do, so there are few: 1 to 8, 10, 12, 14, 16, 20, …
        let iteration = progress.iteration;
        if iteration > 0 && iteration.ilog2() <= iteration.trailing_zeros() + 2 {
            self.push(setup.data, &progress.point.weights, iteration, seconds)?;
        }
        Ok(())
    }

    fn measure(&mut self, outcome: &Outcome<'_>) -> Result<Vec<Reading>, Failure> {
        self.push(
            outcome.data,
            &outcome.fit.point.weights,
            outcome.fit.iterations,
            outcome.seconds,
        )?;
        Ok(self.0.take())
    }
}
