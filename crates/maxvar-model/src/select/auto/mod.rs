//! Choosing each view's preparation, its kernel's width and `K`, by how well the views agree on held-out rows.
//!
//! Candidates are compared under a ridge, at a few weights. The weight of the real fit is then
//! chosen as `--cv` chooses it.

mod widths;

use super::folds::{Folds, deal};
use super::kinds::Kind;
use super::path::Path;
use super::validate::{agreements, best, pooled};
use crate::describe::agreement::Correlations;
use crate::describe::statistics::mean_and_error;
use crate::error::require;
use crate::prepare::kernels::NONE;
use crate::prepare::recipe::{self, AUTO};
use crate::prepare::{Plan, Prepared, Rows};
use crate::progress::Watcher;
use crate::settings::FOLD_ROWS;
use crate::{Choices, Event, Result, Settings, Views};

/// The steps of the ridge's path that are tried: from 20 to 0.002 times the mean eigenvalue.
const STEPS: [usize; 4] = [1, 3, 5, 7];

/// The components that are tried first, and then if all of those agree.
const FIRST_COMPONENTS: usize = 10;
const MOST_COMPONENTS: usize = 30;

/// From this many rows on, three folds leave enough of them to fit.
const MANY_ROWS: usize = 500;

/// The least gain in agreement for which a preparation is changed.
const GAIN: f64 = 0.005;

/// The folds' scores at their best weight.
struct Tried {
    step: usize,
    agreements: Vec<f64>,
    by_component: Correlations,
}

struct Search<'a, 'b> {
    views: &'a Views,
    /// Those of the fits that are compared.
    settings: Settings,
    folds: usize,
    watcher: &'a mut Watcher<'b>,
    round: usize,
    reasons: Vec<String>,
}

/// `settings` with all that they leave to be chosen but the weight; `None` if that is nothing.
pub(crate) fn settle(
    views: &Views,
    settings: &Settings,
    watcher: &mut Watcher<'_>,
) -> Result<Option<(Settings, Choices)>> {
    let texts = recipe::texts(settings, views.widths.len())?;
    if !settings.is_automatic() && !texts.contains(&AUTO) {
        return Ok(None);
    }
    let folds = settings.folds.map_or_else(|| usual_folds(views), Ok)?;
    let mut settled = Settings { auto: false, choose_components: false, ..settings.clone() };
    if settings.is_automatic() && settings.folds.is_none() {
        settled.keeps_weights = settings.has_weights();
        settled.folds = Some(folds);
        settled.hurries = true;
    }
    // A mistake in the other settings shows before the search.
    settled.preparations =
        texts.iter().map(|&text| if text == AUTO { "" } else { text }.into()).collect();
    let widths = Plan::new(views, &settled)?.widths;

    let compared = Settings {
        folds: Some(folds),
        preparations: settled.preparations.clone(),
        view_weights: settings.view_weights.clone(),
        center: settings.center,
        scale: settings.scale,
        seed: settings.seed,
        memory_budget: settings.memory_budget,
        landmarks: settings.landmarks,
        hurries: true,
        // Only a kernel allows more components than there are features.
        ..Settings::new(settled.components.min(views.widths.iter().sum()))
    };
    Plan::new(views, &compared)?;
    let mut search =
        Search { views, settings: compared, folds, watcher, round: 0, reasons: Vec::new() };
    let limit = search.most_components(&widths);
    if settings.choose_components {
        search.settings.components = search.most_components(&views.widths).min(FIRST_COMPONENTS);
    }
    let open: Vec<usize> = (0..texts.len()).filter(|&view| texts[view] == AUTO).collect();
    let mut tried = search.preparations(&open)?;
    if settings.is_automatic() && settings.kernels.iter().any(|kernel| kernel.trim() != NONE) {
        search.settings.components = if settings.choose_components {
            limit.min(FIRST_COMPONENTS)
        } else {
            settled.components
        };
        tried = search.widths(&settings.kernels)?;
        settled.kernels.clone_from(&search.settings.kernels);
    }
    let shared_components =
        settings.choose_components.then(|| search.components(tried, limit)).transpose()?;
    settled.components = shared_components.map_or(settled.components, |count| count.max(1));
    settled.preparations = search.settings.preparations;
    Ok(Some((settled, Choices { shared_components, reasons: search.reasons })))
}

/// The preparations that `auto` would choose for `views`, without a fit.
pub fn choose_preparations(views: &Views, settings: &Settings) -> Result<Vec<String>> {
    let mut settings = settings.clone();
    let limit = (views.rows.len() / 3).min(views.widths.iter().sum());
    settings.components = limit.clamp(1, FIRST_COMPONENTS);
    let settled = settle(views, &settings, &mut |_| std::ops::ControlFlow::Continue(()))?;
    Ok(settled.map_or(settings.preparations, |(settled, _)| settled.preparations))
}

