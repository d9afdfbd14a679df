//! `--auto` chooses each view's preparation, a kernel's width, the selector and the regularizer's
//! weight, by how well the views agree on held-out rows. It sees no labels, and keeps what you
//! give. Without `-k` it is implied, and chooses `K` too.
//!
//! A view's values decide its candidate preparations, and views of one kind take the same one. Each
//! candidate is scored under a ridge, at the best of four weights. The first stands unless another
//! gains more than 0.005, and more than the standard error of that gain over the folds.
//!
//! The weight of the real fit is then chosen as `--cv` chooses it, among those at which `G` is not
//! arbitrary. The held-out correlation is a little optimistic, since the same folds made the
//! choices.

mod components;
pub(crate) mod even;
mod features;
mod outcome;
mod widths;

use maxvar::regularizers::Spec;
use serde::Serialize;

use self::components::FIRST_COMPONENTS;
use super::deal::usual_folds;
use super::folds::Folds;
use super::kinds::Kind;
use super::path::Path;
use super::validate::{agreements, best, measure, pooled};
use crate::align::Views;
use crate::common::Result;
use crate::common::progress::{Event, Watcher};
use crate::measure::agreement::Correlations;
use crate::measure::statistics::mean_and_error;
use crate::method::Method;
use crate::method::plan::Plan;
use crate::method::values::Components;
use crate::prepare::recipe::Recipe;
use crate::solve::{Job, Prepared, Rows};

/// The steps of the ridge's path that are tried: from 20 to 0.002 times the mean eigenvalue.
const STEPS: [usize; 4] = [1, 3, 5, 7];

/// The least gain in agreement for which a preparation is changed.
const GAIN: f64 = 0.005;

/// What was chosen on held-out rows. [`crate::ViewSummary::preparation`] has the preparations.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Choices {
    /// The components that agree beyond chance, if `K` was chosen. It is 0 unless the verdict
    /// is that they are shared, and the fit still has one component or more.
    pub shared_components: Option<usize>,
    /// Each choice and its reason, in words.
    pub reasons: Vec<String>,
}

impl Choices {
    /// Whether the search for `K` ended at its limit, so that further components may be shared.
    pub fn is_at_limit(&self) -> bool {
        self.shared_components == Some(components::MOST_COMPONENTS)
    }

    /// Adds a `reason`. That on `K` stays the last, since the verdict may change it.
    pub(crate) fn add(&mut self, reason: String) {
        let later = usize::from(self.shared_components.is_some());
        self.reasons.insert(self.reasons.len() - later, reason);
    }

    /// Makes the count of components follow the verdict on the final fit, which `passes` or not.
    pub(crate) fn conclude(&mut self, passes: bool) {
        let (Some(count), Some(reason)) = (&mut self.shared_components, self.reasons.last_mut())
        else {
            return;
        };
        if passes && *count == 0 {
            *count = 1;
            *reason = "K = 1: in the search, no component passed beside the others, and the first passes when it is fitted alone.".into();
        } else if !passes && *count > 0 {
            *reason =
                format!("K = {count} is from the search, and the final fit does not confirm it.");
            *count = 0;
        }
    }
}

/// The folds' scores at their best weight.
struct Tried {
    agreements: Vec<f64>,
    /// Each view's ridge there.
    ridges: Vec<Spec>,
    /// At the weight at which those that pass are strongest, which noise components have no say in.
    by_component: Correlations,
    step: usize,
}

struct Search<'a, 'b> {
    views: &'a Views,
    /// That of the fits that are compared.
    plan: Plan,
    folds: usize,
    watcher: &'a mut Watcher<'b>,
    round: usize,
    reasons: Vec<String>,
}

/// `plan` with all that it leaves to be chosen but the weight, and the choices if there were any.
pub(crate) fn settle(
    plan: &Plan,
    views: &Views,
    watcher: &mut Watcher<'_>,
) -> Result<(Plan, Option<Choices>)> {
    let (mut settled, method) = (plan.for_views(views.widths.len())?, &plan.method);
    if !plan.searches() {
        return Ok((settled, None));
    }
    let folds = plan.folds.map_or_else(|| usual_folds(views), Ok)?;
    if method.is_automatic() {
        settled.folds = Some(folds);
    }
    // A mistake in the other options shows before the search.
    let widths = Job::new(&settled, views)?.widths;

    // An outcome decides K, so that is not searched for.
    let outcome = views.outcome.as_ref().filter(|_| method.outcome.is_some());
    let seeks_components = method.chooses_components() && outcome.is_none();
    let compared = under_a_ridge(&settled, views, folds)?;
    let mut search =
        Search { views, plan: compared, folds, watcher, round: 0, reasons: Vec::new() };
    let limit = search.most_components(&features::most_kept(&settled, &widths));
    if seeks_components {
        search.plan.components = search.most_components(&views.widths).min(FIRST_COMPONENTS);
    } else if let Some(outcome) = outcome.filter(|_| method.chooses_components()) {
        let most = search.most_components(&[views.widths.iter().sum(); 2]);
        settled.components = outcome.directions().min(most);
        search.plan.components = settled.components;
    }
    let mut tried = search.preparations()?;
    if outcome.is_some_and(|own| own.values.contains(&None)) {
        settled.outcome_power = search.outcome_power(tried.take())?;
    }
    if method.is_automatic() && settled.has_kernels() {
        search.plan.components =
            if seeks_components { limit.min(FIRST_COMPONENTS) } else { settled.components };
        tried = search.widths(&settled.recipes)?;
    }
    let mut shared_components = None;
    if seeks_components {
        search.plan.components = search.plan.components.min(limit);
        let count = search.components(tried, limit)?;
        settled.components = count.max(1);
        shared_components = Some(count);
    }
    for (recipe, chosen) in settled.recipes.iter_mut().zip(&search.plan.recipes) {
        *recipe = Recipe { kernel: chosen.kernel.or(recipe.kernel), ..chosen.clone() };
    }
    // That on K stays the last, since the verdict may change it.
    let on_components = search.reasons.pop_if(|_| seeks_components);
    search.features(&mut settled)?;
    search.reasons.extend(on_components);
    Ok((settled, Some(Choices { shared_components, reasons: search.reasons })))
}

