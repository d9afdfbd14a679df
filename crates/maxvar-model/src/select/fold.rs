//! One fold's fits along the path. The preparation and the path's own scale come from its fitted
//! rows.

use maxvar::dense::{cross, times};
use maxvar::small_side::{self, Purpose, Spectra};
use maxvar::{Block, Iterate, Problem, Status};
use maxvar_io::Matrix;

use super::path::Path;
use super::stopping::work;
use crate::align::sample::Sample;
use crate::common::Result;
use crate::measure::agreement::{Correlations, Scores};
use crate::measure::components;
use crate::measure::rule::Guesses;
use crate::measure::statistics::{dot, gram_schmidt, pick_rows, standardized};
use crate::prepare::preparer::Preparer;
use crate::solve::{Posed, Prepared, Rows};

/// The tolerance of a rough fit. Under a ridge it is relative to the last fit's misfit, since the
/// eigenvalues crowd as that falls.
const ROUGH: f64 = 1e-3;

/// The same for [dear](DEAR) fits to a fold that is alone, and the most that it may come to. The
/// held-out correlations then move in their third digit.
const ROUGHER: f64 = 0.1;
const ROUGHEST: f64 = 1e-2;

/// The passes over the views that a weight takes from their decompositions, and by iterating under
/// a ridge. The latter grow as the ridge weakens, many to an iteration.
const DECOMPOSED_PASSES: usize = 50;
const RIDGE_PASSES: usize = 500;

/// The components beyond which a weight is dear even from decompositions.
const MANY: usize = 30;

/// The [`work`] of a pass below which no fit is rough, since none keeps anyone waiting.
const QUICK: f64 = 1e5;

/// That from which a fit takes a second or so.
pub(super) const DEAR: f64 = 8e6;

/// The most rows in a [`Score::sample`]. They measure a share to 0.01.
const SAMPLE: usize = 2000;

/// A shared variance this near to 1 leaves the components all but tied.
const PERFECT: f64 = 1e-4;

/// How well the views agree on a fold's held-out rows at one weight.
#[derive(Clone, Default)]
pub(super) struct Score {
    /// The mean correlation over components and pairs of views. Under an outcome it is how well
    /// that is predicted: a cosine at first, and its quality once all folds have their guesses.
    pub agreement: f64,
    pub guesses: Option<Guesses>,
    /// Each component's beyond the earlier ones: over all pairs, and then over each view's.
    pub added: Vec<Correlations>,
    /// Each view's scores for some of the held-out rows, if the fold is alone.
    pub sample: Vec<Block>,
    /// Whether the fit stopped at a looser tolerance than the real one will.
    pub is_rough: bool,
    /// Whether its solver says that it did not converge.
    pub is_unfinished: bool,
    pub work: f64,
    /// Whether the views all but reproduce its first component, as they could any other.
    pub is_arbitrary: bool,
}

pub(super) struct Fold<'a> {
    whole: &'a Prepared<'a>,
    /// Whether its views are decomposed once, for all weights.
    decomposes: bool,
    /// Whether it is the only one.
    is_alone: bool,
    kept: Vec<usize>,
    held_out: Vec<usize>,
    ready: Option<Ready<'a>>,
    /// The last fit under a ridge, and its cost over the most that it could be.
    last: Option<(Iterate, f64)>,
}

/// All that takes memory.
struct Ready<'a> {
    prepared: Prepared<'a>,
    /// As the fold's weights take them.
    held_out: Vec<Matrix>,
    path: Path,
    spectra: Option<Spectra>,
}

impl<'a> Fold<'a> {
    pub(super) fn new(
        whole: &'a Prepared<'a>,
        decomposes: bool,
        is_alone: bool,
        is_held_out: impl Fn(usize) -> bool,
    ) -> Self {
        let (held_out, kept) = (0..whole.job.views.rows.len()).partition(|&row| is_held_out(row));
        Self { whole, decomposes, is_alone, kept, held_out, ready: None, last: None }
    }

    /// Frees its views, which the next fit prepares again.
    pub(super) fn release(&mut self) {
        self.ready = None;
    }

