//! The top level of an experiment file.

use serde::Deserialize;
use toml::Spanned;

use super::document::{Fault, Node, read, take};
use super::{Claim, Figure, Name, Published, Table};

/// An experiment is one TOML file, in UTF-8 or UTF-16. It needs `trials`, `metrics`, `[data]`, a
/// `[methods.NAME]` table, and `components`, which is `K`, here or in each method. A mistake under
/// any profile stops the run before it starts, with its line and the nearest valid name.
///
/// Titles, captions and labels may hold maths, as in `'$\ell_{2,1}$'`. LaTeX and Markdown get it as
/// it is, and figures and the page show Greek letters, common symbols, subscripts and superscripts.
/// The first `$` has no space after it, and the second has no space before it and no digit after
/// it, so `$5 or $6` is text. `\$` is a dollar sign. Text from data files is never maths.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Schema {
    /// The heading of its tables.
    pub title: Option<String>,
    /// The text above them.
    #[serde(default)]
    pub caption: String,
    /// How a profile departs from the full experiment. Every table and figure shows it, and the
    /// summary shows its words before a colon.
    pub label: Option<String>,
    /// The lines below the tables.
    #[serde(default)]
    pub notes: Vec<String>,
    /// The trials of each cell. All cells together may have 1,000,000.
    pub trials: Count,
    /// A trial's data depend on this, its number and `[data]` alone, so methods share them. It is 0
    /// by default.
    #[serde(default)]
    pub seed: u32,
    /// `true` runs several trials at once, each on one thread, which suits data that are too small
    /// for threads to share. The results are the same, but the trials can disturb each other's
    /// times. A Slurm task ignores it.
    #[serde(default)]
    pub side_by_side: bool,
    /// `true` makes `paper` the profile when none is given, this is the only experiment named, and
    /// its input files are there.
    #[serde(default)]
    pub paper_by_default: bool,
    /// A Python file of methods, sources, metrics and regularizers, from the folder of the file
    /// that has this key.
    pub python: Option<Name>,
    /// An axis that gets the further value `mean`, which is the mean over its other values, trial
    /// by trial.
    pub mean_over: Option<Name>,
    /// What tables and figures call axes and metrics, as in `labels = { mu = '$\mu$' }`.
    #[serde(default)]
    pub labels: indexmap::IndexMap<Name, String>,
    /// What to measure.
    pub metrics: Spanned<Vec<Name>>,
    /// Each `[[tables]]`.
    #[serde(default)]
    pub tables: Vec<Table>,
    /// Each `[[figures]]`.
    #[serde(default)]
    pub figures: Vec<Figure>,
    /// Each `[[claims]]`.
    #[serde(default)]
    pub claims: Vec<Claim>,
    /// The values to compare with.
    pub published: Option<Published>,
}

/// The keys that are read anew at each grid point, and the axes that make the grid.
pub(super) struct Parts<'a> {
    pub axes: Option<Node<'a>>,
    /// That of the methods that have none of their own.
    pub components: Option<Node<'a>>,
    pub data: Node<'a>,
    pub methods: Node<'a>,
}

impl Schema {
    pub(super) fn read(mut root: Node<'_>) -> Result<(Self, Parts<'_>), Fault> {
        const APART: [&str; 6] = ["axes", "components", "data", "methods", "profiles", "extends"];
        let [axes, components, data, methods] =
            std::array::from_fn(|at| take(&mut root, APART[at]));
        let schema = read(&root, &APART)?;
        let missing = |key| Fault::at(&root, format!("the key `{key}` is missing; add it"));
        let parts = Parts {
            axes,
            components,
            data: data.ok_or_else(|| missing("data"))?,
            methods: methods.ok_or_else(|| missing("methods"))?,
        };
        Ok((schema, parts))
    }
}

/// A number of trials or components.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "usize")]
pub(super) struct Count(pub usize);

impl TryFrom<usize> for Count {
    type Error = String;

    fn try_from(count: usize) -> Result<Self, String> {
        if !(1..=1_000_000).contains(&count) {
            return Err(format!("this is {count}; it must be 1 to 1,000,000"));
        }
        Ok(Self(count))
    }
}
