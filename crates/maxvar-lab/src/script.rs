//! The key `python`: a file of regularizers, methods, sources and metrics. Only the Python package
//! can read one, and it does so by implementing these traits.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use maxvar::regularizers::Foreign;
use maxvar::{Block, Iterate, Problem, View};

use crate::common::error::Failure;
use crate::metrics::Info;
use crate::sources::Source;

/// What a file defines.
#[derive(Debug, Clone, Default)]
pub struct Script {
    /// Its classes with a value and a prox.
    pub regularizers: Vec<Arc<dyn Foreign>>,
    /// All its other classes and functions. What each is depends on where an experiment names it.
    pub parts: Vec<Arc<dyn Part>>,
}

/// A class or a function. An error is about the `keys` that it is given.
pub trait Part: Debug + Send + Sync + RefUnwindSafe {
    /// What experiment files call it.
    fn name(&self) -> &str;

    /// Whether the file defines it, and does not only import it.
    fn is_own(&self) -> bool;

    /// As a `solver`.
    fn method(&self, keys: toml::Table) -> Result<Arc<dyn Method>, String>;

    /// As a `source`.
    fn source(&self, keys: toml::Table) -> Result<Box<dyn Source>, String>;

    /// As one of the `metrics`.
    fn metric(&self) -> Result<Info, String>;
}

/// What stands in for a solver.
pub trait Method: Debug + Send + Sync + RefUnwindSafe {
    /// Stands for its code.
    fn fingerprint(&self) -> &str;

    /// Fits, and times itself.
    fn fit(&self, call: Call<'_>) -> Result<Found, Failure>;
}

/// What a [`Method`] is asked to do.
#[non_exhaustive]
pub struct Call<'a> {
    /// The views, `K` and the regularizers.
    pub problem: &'a Problem<'a>,
    /// Further rows, whose scores a method without weights must give.
    pub held_out: &'a [View],
    /// The start that the experiment asks for.
    pub start: Option<Iterate>,
    /// The trial's.
    pub seed: u64,
    /// Takes each iterate, with the method's seconds so far.
    pub report: &'a mut (dyn FnMut(Step, f64) -> Result<(), Failure> + Send),
}

/// An iterate.
pub enum Step {
    /// With its weights.
    Point(Iterate),
    /// Of a method that has none.
    Cost(f64),
}

/// A [`Method`]'s result.
pub struct Found {
    /// `G`.
    pub shared: Block,
    /// How it takes rows to scores.
    pub map: Map,
    /// Without the time that its reports took.
    pub seconds: f64,
}

/// For each view.
pub enum Map {
    /// The `Q_i`.
    Weights(Vec<Block>),
    /// The scores of the fitted rows, and of any held-out ones.
    Scores(Vec<Block>, Vec<Block>),
}

/// What a file defines, or why it cannot be run.
pub type Loader = fn(&Path) -> Result<Script, String>;

static LOADER: OnceLock<Loader> = OnceLock::new();

/// Lets this process's experiments name Python files.
pub fn set_loader(loader: Loader) {
    LOADER.get_or_init(|| loader);
}

impl Script {
    pub(crate) fn load(path: &Path) -> Result<Self, String> {
        let loader = LOADER.get().ok_or(
            "a Python file needs the `maxvar` command of the Python wheel, and this is the plain binary; \
             install the package as docs/guides/python.md says, and run `python -m maxvar`",
        )?;
        loader(path)
    }

    pub(crate) fn part(&self, name: &str) -> Option<&dyn Part> {
        self.parts.iter().find(|part| part.name() == name).map(Arc::as_ref)
    }

    /// The names that it defines.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter(|part| part.is_own()).map(|part| part.name())
    }
}