    /// Fits the weight at `step`, roughly if it `may_be_rough` and that saves time.
    pub(super) fn score(&mut self, step: usize, may_be_rough: bool) -> Result<Score> {
        let ready = self.ready.take().map_or_else(|| self.prepare(), Ok)?;
        let Ready { prepared, held_out, path, spectra } = &ready;
        let posed = &prepared.posed;
        let problem = posed.regularized(&path.at(posed, step)?)?;
        let optimum = spectra.as_ref().map(|spectra| spectra.optimum(&problem, Purpose::Score));
        let mut score = Score::default();
        let weights = match optimum.transpose()?.flatten() {
            Some(optimum) => {
                score.is_arbitrary =
                    self.is_arbitrary(optimum.values[0] / posed.views.len() as f64);
                if self.is_alone || (posed.plan.hurries && problem.components() > MANY) {
                    score.work = work(&problem, DECOMPOSED_PASSES);
                }
                optimum.weights
            }
            None => self.fit(posed, &posed.working(&problem), may_be_rough, &mut score)?,
        };
        self.measure(prepared, held_out, &weights, &mut score)?;
        self.ready = Some(ready);
        Ok(score)
    }

    /// Of a fit whose first component has this shared `variance`.
    fn is_arbitrary(&self, variance: f64) -> bool {
        let free = self.whole.job.views.rows.len() - 1;
        let sizes = self.whole.job.widths.iter().map(|&width| (free, width));
        variance > 1.0 - PERFECT && components::exact_directions(free, sizes) > 1
    }

    /// Notes in `score` how the views' scores agree on the `held_out` rows.
    fn measure(
        &self,
        prepared: &Prepared<'_>,
        held_out: &[Matrix],
        weights: &[Block],
        score: &mut Score,
    ) -> Result<()> {
        let (views, rows) = (prepared.job.views, &self.held_out);
        let covariates = views.covariates.as_ref().map(|all| pick_rows(&all.values, rows));
        let project = |(view, preparer): (usize, &Preparer)| {
            let weights = preparer.unscaled(&weights[view]);
            preparer.project(&held_out[view], covariates.as_ref(), &weights)
        };
        let presence = |present: &Vec<bool>| rows.iter().map(|&row| present[row]).collect();
        let groups =
            views.groups.as_ref().map(|all| Vec::from_iter(rows.iter().map(|&row| all[row])));
        let mut presence = Vec::from_iter(views.presence.iter().map(presence));
        let mut each = Vec::from_iter(prepared.preparers.iter().enumerate().map(project));
        score.agreement =
            Scores { each: &each, presence: &presence, groups: None }.correlations().mean();
        if let Some((outcome, map)) = prepared.job.outcome().zip(prepared.outcome_map(weights)?) {
            let guesses = Guesses::new(rows, &each, &map, &views.presence);
            let (sum, targets) = (guesses.sum(), pick_rows(&outcome.targets(), rows));
            let lengths = (sum.squared_norm() * targets.squared_norm()).sqrt();
            score.agreement =
                dot(sum.as_slice(), targets.as_slice()) / lengths.max(f64::MIN_POSITIVE);
            score.guesses = Some(guesses);
        }
        if self.is_alone {
            let some = Vec::from_iter((0..rows.len()).step_by(rows.len().div_ceil(SAMPLE)));
            score.sample = each.iter().map(|scores| pick_rows(scores, &some)).collect();
        }
        // Under a strong ridge, a view's scores for a component that it lacks repeat its real ones.
        for (scores, fitted) in each.iter_mut().zip(prepared.posed.scores(weights)?) {
            *scores = times(scores, &gram_schmidt(&fitted));
        }
        for ((scores, sample), present) in each.iter_mut().zip(&views.samples).zip(&mut presence) {
            take_out_gaps(scores, present, sample, rows);
        }
        score.added = Scores { each: &each, presence: &presence, groups: groups.as_deref() }
            .correlations_by_view();
        Ok(())
    }

