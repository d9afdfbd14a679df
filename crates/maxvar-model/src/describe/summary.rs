//! What is known of a fit. `fit.json` holds it.

use maxvar::{Block, View};
use serde::{Deserialize, Serialize};

use super::outcome::OutcomeSummary;
use crate::common::Result;
use crate::measure::statistics::{correlations, energies, rank};
use crate::select::auto::Choices;
use crate::select::chance::ENOUGH;
use crate::select::chance::agreement::{Agreement, Chance, Doubt, Verdict};
use crate::select::validate::Validation;
use crate::solve::{Prepared, Solution};

/// Why the work ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum Status {
    /// The solver's stopping rule was met, or it is a direct method.
    Converged,
    /// The solver used all its iterations.
    IterationLimit,
    /// The solver, the permutations or the resamples were stopped from outside.
    Interrupted,
    /// The solver ended by itself, but a check shows that the result may be far from the optimum.
    StoppedShort,
}

impl From<Status> for &str {
    fn from(status: Status) -> Self {
        match status {
            Status::Converged => "converged",
            Status::IterationLimit => "iteration-limit",
            Status::Interrupted => "interrupted",
            Status::StoppedShort => "stopped-short",
        }
    }
}

/// A fit as a whole. Lists without another word have an entry per component.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the model folder's layout.
    pub format_version: u32,
    /// The solver that did the work.
    pub solver: &'static str,
    /// Why that solver, if it was chosen automatically, in words that follow "because".
    pub solver_reason: Option<&'static str>,
    /// Why it ended.
    pub status: Status,
    /// The objective, for the centred and scaled views.
    pub cost: f64,
    /// The solver's iterations; 0 for a direct method.
    pub iterations: usize,
    /// The time from the aligned views to the result, validation and permutations included.
    pub seconds: f64,
    /// The part of that which the solver took on all rows.
    pub solver_seconds: f64,
    /// The residual, from a solver that stops on one.
    pub residual: Option<f64>,
    /// The entities.
    pub rows: usize,
    /// `K`.
    pub components: usize,
    /// Whether columns were centred.
    pub centered: bool,
    /// Whether the columns of every view were scaled.
    pub scaled: bool,
    /// The seed of starts, folds and permutations.
    pub seed: u64,
    /// The step on `G`, if there is one.
    pub g_step: Option<String>,
    /// The weighted mean over views of `g' X_i q_i`: 1 where all views reproduce `g` exactly.
    pub shared_variance: Vec<f64>,
    /// The shuffled fits that were made.
    pub permutations: usize,
    /// The share of those that found as much shared variance in any component.
    pub p_values: Option<Vec<f64>>,
    /// The cross-validation, if one was asked for.
    pub validation: Option<Validation>,
    /// The correlation between the views, beside its chance level.
    pub agreement: Agreement,
    /// What was chosen automatically besides the weight, if anything was.
    pub choices: Option<Choices>,
    /// How well any outcome is predicted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<OutcomeSummary>,
    /// The fits to resampled rows that were made.
    pub bootstrap: usize,
    /// The number of groups that folds, shuffles and resamples kept together.
    pub groups: Option<usize>,
    /// The covariates that were taken out.
    pub covariates: Vec<String>,
    /// All that a reader of the result should know.
    pub warnings: Vec<String>,
    /// Each view's part.
    pub views: Vec<ViewSummary>,
}

/// One view's part in a fit.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ViewSummary {
    /// Where it came from.
    pub name: String,
    /// Its size, and what was detected in its file.
    pub read_as: String,
    /// The entities that it has.
    pub rows: usize,
    /// Its columns.
    pub features: usize,
    /// Its view weight. They average 1.
    pub weight: f64,
    /// Its preparations, as `--prepare` takes them.
    #[serde(default)]
    pub preparation: String,
    /// Its kernel with its width, as `--kernel` takes it, if it has one.
    pub kernel: Option<String>,
    /// The rows that its kernel compares others with. Its weights have a row for each.
    pub landmarks: Option<usize>,
    /// Its regularizer, with any percentage made absolute.
    pub regularizer: String,
    /// The directions that its scores span.
    pub rank: usize,
    /// The correlation of its scores with each component; none where either is constant.
    pub correlations: Vec<Option<f64>>,
    /// The share of its centred and scaled sum of squares that lies along each component.
    pub variance_explained: Vec<f64>,
    /// The features with a weight that is not zero; all of them under a kernel.
    pub features_kept: Vec<String>,
    /// The same from the strongest down, if they were selected before the fit.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub kept_in_order: Vec<String>,
    /// How many of those are false, by an estimate from decoys.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub false_kept: Option<usize>,
}

