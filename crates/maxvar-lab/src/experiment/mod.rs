//! Experiment files, read and checked before anything runs. `docs/reference/experiments.md` has the format.

mod check;
mod claim;
mod document;
mod grid;
mod keys;
mod layers;
mod layout;
mod method;
mod name;
mod published;
mod reading;
mod rename;
mod schema;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use claim::{Chain, Claim, Mean, Relation, Term};
pub use grid::{Axis, Point};
pub(crate) use layers::Layers;
pub use layers::{Change, set_shelf};
pub use layout::{Best, Figure, Legend, Log, Note, Panel, Spread, Table};
pub use name::{Name, Selection};
pub use published::{Printed, Published, Set};

use crate::cell::Cell;
use crate::metrics::{Form, Info};

/// How large an experiment runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Profile {
    /// Seconds: just enough to exercise everything.
    Smoke,
    /// Minutes: the small experiments in full, the large ones reduced.
    Quick,
    /// The paper's sizes and trials.
    Paper,
}

impl Profile {
    /// All profiles, from small to large.
    pub const ALL: &[Self] = &[Self::Smoke, Self::Quick, Self::Paper];

    /// The name in files and folders.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Smoke => "smoke",
            Self::Quick => "quick",
            Self::Paper => "paper",
        }
    }
}

/// An experiment file under one profile.
#[derive(Debug)]
#[non_exhaustive]
pub struct Experiment {
    /// The file's stem with any changes, which names its outputs.
    pub name: String,
    /// The profile that it was read under.
    pub profile: Profile,
    /// Its heading.
    pub title: String,
    /// What it is about.
    pub caption: String,
    /// How this profile departs from the full experiment.
    pub label: Option<String>,
    /// How it departs from the experiment that it extends or changes, in a sentence.
    pub changed: Option<String>,
    /// The keys that decide its numbers, such as `data.noise`, and their values as TOML.
    pub settings: Vec<(String, String)>,
    /// Remarks to print under the tables.
    pub notes: Vec<String>,
    /// Trials per cell, unless its method asks for fewer.
    pub trials: usize,
    /// The swept axes.
    pub axes: Vec<Axis>,
    /// The group of those axes that end with the value [`Axis::MEAN`], if any do.
    pub mean_over: Option<usize>,
    /// The methods, in the file's order.
    pub methods: Vec<Method>,
    /// The metrics, in the file's order.
    pub metrics: Vec<Info>,
    /// The tables to write.
    #[doc(hidden)]
    pub tables: Vec<Table>,
    /// The figures to draw.
    #[doc(hidden)]
    pub figures: Vec<Figure>,
    /// The claims to test.
    #[doc(hidden)]
    pub claims: Vec<Claim>,
    /// The paper's numbers, unless this profile swaps the data source.
    #[doc(hidden)]
    pub published: Option<Published>,
    /// The cells of the `paper` profile that this one lacks, or runs otherwise.
    #[doc(hidden)]
    pub left_out: Vec<Point>,
    /// What tables and figures call some axes and metrics.
    pub(crate) labels: indexmap::IndexMap<Name, String>,
    /// What it was read from, which a worker process is handed.
    pub(crate) layers: Layers,
    /// What relative paths in the file start from.
    pub(crate) folder: PathBuf,
    pub(crate) seed: u32,
    /// Whether several trials run at once, on one thread each.
    pub(crate) side_by_side: bool,
    /// Whether its `paper` profile is the default where its files are at hand.
    pub(crate) paper_by_default: bool,
    pub(crate) slots: Vec<Slot>,
}

/// A way to fit the data.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Method {
    /// Its name in the file and in the results.
    pub name: String,
    /// Its name in tables and figures.
    pub label: String,
    /// The axes along which its cells only repeat.
    pub unused: Vec<String>,
    /// The metrics whose values round-off decides, so that another machine gets others.
    pub arbitrary: Vec<String>,
    /// The axis values that it is confined to.
    only: Selection,
    /// Those at which it runs fewer trials.
    trials_at: Selection,
}

/// A method at a grid point. Slots that compute the same thing have cells of one identity.
#[derive(Debug)]
pub(crate) struct Slot {
    pub point: Point,
    pub trials: usize,
    pub cell: Arc<Cell>,
    /// Whether the `paper` profile has this very cell here.
    pub as_published: bool,
}

impl Experiment {
    /// The file that it was read from, and the changes that were then made.
    pub fn origin(&self) -> (&Path, &[Change]) {
        (self.layers.file(), &self.layers.changes)
    }

    /// What the file calls this axis or metric, if it has a label for it.
    pub fn label_of(&self, name: &str) -> Option<&str> {
        self.labels.iter().find(|(own, _)| own.as_str() == name).map(|(_, label)| label.as_str())
    }

    /// `point` without the axes that its method does not use.
    pub fn reduced(&self, point: &Point) -> Point {
        let method = self.methods.iter().find(|method| Some(&method.name) == point.get("method"));
        let mut point = point.clone();
        point.retain(|axis, _| method.is_none_or(|method| !method.unused.contains(axis)));
        point
    }

    /// That of this `trial`, counted from 1.
    pub fn seed_of(&self, trial: usize) -> u64 {
        (u64::from(self.seed) << 32) + trial as u64
    }

    /// The stem of a figure's files.
    #[doc(hidden)]
    pub fn stem<'a>(&'a self, figure: &'a Figure) -> &'a str {
        figure.name.as_ref().map_or(&self.name, Name::as_str)
    }

    /// `method`, the axes, `task` if a metric has tasks, and `metric`.
    pub fn dimensions(&self) -> Vec<&str> {
        let task = self.metrics.iter().any(|metric| metric.form == Form::ByTask).then_some("task");
        let axes = self.axes.iter().map(|axis| axis.name.as_str());
        ["method"].into_iter().chain(axes).chain(task).chain(["metric"]).collect()
    }

    /// The metric called `name`, if this experiment takes it.
    pub fn metric(&self, name: &str) -> Option<&Info> {
        self.metrics.iter().find(|metric| metric.name == name)
    }
}
