//! How to fit: a [`Method`] as it is asked for, and the [`plan::Plan`] that checking makes of it.

mod aligning;
pub(crate) mod context;
mod file;
pub(crate) mod keep;
pub(crate) mod plan;
pub(crate) mod sizes;
pub(crate) mod solver;
mod sources;
pub(crate) mod specs;
pub(crate) mod support;
pub(crate) mod values;

use serde::{Deserialize, Serialize};

use self::keep::KeepBy;
use self::values::{Components, Pipeline, counts, one_or_many, whole};
use crate::align::gaps::Missing;
use crate::align::outcome::OutcomeKind;

const ROWS: &str = "About the rows (tables matched by row name, or else by order)";
const CHECKING: &str = "Choosing and checking";
const PREPARING: &str = "Preparing the views";
const STRUCTURE: &str = "Selection and structure";
const SOLVING: &str = "Solving";

// A field's name is its key in a file, its flag, and its argument in Python. Its comment is its help.

/// How to fit, from the preparation to the checks. What is `None` or empty was not asked for.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Method {
    /// The version of the file that it was read from, which is 1
    #[arg(skip)]
    pub format_version: Option<u32>,
    /// Whether the solver runs as in `fit`, or alone: "fit" or "solver"
    #[arg(skip)]
    pub pipeline: Option<Pipeline>,
    /// The number of components; by default as many as agree beyond chance, which implies --auto
    #[arg(short = 'k', long, value_name = "K")]
    #[serde(with = "whole")]
    pub components: Option<Components>,
    /// Choose each view's preparation and the regularizer's weight on held-out rows, unless given
    #[arg(long)]
    pub auto: bool,
    /// Preparations from `maxvar list`, as in log,tf-idf,unit-rows, once for all views or once per view
    #[arg(long, value_name = "LIST", help_heading = PREPARING)]
    #[serde(with = "one_or_many")]
    pub prepare: Vec<String>,
    /// A regularizer such as ridge:mu=0.1, l21:mu=30% or group:mu=30%,groups=FILE, once for all views or once per view
    #[arg(long, value_name = "SPEC")]
    #[serde(with = "one_or_many")]
    pub reg: Vec<String>,
    /// The features to keep, as in 20, 10% or auto, once for all views or once per view. It implies --auto
    #[arg(long, value_name = "N|P%|auto")]
    #[serde(with = "counts")]
    pub keep: Vec<String>,
    /// What ranks the features for --keep; by default the fit, and the others are baselines
    #[arg(long, value_name = "WHAT", help_heading = STRUCTURE)]
    pub keep_by: Option<KeepBy>,
    /// Fit a ridge to the features that a regularizer such as l21 keeps. It implies --auto
    #[arg(long, help_heading = STRUCTURE)]
    pub refit: bool,
    /// Fit to these classes or numbers, so that `predict --outcome` can give them. It implies --auto
    #[arg(long, value_name = "FILE[:COLUMN]")]
    pub outcome: Option<String>,
    /// What the outcome is; by default classes if it has words, or at most 12 whole numbers
    #[arg(long, value_name = "KIND", help_heading = ROWS)]
    pub outcome_as: Option<OutcomeKind>,
    /// A kernel such as rbf, rbf:width=2 or none, once for all views or once per view
    #[arg(long, value_name = "SPEC", help_heading = STRUCTURE)]
    #[serde(with = "one_or_many")]
    pub kernel: Vec<String>,
    /// The most rows that a kernel compares the others with; 500 by default
    #[arg(long, value_name = "N", help_heading = STRUCTURE)]
    #[serde(with = "whole")]
    pub landmarks: Option<usize>,
    /// Structure on G, such as nonneg for clusters, or graph:mu=1,edges=FILE
    #[arg(long, value_name = "SPEC", help_heading = STRUCTURE)]
    pub g_step: Option<String>,
    /// How much each view counts, as in 2,1,1
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = PREPARING)]
    pub view_weights: Vec<f64>,
    /// Whether to subtract each column's mean
    #[arg(long = "no-center", num_args = 0, default_missing_value = "false", help_heading = PREPARING)]
    #[arg(help = "Do not subtract each column's mean")]
    pub center: Option<bool>,
    /// Divide each column by its standard deviation
    #[arg(long, help_heading = PREPARING)]
    pub scale: bool,
    /// What an empty or NA cell means; an error by default
    #[arg(long, help_heading = PREPARING)]
    pub missing: Option<Missing>,
    /// Match rows by their order, even if they have names
    #[arg(long, help_heading = PREPARING)]
    pub by_position: bool,
    /// Choose the regularizer's weight by cross-validation with N folds
    #[arg(long, value_name = "N", help_heading = CHECKING)]
    #[serde(with = "whole")]
    pub cv: Option<usize>,
    /// Give each component a p-value from N fits to shuffled rows
    #[arg(long, value_name = "N", help_heading = CHECKING)]
    #[serde(with = "whole")]
    pub permutations: Option<usize>,
    /// Whether to test a fit without folds against chance, by fitting other rows
    #[arg(long = "no-check", num_args = 0, default_missing_value = "false", help_heading = CHECKING)]
    #[arg(help = "Do not test the fit against chance, unless --cv or --permutations do")]
    pub check: Option<bool>,
    /// Give the weights and loadings 95% intervals from N fits to resampled rows
    #[arg(long, value_name = "N", help_heading = CHECKING)]
    #[serde(with = "whole")]
    pub bootstrap: Option<usize>,
    /// Keep rows with the same value here, such as a subject, together in folds, shuffles and resamples
    #[arg(long, value_name = "FILE[:COLUMN]", help_heading = ROWS)]
    pub groups: Option<String>,
    /// Take these columns, such as batch or age, out of every view
    #[arg(long, value_name = "FILE[:COLUMN,…]", help_heading = ROWS)]
    pub covariates: Option<String>,
    /// The covariates whose numbers are codes, and not measurements
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = ROWS)]
    #[serde(with = "one_or_many")]
    pub categorical: Vec<String>,
    /// A solver from `maxvar list`, with any of its keys, as in altmaxvar:steps=10; auto by default
    #[arg(long, value_name = "SPEC", help_heading = SOLVING)]
    pub solver: Option<String>,
    /// The tolerance of an iterative solver; by default 1e-6 for lobpcg, and 1e-4 for accelerated and altmaxvar
    #[arg(long, value_name = "X", help_heading = SOLVING)]
    pub tol: Option<f64>,
    /// Its most iterations; 10,000 by default
    #[arg(long, value_name = "N", help_heading = SOLVING)]
    #[serde(with = "whole")]
    pub max_iter: Option<usize>,
    /// The rank to which mvlsa truncates each view; 100 by default
    #[arg(long, value_name = "P", help_heading = SOLVING)]
    #[serde(with = "whole")]
    pub rank: Option<usize>,
    /// The seed of starts, folds, permutations and resamples; 0 by default
    #[arg(long, value_name = "N", help_heading = SOLVING)]
    #[serde(with = "whole")]
    pub seed: Option<u64>,
}

impl Method {
    /// Whether it chooses, on held-out rows, the preparations and the weights that are not given.
    pub fn is_automatic(&self) -> bool {
        self.auto || self.chooses_components() || self.selects() || self.outcome.is_some()
    }

    /// Whether features are selected before the fit.
    pub(crate) fn selects(&self) -> bool {
        !self.keep.is_empty() || self.refit
    }

    pub(crate) fn chooses_components(&self) -> bool {
        self.components.is_none_or(|components| components == Components::Auto)
    }
}

/// The item for `view` of a list that has one for all views, or one for each.
fn for_view<T>(list: &[T], view: usize) -> Option<&T> {
    list.get(view).or(list.first())
}