impl ViewSummary {
    /// That of view `at` in this process, which is `view` before any kernel and has these `scores`.
    pub(crate) fn new(
        prepared: &Prepared<'_>,
        solution: &Solution,
        at: usize,
        view: &View,
        scores: &Block,
        regularizer: String,
    ) -> Result<Self> {
        let (job, kernel, point) =
            (prepared.job, &prepared.preparers[at].kernel, &solution.fit.point);
        let (source, rows) = (&job.views.sources[at], &job.samples[at].rows());
        let (shared, weights) = (&point.shared, &point.weights[at]);
        let total: f64 = view.column_energies().iter().sum();
        let along = energies(view.correlate(shared)?.iter_rows(), shared.columns());
        let explained = |(along, length): (f64, f64)| {
            if length > 1e-20 { (along / length / total).min(1.0) } else { 0.0 }
        };
        let is_used = |weights: &[f64]| weights.iter().any(|&weight| weight != 0.0);
        let kept = source.features.iter().enumerate().filter(|&(feature, _)| {
            is_used(if kernel.is_some() { weights.as_slice() } else { weights.row(feature) })
        });
        Ok(Self {
            name: source.name.clone(),
            read_as: source.description.clone(),
            rows: rows.len(),
            features: view.columns(),
            weight: solution.view_weights[at],
            preparation: job.plan.recipes[at].text(),
            kernel: kernel.as_ref().map(|kernel| kernel.text()),
            landmarks: kernel.as_ref().map(|_| weights.rows()),
            regularizer,
            rank: rank(scores)?,
            correlations: correlations(scores, shared, rows),
            variance_explained: along
                .into_iter()
                .zip(energies(rows.iter().map(|&row| shared.row(row)), shared.columns()))
                .map(explained)
                .collect(),
            features_kept: kept.map(|(_, name)| name.clone()).collect(),
            kept_in_order: Vec::new(),
            false_kept: None,
        })
    }
}

impl Summary {
    /// Whether `K` was to be chosen, and no component agrees beyond chance.
    pub fn shares_nothing(&self) -> bool {
        self.choices.as_ref().is_some_and(|choices| choices.shared_components == Some(0))
            && self.agreement.verdict == Verdict::Chance
    }

    /// The verdict, with the first component's correlation between the views and its chance level.
    /// Under an outcome, how well that is predicted.
    pub fn finding(&self) -> String {
        if let Some(outcome) = &self.outcome {
            return outcome.finding();
        }
        let agreement = &self.agreement;
        let verdict = match agreement.verdict {
            Verdict::Shared if agreement.caveats.is_empty() => "That is beyond chance.",
            Verdict::Shared => {
                "That is beyond chance, but may have a dull cause: see the warnings."
            }
            Verdict::Chance => "That is no better than chance.",
            Verdict::Undecided if agreement.undecided_because == Some(Doubt::Untested) => {
                "That was not tested against chance."
            }
            Verdict::Undecided => "Whether that is beyond chance is undecided.",
        };
        let level = match (agreement.chance_from, agreement.chance_variance) {
            (Chance::Bound, _) => "the fitted rows".into(),
            (_, None) => format!("held-out rows; chance reaches {:.3}", agreement.chance[0]),
            (_, Some(level)) => {
                // Under a weak ridge, the two differ only in their later digits.
                let digits = (2.0 - (1.0 - level).max(1e-6).log10()).clamp(3.0, 8.0) as usize;
                let variance = self.shared_variance[0];
                format!(
                    "the fitted rows. Its shared variance is {variance:.digits$}; shuffled rows reach {level:.digits$}"
                )
            }
        };
        format!(
            "{}The correlation between the views is {:.3} in component 1, on {level}. {verdict}",
            if self.shares_nothing() { "Nothing is shared. " } else { "" },
            agreement.judged()[0],
        )
    }

    /// What was chosen or taken out, and why, in a sentence or two each.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks =
            self.choices.as_ref().map_or(Vec::new(), |choices| choices.reasons.clone());
        if let Some(validation) =
            self.validation.as_ref().filter(|validation| validation.path.len() > 1)
        {
            let (point, folds) = (&validation.path[validation.chosen], validation.folds);
            let (agreement, error, measure) =
                (point.agreement, point.standard_error, validation.measure);
            let how = match folds {
                1 => {
                    format!("on a third of the rows, with a held-out {measure} of {agreement:.3}")
                }
                _ => format!(
                    "by {folds} folds, with a held-out {measure} of {agreement:.3} ± {error:.3}"
                ),
            };
            remarks.push(format!(
                "The regularizer's weight is the best of {}. Chosen {how}.",
                validation.path.len()
            ));
            remarks.extend(validation.skipping());
        }
        if (1..ENOUGH).contains(&self.permutations) {
            remarks.push(format!(
                "With {} permutations no p-value is below {:.3}, so the verdict takes further shuffles or held-out rows.",
                self.permutations,
                1.0 / (self.permutations + 1) as f64
            ));
        }
        for (number, view) in (1..).zip(&self.views) {
            if let Some((kernel, landmarks)) = view.kernel.as_ref().zip(view.landmarks) {
                remarks.push(format!(
                    "View {number} has the kernel {kernel}, on {landmarks} landmarks."
                ));
            }
        }
        remarks.extend(self.g_step.as_ref().map(|step| format!("The step on G is {step}.")));
        if !self.covariates.is_empty() {
            remarks.push(format!("Taken out of every view: {}.", self.covariates.join(", ")));
        }
        remarks.extend(self.groups.map(|count| {
            format!("Folds, shuffles and resamples keep each of {count} groups together.")
        }));
        remarks
    }

    /// The size of the fit and how it ended, in a few sentences.
    pub fn headline(&self) -> String {
        let columns = match (self.centered, self.scaled) {
            (true, true) => "centred and scaled",
            (true, false) => "centred",
            (false, true) => "scaled",
            (false, false) => "as given",
        };
        let reason = self
            .solver_reason
            .map(|reason| format!(" That solver was chosen because {reason}."))
            .unwrap_or_default();
        let steps = match self.iterations {
            0 => String::new(),
            count => format!(" at iteration {count}"),
        };
        format!(
            "K = {} from {} views of {} rows, columns {columns}. Solver {}: {}{steps}, cost {:.6}, {:.2} s of {:.2} s in all.{reason}",
            self.components,
            self.views.len(),
            self.rows,
            self.solver,
            <&str>::from(self.status),
            self.cost,
            self.solver_seconds,
            self.seconds
        )
    }
}
