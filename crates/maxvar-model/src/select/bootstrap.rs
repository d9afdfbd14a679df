//! `--bootstrap N` fits `N` times to rows drawn with replacement, under the preparations and
//! weights of the real fit. The intervals are the 95% percentile ones. Below 39 resamples their
//! ends are the extremes, and cover less.
//!
//! A resample's components are matched to the real ones by order and sign alone. Rotating them
//! would hide how they mix, so components of nearly equal strength get wide intervals. The
//! intervals are for what the regularized fit estimates, and do not allow for the choice of the
//! settings. With more features than rows they are rough, since repeated rows make a resample fit
//! too well.
//!
//! Shuffles and resamples follow `--seed`, and number at most 10,000,000. Ctrl-C keeps those made
//! so far.

use std::ops::ControlFlow;

use maxvar::Block;
use maxvar::dense::{cross, times};
use maxvar::regularizers::Spec;
use maxvar_io::Matrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::refit;
use crate::common::Result;
use crate::common::progress::{Event, Watcher};
use crate::measure::loadings::loadings;
use crate::measure::statistics::pick_rows;
use crate::solve::{Job, Prepared, Rows};

/// What lies outside an interval on each side.
const TAIL: f64 = 0.025;

/// The ends of 95% intervals: a row per feature and a column per component.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are as they are named")]
pub struct Intervals {
    pub low: Matrix,
    pub high: Matrix,
}

/// What the resamples say of one view.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bootstrap {
    /// For [`crate::Model::weights`].
    pub weights: Intervals,
    /// For [`crate::Fitted::loadings`].
    pub loadings: Intervals,
    /// For each feature, the share of resamples in which its weights are not all zero.
    pub selected: Vec<f64>,
}

/// One view in one resample. Single precision halves the memory, and is far finer than an interval.
struct Draw {
    /// For the real fit's scaled columns, which keeps them in range.
    weights: Vec<f32>,
    loadings: Vec<f32>,
}

/// The real fit.
pub(crate) struct Reference<'a> {
    pub used: &'a [Spec],
    pub shared: &'a Block,
    /// For each view, what its columns were divided by.
    pub scales: Vec<&'a [f64]>,
}

/// The number of resamples made, which is fewer if interrupted, and each view's intervals.
pub(crate) fn resample(
    job: &Job<'_>,
    real: &Reference<'_>,
    watcher: &mut Watcher<'_>,
) -> Result<(usize, Vec<Bootstrap>)> {
    let (groups, total) = (job.views.members(), job.plan.bootstrap);
    let mut rng = ChaCha8Rng::seed_from_u64(job.plan.seed);
    rng.set_stream(2);
    let draw = |done| {
        watcher(Event::Resampling { done, total })?;
        let drawn = (0..groups.len()).flat_map(|_| &groups[rng.random_range(0..groups.len())]);
        ControlFlow::Continue(drawn.copied().collect::<Vec<usize>>())
    };
    let draws = refit(job, total, draw, |rows| fit(job, real, rows))?;
    if draws.len() < 2 {
        return Ok((0, Vec::new()));
    }
    let components = job.plan.components;
    let summarize = |(view, scales): (usize, &&[f64])| {
        let own = || draws.iter().map(|draw| &draw[view]);
        let is_used = |draw: &&Draw, feature: usize| {
            draw.weights[feature * components..][..components].iter().any(|&weight| weight != 0.0)
        };
        let share = |feature| {
            own().filter(|draw| is_used(draw, feature)).count() as f64 / draws.len() as f64
        };
        let weights: Vec<&[f32]> = own().map(|draw| &draw.weights[..]).collect();
        let loadings: Vec<&[f32]> = own().map(|draw| &draw.loadings[..]).collect();
        Bootstrap {
            weights: percentiles(&weights, scales),
            loadings: percentiles(&loadings, &vec![1.0; scales.len()]),
            selected: (0..scales.len()).map(share).collect(),
        }
    };
    Ok((draws.len(), real.scales.iter().enumerate().map(summarize).collect()))
}

fn fit(job: &Job<'_>, real: &Reference<'_>, rows: &[usize]) -> Result<Vec<Draw>> {
    let prepared = Prepared::new(job, Rows::Picked(rows))?.piloted()?;
    let point =
        prepared.posed.solve(&prepared.posed.regularized(real.used)?, None, None)?.fit.point;
    let turn = matching(&cross(&point.shared, &pick_rows(real.shared, rows)));
    let shared = times(&point.shared, &turn);
    // G has unit columns, so the weights shrink as the rows grow.
    let growth = (rows.len() as f64 / real.shared.rows() as f64).sqrt();
    let draw = |view: usize| {
        let present: Vec<usize> =
            (0..rows.len()).filter(|&at| job.views.presence[view][rows[at]]).collect();
        let loadings = loadings(&*prepared.linear_view(view)?, &shared, &present, job.plan.center)?;
        let own_scales = &prepared.preparers[view].scaling.scales;
        let factors =
            real.scales[view].iter().zip(own_scales).map(|(real, own)| growth * real / own);
        let turned = times(&point.weights[view], &turn);
        let scaled =
            |(row, factor): (&[f64], f64)| Vec::from_iter(row.iter().map(|x| (x * factor) as f32));
        Ok(Draw {
            weights: turned.iter_rows().zip(factors).flat_map(scaled).collect(),
            loadings: loadings.as_slice().iter().map(|&loading| loading as f32).collect(),
        })
    };
    (0..prepared.preparers.len()).map(draw).collect()
}

/// The signed permutation that pairs rows with columns, from the largest `overlap` down.
fn matching(overlap: &Block) -> Block {
    let (size, entries) = (overlap.rows(), overlap.as_slice());
    let mut order: Vec<usize> = (0..entries.len()).collect();
    order.sort_by(|&a, &b| entries[b].abs().total_cmp(&entries[a].abs()));
    let (mut turn, mut rows, mut columns) =
        (Block::zeros(size, size), vec![false; size], vec![false; size]);
    for at in order {
        let (row, column) = (at / size, at % size);
        if !rows[row] && !columns[column] {
            (rows[row], columns[column]) = (true, true);
            turn.as_mut_slice()[at] = entries[at].signum();
        }
    }
    turn
}

/// Of each entry over the `draws`, with each row divided by its scale.
fn percentiles(draws: &[&[f32]], scales: &[f64]) -> Intervals {
    let (count, width) = (draws.len(), draws[0].len() / scales.len());
    // The kth of n sorted draws has a share k / (n + 1) of their distribution below it.
    let outside = ((TAIL * (count + 1) as f64) as usize).saturating_sub(1);
    let end = |rank: usize| {
        Matrix::from_fn(scales.len(), width, |row, column| {
            let mut values: Vec<f32> =
                draws.iter().map(|draw| draw[row * width + column]).collect();
            f64::from(*values.select_nth_unstable_by(rank, f32::total_cmp).1) / scales[row] + 0.0
        })
    };
    Intervals { low: end(outside), high: end(count - 1 - outside) }
}
