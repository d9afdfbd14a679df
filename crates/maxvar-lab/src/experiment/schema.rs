//! The top level of an experiment file.

use serde::Deserialize;
use toml::Spanned;

use super::document::{Fault, Node, read, take};
use super::{Claim, Figure, Name, Published, Table};

/// The keys that are the same at every grid point.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Schema {
    pub title: Option<String>,
    #[serde(default)]
    pub caption: String,
    pub label: Option<String>,
    #[serde(default)]
    pub notes: Vec<String>,
    pub trials: Count,
    #[serde(default)]
    pub seed: u32,
    #[serde(default)]
    pub side_by_side: bool,
    #[serde(default)]
    pub paper_by_default: bool,
    /// From the folder of the file that has this key.
    pub python: Option<Name>,
    /// An axis that gets the further value `mean`.
    pub mean_over: Option<Name>,
    #[serde(default)]
    pub labels: indexmap::IndexMap<Name, String>,
    pub metrics: Spanned<Vec<Name>>,
    #[serde(default)]
    pub tables: Vec<Table>,
    #[serde(default)]
    pub figures: Vec<Figure>,
    #[serde(default)]
    pub claims: Vec<Claim>,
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
