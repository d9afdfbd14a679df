//! The folds do no more work than the choice of a weight needs.
//!
//! - Under a ridge, each fold is decomposed once for all weights. If the views are too large for
//!   that, each weight starts from the one before.
//! - Under any other regularizer, each fit starts where the real one will. From the weight before,
//!   it would keep that weight's features and score differently.
//! - Unless you give a tolerance, fits that would take time stop at a looser one. Weights within
//!   0.01 of the best agreement, or 0.001 under a ridge, are then fitted again in full. The
//!   agreement of the others can be off by a few hundredths.
//! - Small folds and shuffles run side by side, which changes the result by round-off at most.

use std::sync::Mutex;

use maxvar::small_side::Spectra;
use maxvar::solvers::Decomposes;
use rayon::prelude::*;

use super::deal::deal;
use super::fold::{DEAR, Fold, Score};
use super::path::{Path, STEPS};
use super::room;
use super::stopping::{may_stop, pass_work};
use crate::common::progress::{Event, Watcher};
use crate::common::{Error, Result};
use crate::measure::outcome::Outcome;
use crate::measure::rule::Rule;
use crate::solve::{Job, Prepared};

/// How far below the best a rough agreement may be and still turn out best. Under a ridge, a rough
/// fit is far nearer to the real one.
const MARGIN: f64 = 0.01;
const RIDGE_MARGIN: f64 = 0.001;

/// From this many independent rows on, the folds agree so closely that a search needs only one.
const PLENTY: usize = 6000;

/// The same where fits are dear. A third of these rows still measures a correlation to 0.05.
const ENOUGH: usize = 1500;

pub(super) struct Folds<'a, 'b, 'c> {
    job: &'a Job<'a>,
    /// The steps of the path to try.
    steps: &'b [usize],
    /// Each with its scores so far.
    folds: Vec<(Fold<'a>, Vec<Score>)>,
    progress: Mutex<Progress<'b, 'c>>,
}

impl<'a, 'b, 'c> Folds<'a, 'b, 'c> {
    /// `count` folds of the `whole` views, whose own path is `path`, or only the first of those.
    pub(super) fn new(
        whole: &'a Prepared<'a>,
        path: &Path,
        steps: &'b [usize],
        count: usize,
        watcher: &'b mut Watcher<'c>,
    ) -> Result<Self> {
        let (job, posed) = (whole.job, &whole.posed);
        let middle = posed.regularized(&path.at(posed, STEPS / 2)?)?;
        let decomposes = job.plan.is_ridge
            && match job.plan.solver.habits.decomposes {
                Decomposes::Never => false,
                Decomposes::WhereItPays => Spectra::pay(&middle, steps.len()),
                Decomposes::Always => true,
            };
        if (decomposes || posed.compresses()?) && whole.folds_are_rows() {
            // Here, or each fold would form them.
            posed.grams()?;
        }
        let places = deal(job.views, count, job.plan.seed);
        let count = if job.plan.hurries && needs_one_fold(job) { 1 } else { count };
        let fold =
            |at| (Fold::new(whole, decomposes, count == 1, |row| places[row] == at), Vec::new());
        let progress = Progress { watcher, done: 0, total: count * steps.len(), is_broken: false };
        Ok(Self { job, steps, folds: (0..count).map(fold).collect(), progress: progress.into() })
    }

    /// For each weight that is not skipped, each fold's score. Unless several are to be
    /// `settled`, even the best may be rough.
    pub(super) fn scores(mut self, settled: bool) -> Result<Vec<Vec<Score>>> {
        let steps = self.walk()?;
        if settled && self.folds.len() > 1 {
            self.settle(steps)?;
        }
        let at = |step: usize| self.folds.iter().map(|(_, scores)| scores[step].clone()).collect();
        let mut scores: Vec<Vec<Score>> = (0..steps).map(at).collect();
        if let Some(outcome) = self.job.outcome() {
            scores.par_iter_mut().try_for_each(|folds| judge(outcome, folds))?;
        }
        Ok(scores)
    }

    /// Goes down the path until the rest may be skipped, and returns the steps taken.
    ///
    /// Folds that all fit in memory go in step. Others are dear to prepare, so each goes on until its
    /// own scores say stop, and is taken up again only if the folds together do not bear that out.
    fn walk(&mut self) -> Result<usize> {
        let (runs_ahead, all) = (!self.fit_in_memory(), self.steps.len());
        for steps in 1..all {
            self.extend(steps, runs_ahead)?;
            let scores: Vec<&[Score]> = self.folds.iter().map(|(_, scores)| &scores[..]).collect();
            if may_stop(&self.job.plan, &scores, steps, all) {
                return Ok(steps);
            }
        }
        self.extend(all, runs_ahead)?;
        Ok(all)
    }

