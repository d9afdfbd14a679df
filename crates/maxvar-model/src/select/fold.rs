//! One fold's fits along the path. Means, scales and the path's own scale all come from its fitted
//! rows.

use maxvar::small_side::{self, Purpose, Spectra};
use maxvar::{Block, Iterate, Problem};

use super::path::Path;
use super::stopping::work;
use crate::align::sample::Sample;
use crate::describe::components;
use crate::describe::statistics::correlations;
use crate::prepare::scaling::Scaling;
use crate::prepare::{Plan, Prepared};
use crate::solver::Chosen;
use crate::{Result, Solver};

/// The tolerance of a rough fit. Under a ridge it is relative to the last fit's misfit, since the
/// eigenvalues crowd as that falls.
const ROUGH: f64 = 1e-3;

/// The [`work`] of a pass below which no fit is rough, since none keeps anyone waiting.
const QUICK: f64 = 1e5;

/// How well the views agree on a fold's held-out rows at one weight.
#[derive(Clone, Copy)]
pub(super) struct Score {
    pub agreement: f64,
    /// Whether the fit stopped at a looser tolerance than the real one will.
    pub is_rough: bool,
    pub work: f64,
}

pub(super) struct Fold<'a> {
    whole: &'a Prepared<'a>,
    /// Whether its views are decomposed once, for all weights.
    decomposes: bool,
    kept: Vec<usize>,
    held_out: Vec<usize>,
    ready: Option<Ready<'a>>,
    /// The last fit under a ridge, and its cost over the most that it could be.
    last: Option<(Iterate, f64)>,
}

/// All that takes memory.
struct Ready<'a> {
    prepared: Prepared<'a>,
    held_out: Vec<Sample>,
    path: Path,
    spectra: Option<Spectra>,
}

impl<'a> Fold<'a> {
    pub(super) fn new(
        whole: &'a Prepared<'a>,
        decomposes: bool,
        is_held_out: impl Fn(usize) -> bool,
    ) -> Self {
        let (held_out, kept) = (0..whole.plan.views.rows.len()).partition(|&row| is_held_out(row));
        Self { whole, decomposes, kept, held_out, ready: None, last: None }
    }

    /// Frees its views, which the next fit prepares again.
    pub(super) fn release(&mut self) {
        self.ready = None;
    }

    /// Fits the weight at `step`, roughly if it `may_be_rough` and that saves time.
    pub(super) fn score(&mut self, step: usize, may_be_rough: bool) -> Result<Score> {
        let ready = self.ready.take().map_or_else(|| self.prepare(), Ok)?;
        let Ready { prepared, held_out, path, spectra } = &ready;
        let problem = prepared.regularized(&path.at(prepared, step)?)?;
        let optimum = spectra.as_ref().map(|spectra| spectra.optimum(&problem, Purpose::Score));
        let mut score = Score { agreement: 0.0, is_rough: false, work: 0.0 };
        let weights = match optimum.transpose()?.flatten() {
            Some(optimum) => optimum.weights,
            None => self.fit(prepared, &prepared.working(&problem), may_be_rough, &mut score)?,
        };
        let project = |view: usize| {
            let scaling = &prepared.scalings[view];
            scaling.project(&held_out[view].matrix, &scaling.unscaled(&weights[view]))
        };
        score.agreement = agreement(&Vec::from_iter((0..weights.len()).map(project)), held_out);
        self.ready = Some(ready);
        Ok(score)
    }

    fn prepare(&self) -> Result<Ready<'a>> {
        let whole = self.whole;
        let mut prepared = Prepared::new(whole.plan, |_, sample| Some(sample.pick(&self.kept)))?;
        if self.decomposes || prepared.compresses()? {
            let ratios = |(whole, own): (&Scaling, &Scaling)| {
                whole.scales.iter().zip(&own.scales).map(|(whole, own)| whole / own).collect()
            };
            let rescaling: Vec<_> =
                whole.scalings.iter().zip(&prepared.scalings).map(ratios).collect();
            let fold = small_side::Fold {
                kept: &self.kept,
                held_out: &self.held_out,
                centered: whole.plan.settings.center,
                rescaling: &rescaling,
            };
            let grams = whole.grams()?.of_fold(&whole.problem()?, &prepared.problem()?, &fold);
            prepared = prepared.with_grams(grams);
        }
        let prepared = prepared.piloted()?;
        let (path, mut spectra) = (Path::new(&prepared)?, None);
        if self.decomposes {
            let strongest = prepared.regularized(&path.at(&prepared, 0)?)?;
            spectra = Some(Spectra::new(&strongest, prepared.grams()?)?);
        }
        let held_out =
            whole.plan.samples.iter().map(|sample| sample.pick(&self.held_out)).collect();
        Ok(Ready { prepared, held_out, path, spectra })
    }

    /// The solver's weights, in order. Notes in `score` how it went.
    ///
    /// A ridge has one optimum, so its fit starts from the last. Any other starts from the pilot, as
    /// the real fit will: from the weight before, it would keep that weight's features, and end at
    /// another point.
    fn fit(
        &mut self,
        prepared: &Prepared<'_>,
        problem: &Problem<'_>,
        may_be_rough: bool,
        score: &mut Score,
    ) -> Result<Vec<Block>> {
        let Plan { chosen, views, settings, is_ridge, .. } = prepared.plan;
        // The others do not stop on a residual, so their results depend on their starts.
        let has_residual = chosen.is_among(&[Solver::Auto, Solver::Lobpcg, Solver::Accelerated]);
        let (start, misfit) = match self.last.take() {
            Some((point, misfit)) => (Some(point), misfit),
            None => (prepared.start(problem), 1.0),
        };
        let is_rough = may_be_rough && has_residual && work(problem, 1) >= QUICK;
        let rough =
            is_rough.then(|| Chosen::looser(settings, (ROUGH * misfit).max(1e-6))).flatten();
        let mut fit = prepared.run(rough.as_ref().unwrap_or(chosen), problem, start, None)?;
        components::arrange(problem, &views.share, &mut fit.point)?;

        score.is_rough = rough.is_some() && fit.residual.is_some();
        // Weaker ridges take ever more passes, many to an iteration.
        score.work =
            work(problem, if *is_ridge && fit.iterations > 0 { 500 } else { fit.iterations });
        if *is_ridge && chosen.is_among(&[Solver::Auto, Solver::Lobpcg]) {
            let most = 0.5 * (problem.views().len() * problem.components()) as f64;
            self.last = Some((fit.point.clone(), fit.cost / most));
        }
        Ok(fit.point.weights)
    }
}

/// The mean, over components and pairs of views, of the correlation of their scores. A component
/// that a view does not carry counts as 0.
fn agreement(scores: &[Block], samples: &[Sample]) -> f64 {
    let mut all = Vec::new();
    for (one, other) in (0..scores.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let mut rows = samples[one].rows();
        rows.retain(|&row| samples[other].present[row]);
        if rows.len() > 2 {
            all.extend(correlations(&scores[one], &scores[other], &rows));
        }
    }
    all.iter().flatten().sum::<f64>() / all.len().max(1) as f64
}
