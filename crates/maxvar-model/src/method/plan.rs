//! A checked method. Its specs are parsed, and its solver supports all that it needs.

use std::sync::Arc;

use maxvar::g_steps;
use maxvar::regularizers::Spec;

use super::context::Context;
use super::file::FORMAT_VERSION;
use super::keep::{Keep, Selector};
use super::solver::Chosen;
use super::values::{Components, Pipeline};
use super::{Method, for_view, specs, support};
use crate::common::{Message, Result, message, require};
use crate::prepare::kernels::KernelSpec;
use crate::prepare::recipe::{AUTO, NONE, Recipe};

/// The most shuffles or resamples.
const MOST_REFITS: usize = 10_000_000;

/// A [`Method`] that has passed every check that needs no data.
#[derive(Debug, Clone)]
pub struct Plan {
    /// As it was asked for. What is chosen goes in the other fields.
    pub(crate) method: Method,
    pub(crate) context: Arc<Context>,
    /// It is 1 until it has been chosen.
    pub(crate) components: usize,
    /// These two are as long as the method's longest list, and then [one per view](Self::for_views).
    pub(crate) recipes: Vec<Recipe>,
    pub(crate) specs: Vec<Spec>,
    /// Empty, or as long as those.
    pub(crate) keep: Vec<Keep>,
    /// It is `None` until all that it depends on has been chosen.
    pub(crate) selector: Option<Selector>,
    pub(crate) g_step: Option<g_steps::Spec>,
    pub(crate) view_weights: Vec<f64>,
    pub(crate) solver: Chosen,
    pub(crate) center: bool,
    pub(crate) seed: u64,
    pub(crate) folds: Option<usize>,
    pub(crate) permutations: usize,
    pub(crate) bootstrap: usize,
    /// Whether the regularizers of all views are `none` or `ridge`.
    pub(crate) is_ridge: bool,
    /// Whether a weight of any view is in %.
    is_relative: bool,
    /// Whether the folds only check the given weights.
    pub(crate) keeps_weights: bool,
    /// Whether the folds may stop on a slight fall, since nobody asked for the whole path.
    pub(crate) hurries: bool,
    /// An outcome that only a share `f` of the rows have counts `f` to the minus this times as much.
    pub(crate) outcome_power: i32,
    warnings: Vec<Message>,
}

impl Method {
    /// The one check of what goes together. It reads no data.
    pub fn check(&self, context: Context) -> Result<Plan> {
        self.require_in_range()?;
        let recipes = self.recipes()?;
        let has_kernels = recipes.iter().any(|recipe| recipe.kernel.is_some());
        let hurries = self.is_automatic() && self.cv.is_none();
        let is_pca = Chosen::new(self, false, &mut Vec::new())?.habits.is_pca;
        let keeps_weights = is_pca || (hurries && !self.leaves_weight_open(&context));
        let specs = specs::read(self, &context, &recipes, keeps_weights)?;
        let is_ridge = specs.iter().all(specs::is_ridge);
        let g_step = self.g_step.as_deref().filter(|text| text.trim() != NONE);

        let mut warnings = Vec::new();
        if self.landmarks.is_some() && !has_kernels {
            warnings.push(message!("<landmarks> has no effect without a <kernel>; leave it out"));
        }
        let solver = Chosen::new(self, context.team.size() > 1 && !is_ridge, &mut warnings)?;
        if is_pca && !self.reg.is_empty() && self.pipeline != Some(Pipeline::Solver) {
            warnings.push(message!(
                "<reg> has no effect under the solver {}; leave it out",
                solver.entry.name
            ));
        }
        if self.refit && is_ridge && self.keep.is_empty() {
            warnings.push(message!(
                "<refit> has no effect without <keep>, or a regularizer that drops features; leave it out"
            ));
        }
        let keep = (0..recipes.len()).filter_map(|view| for_view(&self.keep, view));
        let plan = Plan {
            keep: keep.map(|text| Keep::parse(text)).collect::<Result<_>>()?,
            selector: None,
            method: self.clone(),
            context: Arc::new(context),
            components: match self.components {
                Some(Components::Count(count)) => count,
                _ => 1,
            },
            is_relative: specs.iter().any(Spec::is_relative),
            recipes,
            specs,
            g_step: g_step.map(str::parse).transpose()?,
            view_weights: self.view_weights.clone(),
            solver,
            // Without centring, a kernel's mean would be the first component.
            center: self.center.unwrap_or(self.pipeline != Some(Pipeline::Solver) || has_kernels),
            seed: self.seed.unwrap_or(0),
            folds: self.cv,
            permutations: self.permutations.unwrap_or(0),
            bootstrap: self.bootstrap.unwrap_or(0),
            is_ridge,
            keeps_weights,
            hurries,
            outcome_power: 2,
            warnings,
        };
        support::check(&plan, None)?;
        Ok(plan)
    }