    fn extend(&mut self, steps: usize, runs_ahead: bool) -> Result<()> {
        let (plan, all) = (&self.job.plan, self.steps.len());
        self.each(|scores, score| {
            let mut goes_on = scores.len() < steps;
            while goes_on {
                scores.push(score(scores.len(), true)?);
                goes_on = runs_ahead
                    && scores.len() < all
                    && !may_stop(plan, &[scores], scores.len(), all);
            }
            Ok(())
        })
    }

    /// Fits again, at the full tolerance, the weights that are too close to the best to tell from it.
    fn settle(&mut self, steps: usize) -> Result<()> {
        let margin = if self.job.plan.is_exact() { RIDGE_MARGIN } else { MARGIN };
        loop {
            let at = |step: usize| self.folds.iter().map(move |(_, scores)| &scores[step]);
            let mean =
                |step| at(step).map(|score| score.agreement).sum::<f64>() / self.folds.len() as f64;
            let best = (0..steps).map(mean).fold(f64::NEG_INFINITY, f64::max);
            let close: Vec<usize> =
                (0..steps).filter(|&step| mean(step) >= best - margin).collect();
            if close.len() < 2
                || !close.iter().flat_map(|&step| at(step)).any(|score| score.is_rough)
            {
                return Ok(());
            }
            self.each(|scores, score| {
                for &step in &close {
                    if scores[step].is_rough {
                        scores[step] = score(step, false)?;
                    }
                }
                Ok(())
            })?;
        }
    }

    fn fit_in_memory(&self) -> bool {
        room(self.job) >= self.folds.len()
    }

    /// Runs `job` on each fold's scores, with a way to [score](Fold::score) it, side by side.
    fn each(
        &mut self,
        job: impl Fn(&mut Vec<Score>, &mut dyn FnMut(usize, bool) -> Result<Score>) -> Result<()> + Sync,
    ) -> Result<()> {
        let (keeps, progress, steps) = (self.fit_in_memory(), &self.progress, self.steps);
        let run = |(fold, scores): &mut (Fold<'a>, Vec<Score>)| {
            job(scores, &mut |step, may_be_rough| {
                progress.lock().map_err(|_| Error::Interrupted)?.announce()?;
                fold.score(steps[step], may_be_rough)
            })?;
            if !keeps {
                fold.release();
            }
            Ok(())
        };
        for batch in self.folds.chunks_mut(room(self.job)) {
            let results: Vec<Result<()>> = batch.par_iter_mut().with_max_len(1).map(run).collect();
            results.into_iter().collect::<Result<()>>()?;
        }
        Ok(())
    }
}

/// Gives each of the `folds` the quality of its predictions, under a rule from the others' guesses.
/// One that is alone has rows enough to learn from its own.
fn judge(outcome: &Outcome, folds: &mut [Score]) -> Result<()> {
    let all = Vec::from_iter(folds.iter().filter_map(|score| score.guesses.as_ref()));
    let quality = |at: usize| {
        let others =
            if all.len() > 1 { [&all[..at], &all[at + 1..]].concat() } else { all.clone() };
        Ok(outcome.quality(&all[at].rows, &Rule::new(outcome, &others)?.predict(all[at])?))
    };
    let qualities: Vec<f64> = (0..all.len()).map(quality).collect::<Result<_>>()?;
    folds.iter_mut().zip(qualities).for_each(|(score, quality)| score.agreement = quality);
    Ok(())
}

/// Whether one held-out part serves a search. `K` has no say, so that all its rounds are alike.
pub(crate) fn needs_one_fold(job: &Job<'_>) -> bool {
    let rows = job.views.members().len().min(job.views.shared_rows());
    let rows = job.outcome().map_or(rows, |outcome| rows.min(outcome.balanced_rows()));
    rows >= PLENTY || (rows >= ENOUGH && pass_work(&job.shapes(), 1) >= DEAR)
}

struct Progress<'a, 'b> {
    watcher: &'a mut Watcher<'b>,
    done: usize,
    total: usize,
    is_broken: bool,
}

impl Progress<'_, '_> {
    fn announce(&mut self) -> Result<()> {
        self.total = self.total.max(self.done + 1);
        let event = Event::Validating { done: self.done, total: self.total };
        self.is_broken = self.is_broken || (self.watcher)(event).is_break();
        self.done += 1;
        if self.is_broken { Err(Error::Interrupted) } else { Ok(()) }
    }
}
