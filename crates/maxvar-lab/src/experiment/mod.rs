//! Experiment files, read and checked before anything runs. `docs/experiments.md` has the format.

mod check;
mod claim;
mod document;
mod grid;
mod keys;
mod layout;
mod method;
mod name;
mod published;
mod rename;
mod schema;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use claim::{Chain, Claim, Mean, Relation, Term};
pub use grid::{Axis, Point};
pub use layout::{Figure, Log, Panel, Table};
pub use name::{Name, Selection};
pub use published::{Printed, Published, Set};

use self::document::{Document, Fault};
use self::grid::Grid;
use self::method::Methods;
use self::schema::Schema;
use crate::cell::Cell;
use crate::common::error::{Error, Result};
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
    /// The file's stem, which names its outputs.
    pub name: String,
    /// The profile that it was read under.
    pub profile: Profile,
    /// Its heading.
    pub title: String,
    /// What it is about.
    pub caption: String,
    /// How this profile departs from the full experiment.
    pub label: Option<String>,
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
    /// The file and its content, which a worker process is handed.
    pub(crate) file: PathBuf,
    pub(crate) text: String,
    /// What relative paths in the file start from.
    pub(crate) folder: PathBuf,
    pub(crate) seed: u32,
    /// Whether several trials run at once, on one thread each.
    pub(crate) side_by_side: bool,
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
    /// Reads the file at `path`.
    pub fn read(path: &Path, profile: Profile) -> Result<Self> {
        Self::parse(path, &std::fs::read(path).map_err(Error::io("read", path))?, profile)
    }

    /// Reads `bytes` as the content of `path`. A mistake under any profile is an error.
    pub fn parse(path: &Path, bytes: &[u8], profile: Profile) -> Result<Self> {
        let text = maxvar_io::unicode_text(bytes);
        Self::from_text(path, &text, profile).map_err(|fault| Error::Invalid {
            file: path.to_owned(),
            line: text.as_bytes()[..fault.at.min(text.len())].split(|&byte| byte == b'\n').count(),
            message: fault.message,
        })
    }

    fn from_text(path: &Path, text: &str, profile: Profile) -> std::result::Result<Self, Fault> {
        let document = Document::parse(text)?;
        let expand = |profile| Self::expand(path, &document, profile);
        let all = Profile::ALL
            .iter()
            .rev()
            .copied()
            .map(expand)
            .collect::<std::result::Result<Vec<_>, _>>()?;
        all.iter().try_for_each(|experiment| check::references(experiment, &all))?;

        let (mut experiment, paper) = (expand(profile)?, &all[0]);
        let has = |of: &Self, slot: &Slot| {
            let same =
                |own: &Slot| own.point == slot.point && own.cell.identity == slot.cell.identity;
            of.slots.iter().any(same)
        };
        for slot in &mut experiment.slots {
            slot.as_published = has(paper, slot);
        }
        let left_out = paper.slots.iter().filter(|slot| !has(&experiment, slot));
        experiment.left_out = left_out.map(|slot| slot.point.clone()).collect();
        let source =
            |of: &Self| of.slots.first().map(|slot| slot.cell.data.settings[0]["source"].clone());
        if source(&experiment) != source(paper) {
            experiment.published = None;
        }
        Ok(Self { text: text.into(), ..experiment })
    }

    fn expand(
        path: &Path,
        document: &Document<'_>,
        profile: Profile,
    ) -> std::result::Result<Self, Fault> {
        let mut root = document.under(profile);
        rename::apply(&mut root)?;
        let (schema, parts) = Schema::read(root)?;
        let grid = Grid::read(parts.axes.as_ref())?;
        let folder = path.parent().map(Path::to_owned).unwrap_or_default();
        let load = |file: &Name| {
            crate::common::python::load(&folder.join(file.as_str()))
                .map_err(|reason| file.fault(reason))
        };
        let foreign = schema.python.as_ref().map(load).transpose()?.unwrap_or_default();
        let (methods, slots) =
            Methods::new(&parts, &grid, schema.seed, &foreign)?.expand(schema.trials.0)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut axes = grid.axes();
        let mean_over =
            schema.mean_over.as_ref().map(|axis| grid::add_mean(&mut axes, axis)).transpose()?;
        Ok(Self {
            title: schema.title.unwrap_or_else(|| name.clone()),
            name,
            profile,
            caption: schema.caption,
            label: schema.label,
            notes: schema.notes,
            trials: schema.trials.0,
            axes,
            mean_over,
            methods,
            metrics: check::metrics(&schema.metrics, &slots)?,
            tables: schema.tables,
            figures: schema.figures,
            claims: schema.claims,
            published: schema.published,
            left_out: Vec::new(),
            file: path.to_owned(),
            text: String::new(),
            folder,
            seed: schema.seed,
            side_by_side: schema.side_by_side,
            slots,
        })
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
