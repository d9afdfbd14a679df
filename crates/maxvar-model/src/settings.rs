//! The first way to state a fit in Rust. It converts to a [`Method`], and nothing else reads it.

use std::ops::ControlFlow;

use maxvar_io::Sheet;

use crate::align::Views;
use crate::align::gaps::Missing;
use crate::common::progress::Event;
use crate::common::{Error, Result};
use crate::describe::fitted::Fitted;
use crate::method::Method;
use crate::method::context::Context;
use crate::method::solver::RANK;
use crate::method::values::Components;
use crate::prepare::kernels::LANDMARKS;

/// Fits a model to `views`.
pub fn fit(views: &Views, settings: &Settings) -> Result<Fitted> {
    fit_watched(views, settings, &mut |_| ControlFlow::Continue(()))
}

/// [`fit`], with a `watcher` as in [`crate::Plan::fit`].
pub fn fit_watched(
    views: &Views,
    settings: &Settings,
    watcher: &mut (dyn FnMut(Event) -> ControlFlow<()> + Send),
) -> Result<Fitted> {
    let method = Method {
        missing: Some(views.missing).filter(|&missing| missing != Missing::Error),
        groups: views.sheets.groups.clone(),
        covariates: views.sheets.covariates.clone(),
        categorical: views.sheets.categorical.clone(),
        ..Method::from(settings)
    };
    let context = Context {
        team: views.share.team.clone(),
        sheets: settings.sheets.clone(),
        memory_budget: settings.memory_budget,
        ..Context::default()
    };
    method.check(context).and_then(|plan| plan.fit(views, watcher)).map_err(Error::in_flags)
}

/// The usual solvers. [`Settings::solver_spec`] can name any other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// [`maxvar::Auto`].
    Auto,
    /// [`maxvar::AltMaxVar`], started from MVLSA as in the paper.
    AltMaxVar,
    /// [`maxvar::Eigen`].
    Eigen,
    /// [`maxvar::Mvlsa`].
    Mvlsa,
    /// [`maxvar::Lobpcg`].
    Lobpcg,
    /// [`maxvar::Accelerated`].
    Accelerated,
}

impl Solver {
    /// Every solver.
    pub const ALL: [Self; 6] =
        [Self::Auto, Self::AltMaxVar, Self::Eigen, Self::Mvlsa, Self::Lobpcg, Self::Accelerated];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::AltMaxVar => "altmaxvar",
            Self::Eigen => "eigen",
            Self::Mvlsa => "mvlsa",
            Self::Lobpcg => "lobpcg",
            Self::Accelerated => "accelerated",
        }
    }
}

/// The settings of [`crate::fit`]. Each is an option of `maxvar fit`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// `K`.
    pub components: usize,
    /// Whether to choose `K` in its place: as many components as agree on held-out rows beyond
    /// chance. It implies `auto`.
    pub choose_components: bool,
    /// Whether to choose, on held-out rows, the preparations and the weights that are not given.
    pub auto: bool,
    /// A list of [preparations](crate::preparations) such as `log,tf-idf,unit-rows` for all views,
    /// or one for each. `none` is the empty list, and `auto` has one chosen.
    pub preparations: Vec<String>,
    /// A spec such as `l21:mu=0.5` for all views, or one for each. With none given there is no
    /// regularizer, or under cross-validation a ridge.
    pub regularizers: Vec<String>,
    /// A [kernel](crate::kernels) such as `rbf` or `rbf:width=2` for all views, or one for each.
    /// `none` leaves a view linear. Under `auto`, a width that is not given is chosen.
    pub kernels: Vec<String>,
    /// The most rows of a view that its kernel compares the others with.
    pub landmarks: usize,
    /// A [step on `G`](maxvar::g_steps), such as `nonneg`.
    pub g_step: Option<String>,
    /// Side information in memory. A spec's source is the sheet of that name, or else a file.
    pub sheets: Vec<Sheet>,
    /// How much each view counts. Only the ratios matter, and with none given all count alike.
    pub view_weights: Vec<f64>,
    /// Whether to subtract each column's mean.
    pub center: bool,
    /// Whether to divide each column by its standard deviation.
    pub scale: bool,
    /// The solver.
    pub solver: Solver,
    /// In place of `solver`: any registered one, with its keys, as in `altmaxvar:steps=10`.
    pub solver_spec: Option<String>,
    /// In place of the solver's own tolerance.
    pub tolerance: Option<f64>,
    /// In place of the solver's own limit.
    pub max_iterations: Option<usize>,
    /// `P`, the rank of [`Solver::Mvlsa`].
    pub rank: usize,
    /// The seed of starts, folds and permutations.
    pub seed: u64,
    /// Chooses the regularizers' weights by cross-validation with this many folds.
    pub folds: Option<usize>,
    /// The fits to shuffled rows from which each component gets a p-value.
    pub permutations: usize,
    /// A fit estimated to need more bytes than this is refused.
    pub memory_budget: f64,
    /// The fits to resampled rows from which the weights and loadings get intervals.
    pub bootstrap: usize,
}

impl Settings {
    /// Centred columns, no regularizer, and [`Solver::Auto`].
    pub fn new(components: usize) -> Self {
        Self {
            components,
            choose_components: false,
            auto: false,
            preparations: Vec::new(),
            regularizers: Vec::new(),
            kernels: Vec::new(),
            landmarks: LANDMARKS,
            g_step: None,
            sheets: Vec::new(),
            view_weights: Vec::new(),
            center: true,
            scale: false,
            solver: Solver::Auto,
            solver_spec: None,
            tolerance: None,
            max_iterations: None,
            rank: RANK,
            seed: 0,
            folds: None,
            permutations: 0,
            memory_budget: f64::INFINITY,
            bootstrap: 0,
        }
    }

    /// Chooses `K`, the preparations and a ridge.
    pub fn automatic() -> Self {
        Self { choose_components: true, auto: true, ..Self::new(1) }
    }
}

impl From<&Settings> for Method {
    /// What is as in [`Settings::new`] counts as not asked for.
    fn from(settings: &Settings) -> Self {
        let given = |value: usize, default: usize| (value != default).then_some(value);
        let count = Components::Count(settings.components);
        Self {
            components: Some(if settings.choose_components { Components::Auto } else { count }),
            auto: settings.auto,
            prepare: settings.preparations.clone(),
            reg: settings.regularizers.clone(),
            kernel: settings.kernels.clone(),
            landmarks: given(settings.landmarks, LANDMARKS),
            g_step: settings.g_step.clone(),
            view_weights: settings.view_weights.clone(),
            center: (!settings.center).then_some(false),
            scale: settings.scale,
            cv: settings.folds,
            permutations: given(settings.permutations, 0),
            bootstrap: given(settings.bootstrap, 0),
            solver: Some(settings.solver_spec.as_deref().unwrap_or(settings.solver.name()).into()),
            tol: settings.tolerance,
            max_iter: settings.max_iterations,
            rank: given(settings.rank, RANK),
            seed: Some(settings.seed),
            ..Self::default()
        }
    }
}