    fn prepare(&self) -> Result<Ready<'a>> {
        let (whole, job) = (self.whole, self.whole.job);
        let mut prepared = Prepared::new(job, Rows::Picked(&self.kept))?;
        if (self.decomposes || prepared.posed.compresses()?) && whole.folds_are_rows() {
            let ratios = |(whole, own): (&Preparer, &Preparer)| {
                let scales = whole.scaling.scales.iter().zip(&own.scaling.scales);
                scales.map(|(whole, own)| whole / own).collect()
            };
            let rescaling: Vec<_> =
                whole.preparers.iter().zip(&prepared.preparers).map(ratios).collect();
            let fold = small_side::Fold {
                kept: &self.kept,
                held_out: &self.held_out,
                centered: job.plan.center,
                rescaling: &rescaling,
            };
            let (all, own) = (&whole.posed, &prepared.posed);
            let grams = all.grams()?.of_fold(&all.problem()?, &own.problem()?, &fold);
            prepared.posed.grams = grams.into();
        }
        let prepared = prepared.piloted()?;
        let posed = &prepared.posed;
        let (path, mut spectra) = (Path::new(posed)?, None);
        if self.decomposes {
            let strongest = posed.regularized(&path.at(posed, 0)?)?;
            spectra = Some(Spectra::new(&strongest, posed.grams()?)?);
        }
        let stepped = |(view, preparer): (usize, &Preparer)| {
            let stepped = preparer.stepped(job.samples[view].pick(&self.held_out).matrix);
            let inputs = stepped.and_then(|stepped| preparer.inputs(stepped));
            inputs.map_err(|error| error.of(&job.views.sources[view].name))
        };
        let held_out = prepared.preparers.iter().enumerate().map(stepped).collect::<Result<_>>()?;
        Ok(Ready { prepared, held_out, path, spectra })
    }

    /// The solver's weights, in order. Notes in `score` how it went.
    ///
    /// A ridge has one optimum, so its fit starts from the last. Any other starts from the pilot, as
    /// the real fit will: from the weight before, it would keep that weight's features, and end at
    /// another point.
    fn fit(
        &mut self,
        posed: &Posed<'_>,
        problem: &Problem<'_>,
        may_be_rough: bool,
        score: &mut Score,
    ) -> Result<Vec<Block>> {
        let (plan, solver) = (&posed.plan, &posed.plan.solver);
        let (start, misfit) = match self.last.take() {
            Some((point, misfit)) => (Some(point), misfit),
            None => (posed.start(problem), 1.0),
        };
        let is_rough = may_be_rough && solver.habits.stops_on_residual && work(problem, 1) >= QUICK;
        let mut tolerance = ROUGH * misfit;
        if self.is_alone && work(problem, 1) >= DEAR {
            tolerance = (ROUGHER * misfit).min(ROUGHEST);
        }
        let tolerance = format!("{:?}", tolerance.max(1e-6));
        let rough = if is_rough { solver.with("tolerance", tolerance) } else { None };
        let mut fit = posed.run(rough.as_ref().unwrap_or(solver), problem, start, None)?;
        score.is_arbitrary = self.is_arbitrary(components::arrange(problem, &mut fit.point)?[0]);

        score.is_rough = rough.is_some() && fit.residual.is_some();
        score.is_unfinished = fit.status != Status::Converged;
        let iterates_on_a_ridge = plan.is_ridge && fit.iterations > 0;
        score.work = work(problem, if iterates_on_a_ridge { RIDGE_PASSES } else { fit.iterations });
        if plan.is_exact() && solver.built.takes_start() {
            let most = 0.5 * (problem.views().len() * problem.components()) as f64;
            self.last = Some((fit.point.clone(), fit.cost / most));
        }
        Ok(fit.point.weights)
    }
}

/// Filled rows are alike, so views with gaps in the same rows would agree on those. This makes the
/// empty ones of these `rows` absent, and takes out of the others' `scores` what their gaps explain.
fn take_out_gaps(scores: &mut Block, present: &mut [bool], sample: &Sample, rows: &[usize]) {
    let gaps = Vec::from_iter(rows.iter().map(|&row| sample.gaps(row)));
    if gaps.iter().all(|&count| count == 0) {
        return;
    }
    for (present, &count) in present.iter_mut().zip(&gaps) {
        *present &= count < sample.matrix.columns();
    }
    let others = Vec::from_iter((0..gaps.len()).filter(|&at| present[at]));
    let gaps = standardized(&Block::from_fn(gaps.len(), 1, |at, _| gaps[at] as f64), &others);
    scores.add_scaled(-1.0, &times(&gaps, &cross(&gaps, scores)));
}