    fn require_in_range(&self) -> Result<()> {
        require!(
            self.format_version.is_none_or(|version| version <= FORMAT_VERSION),
            "this maxvar reads a <format_version> up to {}; use the maxvar that wrote the method",
            FORMAT_VERSION
        )?;

        require!(self.cv.is_none_or(|folds| folds >= 2), "<cv> needs 2 or more folds; 5 is usual")?;
        require!(self.tol.is_none_or(|tolerance| tolerance >= 0.0), "<tol> must be 0 or more")?;
        require!(
            self.permutations.max(self.bootstrap) <= Some(MOST_REFITS),
            "<permutations> and <bootstrap> may be at most 10,000,000; 999 is usual"
        )?;
        require!(self.bootstrap != Some(1), "<bootstrap> needs 2 or more resamples; 200 is usual")?;
        require!(
            self.keep_by.is_none() || !self.keep.is_empty(),
            "<keep_by> ranks features, and does not say how many to keep; give <keep>"
        )?;
        require!(
            self.outcome_as.is_none() || self.outcome.is_some(),
            "<outcome_as> is about an outcome, and there is none; give <outcome>"
        )?;
        require!(
            self.categorical.is_empty() || self.covariates.is_some(),
            "<categorical> names covariates, and there are none; give <covariates>"
        )
    }

    fn recipes(&self) -> Result<Vec<Recipe>> {
        let unasked = if self.is_automatic() && !self.scale { AUTO } else { NONE };
        let recipe = |view: usize| {
            let steps = for_view(&self.prepare, view).map_or(unasked, String::as_str);
            let kernel = for_view(&self.kernel, view).map_or(NONE, String::as_str);
            let kernel = KernelSpec::parse(kernel, self.landmarks, self.seed.unwrap_or(0))?;
            Ok(Recipe { kernel, ..Recipe::parse(steps, self.scale)? })
        };
        let longest =
            self.prepare.len().max(self.kernel.len()).max(self.reg.len()).max(self.keep.len());
        (0..longest.max(1)).map(recipe).collect()
    }
}

impl Plan {
    /// The method, as it was asked for.
    pub fn method(&self) -> &Method {
        &self.method
    }

    /// The regularizers, for all views or for each. A weight that is left to the folds is 1.
    pub fn regularizers(&self) -> &[Spec] {
        &self.specs
    }

    /// The step on `G`, if there is one.
    pub fn g_step(&self) -> Option<&g_steps::Spec> {
        self.g_step.as_ref()
    }

    /// The most landmarks of its kernels, if any view has one.
    pub fn landmarks(&self) -> Option<usize> {
        self.recipes.iter().find_map(|recipe| Some(recipe.kernel?.landmarks))
    }

    /// Each option that has no effect, in a sentence.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.iter().map(|warning| warning.words(self.context.spelling)).collect()
    }

    /// Whether its pipeline is [`Pipeline::Solver`].
    pub fn is_bare(&self) -> bool {
        self.method.pipeline == Some(Pipeline::Solver)
    }

    /// Whether any stage comes before the solver.
    pub fn prepares(&self) -> bool {
        let changes = |recipe: &Recipe| recipe.is_open || recipe.text() != NONE;
        !self.is_bare() || self.center || self.has_kernels() || self.recipes.iter().any(changes)
    }

    pub(crate) fn has_kernels(&self) -> bool {
        self.landmarks().is_some()
    }

    /// Whether there are fits to other rows than the real fit's.
    pub(crate) fn refits(&self) -> bool {
        self.folds.is_some() || self.permutations > 0 || self.bootstrap > 0
    }

    /// Whether more than a weight is chosen on held-out rows.
    pub(crate) fn searches(&self) -> bool {
        self.method.is_automatic()
            || self.recipes.iter().any(|recipe| recipe.is_open)
            || self.specs.iter().any(Spec::has_open_ridge)
    }

    /// Takes a ridge, whose weight the folds choose, in place of its regularizers.
    pub(crate) fn take_open_ridge(&mut self) -> Result<()> {
        self.specs = vec!["ridge:mu=1".parse()?; self.specs.len()];
        self.is_ridge = true;
        self.is_relative = false;
        self.keeps_weights = self.solver.habits.is_pca;
        Ok(())
    }

    /// Whether the solver finds the one optimum, from any start.
    pub(crate) fn is_exact(&self) -> bool {
        self.is_ridge && self.solver.habits.is_exact
    }

    /// Whether solvers start from a pilot fit, and not from a start of their own.
    pub(crate) fn is_piloted(&self) -> bool {
        let has_use = self.is_relative || (self.folds.is_some() && !self.is_exact());
        !self.is_bare() && (has_use || self.solver.habits.wants_pilot)
    }

    /// With a recipe and a regularizer for each of this many `views`.
    pub(crate) fn for_views(&self, views: usize) -> Result<Self> {
        let Method { prepare, kernel, reg, keep, view_weights, .. } = &self.method;
        for (given, template) in [
            (prepare.len(), "there are {} views and {} preparations; give <*prepare>"),
            (kernel.len(), "there are {} views and {} kernels; give <*kernel>"),
            (reg.len(), "there are {} views and {} regularizers; give <*reg>"),
            (keep.len(), "there are {} views and {} numbers of features; give <*keep>"),
        ] {
            require!(given <= 1 || given == views, template, views, given)?;
        }
        require!(
            [0, views].contains(&view_weights.len()),
            "there are {} views and {} view weights; give {} in <view_weights>",
            views,
            view_weights.len(),
            views
        )?;
        Ok(Self {
            recipes: self.recipes.iter().cycle().take(views).cloned().collect(),
            specs: self.specs.iter().cycle().take(views).cloned().collect(),
            keep: self.keep.iter().cycle().take(views).copied().collect(),
            ..self.clone()
        })
    }
}