/// The plan on which candidates are compared: that of `asked` without its kernels, under a ridge.
fn under_a_ridge(asked: &Plan, views: &Views, folds: usize) -> Result<Plan> {
    let method = Method {
        // Only a kernel allows more components than there are features.
        components: Some(Components::Count(asked.components.min(views.widths.iter().sum()))),
        cv: Some(folds),
        outcome: asked.method.outcome.clone(),
        view_weights: asked.view_weights.clone(),
        center: Some(asked.center),
        scale: asked.method.scale,
        seed: Some(asked.seed),
        ..Method::default()
    };
    let mut plan = method.check((*asked.context).clone())?.for_views(views.widths.len())?;
    plan.recipes = asked.recipes.iter().map(|own| Recipe { kernel: None, ..own.clone() }).collect();
    plan.hurries = true;
    Job::new(&plan, views)?;
    Ok(plan)
}

impl Search<'_, '_> {
    fn run(&mut self, steps: &[usize]) -> Result<Tried> {
        self.round += 1;
        let (job, round) = (Job::new(&self.plan, self.views)?, self.round);
        let whole = Prepared::new(&job, Rows::All)?.piloted()?;
        let mut watcher = |event| match event {
            Event::Validating { done, total } => {
                (self.watcher)(Event::Choosing { round, done, total })
            }
            other => (self.watcher)(other),
        };
        let path = Path::new(&whole.posed)?;
        let scores = Folds::new(&whole, &path, steps, self.folds, &mut watcher)?.scores(false)?;
        let best = best(&scores);
        let ridges = path.at(&whole.posed, steps[best])?;
        let (mut step, mut by_component) = (steps[best], pooled(&scores[best]).all);
        for (&other, folds) in steps.iter().zip(&scores) {
            let found = pooled(folds).all;
            if found.strength() > by_component.strength() {
                step = other;
                by_component = found;
            }
        }
        Ok(Tried { agreements: agreements(&scores[best]), ridges, by_component, step })
    }

    /// What its rounds compare, in words that can be followed by "is".
    fn measure(&self) -> String {
        match self.views.outcome.as_ref().filter(|_| self.plan.method.outcome.is_some()) {
            None => {
                format!("held-out correlation, as a mean over {} components,", self.plan.components)
            }
            outcome => format!("held-out {}", measure(outcome)),
        }
    }

    fn prepare(&mut self, views: &[usize], text: &str) -> Result<()> {
        for &view in views {
            self.plan.recipes[view] = Recipe::parse(text, self.plan.method.scale)?;
        }
        Ok(())
    }

    /// Chooses for the views that are open, those of one kind together. Returns the winner's scores.
    fn preparations(&mut self) -> Result<Option<Tried>> {
        let mut open = Vec::from_iter(0..self.plan.recipes.len());
        open.retain(|&view| self.plan.recipes[view].is_open);
        if open.is_empty() {
            return Ok(None);
        }
        let mut kinds: Vec<(Kind, Vec<usize>)> = Vec::new();
        for view in open {
            let kind = Kind::of(&self.views.samples[view]);
            self.prepare(&[view], kind.candidates[0])?;
            match kinds.iter_mut().find(|(known, _)| *known == kind) {
                Some((_, views)) => views.push(view),
                None => kinds.push((kind, vec![view])),
            }
        }
        let mut leader = self.run(&STEPS)?;
        for (kind, views) in kinds {
            let mut winner = kind.candidates[0];
            let mut found =
                vec![format!("{:.3} with {winner}", mean_and_error(&leader.agreements).0)];
            for &candidate in &kind.candidates[1..] {
                self.prepare(&views, candidate)?;
                let tried = self.run(&STEPS)?;
                found.push(format!("{:.3} with {candidate}", mean_and_error(&tried.agreements).0));
                if is_clearly_better(&tried, &leader) {
                    (winner, leader) = (candidate, tried);
                }
            }
            self.prepare(&views, winner)?;
            let numbers: Vec<String> = views.iter().map(|view| (view + 1).to_string()).collect();
            let (noun, verb) = if views.len() == 1 { ("View", "Its") } else { ("Views", "Their") };
            self.reasons.push(format!(
                "{noun} {}: {winner}. {verb} values are {}, and the {} is {}{}.",
                numbers.join(", "),
                kind.about,
                self.measure(),
                found.join("; "),
                if winner == kind.candidates[0] {
                    ". The first stands unless another is clearly better"
                } else {
                    ""
                }
            ));
        }
        Ok(Some(leader))
    }
}

/// By [`GAIN`], and by the standard error of the difference over the folds.
fn is_clearly_better(tried: &Tried, leader: &Tried) -> bool {
    let gains = tried.agreements.iter().zip(&leader.agreements).map(|(new, old)| new - old);
    let (gain, error) = mean_and_error(&gains.collect::<Vec<_>>());
    gain > GAIN.max(error)
}
