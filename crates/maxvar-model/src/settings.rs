//! What to fit, and how.

use maxvar_io::Sheet;
use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::prepare::kernels::KernelSpec;
use crate::prepare::recipe::{self, Recipe};
use crate::solver::Chosen;
use crate::{Known, Result, Solver, Views};

/// The fewest held-out rows on which a correlation says anything.
pub(crate) const FOLD_ROWS: usize = 3;

/// The most shuffles or resamples.
const MOST_REFITS: usize = 10_000_000;

/// What an empty or NA cell means.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Missing {
    /// It is an error.
    #[default]
    Error,
    /// Its row is absent from that view.
    Mask,
    /// It is the mean of its column.
    Mean,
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
    #[doc(hidden)]
    pub known: Known,
    /// Whether the folds only check the given weights.
    pub(crate) keeps_weights: bool,
    /// Whether the folds may stop on a slight fall, since nobody asked for the whole path.
    pub(crate) hurries: bool,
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
            landmarks: 500,
            g_step: None,
            sheets: Vec::new(),
            view_weights: Vec::new(),
            center: true,
            scale: false,
            solver: Solver::Auto,
            solver_spec: None,
            tolerance: None,
            max_iterations: None,
            rank: 100,
            seed: 0,
            folds: None,
            permutations: 0,
            memory_budget: f64::INFINITY,
            bootstrap: 0,
            known: Known::default(),
            keeps_weights: false,
            hurries: false,
        }
    }

    /// Chooses `K`, the preparations and a ridge.
    pub fn automatic() -> Self {
        Self { choose_components: true, auto: true, ..Self::new(1) }
    }

    pub(crate) fn is_automatic(&self) -> bool {
        self.auto || self.choose_components
    }

    /// Whether there are fits to other rows than the real fit's.
    pub(crate) fn refits(&self) -> bool {
        self.folds.is_some() || self.permutations > 0 || self.bootstrap > 0
    }

    /// Passes when every preparation, kernel and step on `G` is known.
    #[doc(hidden)]
    pub fn check_preparations(&self) -> Result<()> {
        self.kernels.iter().try_for_each(|text| KernelSpec::parse(text, self).map(drop))?;
        self.g_step.as_deref().map(str::parse::<maxvar::g_steps::Spec>).transpose()?;
        let mut given = self.preparations.iter().filter(|text| text.trim() != recipe::AUTO);
        given.try_for_each(|text| Recipe::parse(text, false).map(drop))
    }

    /// Passes when the solver is registered, and its settings are in range.
    #[doc(hidden)]
    pub fn check_solver(&self) -> Result<()> {
        require(self.tolerance.is_none_or(|tolerance| tolerance >= 0.0), || {
            "--tol must be 0 or more".into()
        })?;
        Chosen::new(self.solver_text(), self).map(drop)
    }

    pub(crate) fn solver_text(&self) -> &str {
        self.solver_spec.as_deref().unwrap_or(self.solver.name())
    }

    /// `widths` are the columns that the solvers see.
    pub(crate) fn check(&self, views: &Views, widths: &[usize]) -> Result<()> {
        let rows = views.rows.len();
        self.check_solver()?;
        let (weights, count) = (self.view_weights.len(), views.widths.len());
        require(weights == 0 || weights == count, || {
            format!("there are {count} views and {weights} view weights; give {count}")
        })?;
        require(self.permutations.max(self.bootstrap) <= MOST_REFITS, || {
            "--permutations and --bootstrap may be at most 10,000,000; 999 is usual".into()
        })?;
        require(self.bootstrap != 1, || {
            "--bootstrap needs 2 or more resamples; 200 is usual".into()
        })?;
        require(self.center || views.covariates.is_none(), || {
            "covariates are taken out of centred views; leave out --no-center".into()
        })?;
        let groups = views.groups.as_ref().map_or(usize::MAX, |_| views.members().len());
        require(self.folds.is_none_or(|folds| folds <= groups), || {
            format!("each fold needs a group, and there are {groups}; lower --cv")
        })?;
        let most = rows / FOLD_ROWS;
        require(self.folds.is_none_or(|folds| (2..=most).contains(&folds)), || {
            format!(
                "--cv needs 2 or more folds of at least {FOLD_ROWS} rows each, and {rows} rows allow {most}"
            )
        })?;

        let fitted = rows - self.folds.map_or(0, |folds| rows.div_ceil(folds));
        let features: usize = widths.iter().sum();
        let limit = features.min(fitted - usize::from(self.center));
        require((1..=limit).contains(&self.components), || {
            format!(
                "K is {}; choose 1 to {limit}, since a fit has {fitted} rows{} and {features} {}",
                self.components,
                if self.center { ", less one for centring," } else { "" },
                if widths == views.widths { "features" } else { "features and landmarks" }
            )
        })
    }
}