/// The kernels of `settings`, with the widths that `auto` would choose for `views` as they are.
pub fn choose_kernels(views: &Views, settings: &Settings) -> Result<Vec<String>> {
    let settings = Settings { auto: true, preparations: vec![NONE.into()], ..settings.clone() };
    let settled = settle(views, &settings, &mut |_| std::ops::ControlFlow::Continue(()))?;
    Ok(settled.map_or(settings.kernels, |(settled, _)| settled.kernels))
}

fn usual_folds(views: &Views) -> Result<usize> {
    let rows = views.rows.len();
    require(rows >= 2 * FOLD_ROWS, || {
        format!(
            "{rows} rows are too few to choose anything on held-out ones; give -k, and leave out --auto"
        )
    })?;
    let usual = if rows < MANY_ROWS { 5 } else { 3 };
    // A correlation over three rows is mostly noise.
    Ok(usual.min(views.members().len()).min(views.shared_rows() / (2 * FOLD_ROWS)).max(2))
}

impl Search<'_, '_> {
    /// Two views must carry a component for it to be shared, and each fold must have room for it.
    fn most_components(&self, widths: &[usize]) -> usize {
        let mut widths = widths.to_vec();
        widths.sort_unstable();
        let places = deal(self.views, self.folds, self.settings.seed);
        let fitted = |fold| places.iter().filter(|&&place| place != fold).count();
        let rows = (0..self.folds).map(fitted).min().unwrap_or(0);
        widths[widths.len() - 2].min(rows / 2).clamp(1, MOST_COMPONENTS)
    }

    fn run(&mut self, steps: &[usize]) -> Result<Tried> {
        self.round += 1;
        let (plan, round) = (Plan::new(self.views, &self.settings)?, self.round);
        let whole = Prepared::new(&plan, Rows::All)?.piloted()?;
        let mut watcher = |event| match event {
            Event::Validating { done, total } => {
                (self.watcher)(Event::Choosing { round, done, total })
            }
            other => (self.watcher)(other),
        };
        let scores = Folds::new(&whole, &Path::new(&whole)?, steps, self.folds, &mut watcher)?
            .scores(false)?;
        let best = best(&scores);
        let folds = &scores[best];
        Ok(Tried {
            step: steps[best],
            agreements: agreements(folds),
            by_component: pooled(folds).all,
        })
    }

    fn prepare(&mut self, views: &[usize], recipe: &str) {
        views.iter().for_each(|&view| self.settings.preparations[view] = recipe.into());
    }

    /// Chooses for the `open` views, those of one kind together. Returns the winner's scores.
    fn preparations(&mut self, open: &[usize]) -> Result<Option<Tried>> {
        if open.is_empty() {
            return Ok(None);
        }
        let mut kinds: Vec<(Kind, Vec<usize>)> = Vec::new();
        for &view in open {
            let kind = Kind::of(&self.views.samples[view]);
            self.prepare(&[view], kind.candidates[0]);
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
                self.prepare(&views, candidate);
                let tried = self.run(&STEPS)?;
                found.push(format!("{:.3} with {candidate}", mean_and_error(&tried.agreements).0));
                if is_clearly_better(&tried, &leader) {
                    (winner, leader) = (candidate, tried);
                }
            }
            self.prepare(&views, winner);
            let numbers: Vec<String> = views.iter().map(|view| (view + 1).to_string()).collect();
            let (noun, verb) = if views.len() == 1 { ("View", "Its") } else { ("Views", "Their") };
            self.reasons.push(format!(
                "{noun} {}: {winner}. {verb} values are {}, and the held-out correlation, as a mean over {} components, is {}{}.",
                numbers.join(", "),
                kind.about,
                self.settings.components,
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

    /// The components before the first that is no better than chance, up to `limit`.
    fn components(&mut self, tried: Option<Tried>, limit: usize) -> Result<usize> {
        let Tried { step, by_component: mut found, .. } =
            tried.map_or_else(|| self.run(&STEPS), Ok)?;
        let first = found.beyond_chance();
        if first == self.settings.components && first < limit {
            self.settings.components = limit;
            let more = self.run(&[step])?.by_component;
            if more.beyond_chance() >= first {
                found = more;
            }
        }
        let (count, levels) = (found.beyond_chance(), found.chance());
        let next = match found.values.get(count) {
            Some(value) => format!(
                "In the search, component {} reached {value:.2}, and chance {:.2}",
                count + 1,
                levels[count]
            ),
            None => "No more were tried; -k can ask for more".into(),
        };
        self.reasons.push(match count {
            0 => format!("No component agrees on held-out rows beyond chance. {next}."),
            _ => format!(
                "K = {count}: that many components agree on held-out rows beyond chance. {next}."
            ),
        });
        Ok(count)
    }
}

/// By [`GAIN`], and by the standard error of the difference over the folds.
fn is_clearly_better(tried: &Tried, leader: &Tried) -> bool {
    let gains = tried.agreements.iter().zip(&leader.agreements).map(|(new, old)| new - old);
    let (gain, error) = mean_and_error(&gains.collect::<Vec<_>>());
    gain > GAIN.max(error)
}
