//! What is known of the features or the entities, beside the views' numbers.
//!
//! A regularizer or a step on `G` asks for it by having a field of type [`Groups`], [`Values`] or
//! [`Graph`]. In a spec, that field's value is a *source*: a file, which the caller reads and
//! [binds](crate::regularizers::Spec::bind), or [`EXAMPLE`].

mod graph;
mod groups;
pub(crate) mod nearest;
mod transfer;
mod values;

pub use graph::{Edge, Graph};
pub use groups::Groups;
pub use values::Values;

/// The source of made-up information that suits any size. It serves checks.
pub const EXAMPLE: &str = "@example";

/// Which information a parameter asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named for its type")]
pub enum Kind {
    Groups,
    Values,
    Graph,
}

/// Information of any [`Kind`], about some items: a view's features, or the entities.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named for its type")]
pub enum Side {
    Groups(Groups),
    Values(Values),
    Graph(Graph),
}

impl Side {
    /// Groups of uneven sizes that interleave, values of several sizes, or a weighted chain.
    pub(crate) fn example(kind: Kind, items: usize) -> Self {
        match kind {
            Kind::Groups => Self::Groups(Groups::new((0..items).map(|at| at / 5 * 2 + at % 5 % 2))),
            Kind::Values => {
                Self::Values(Values((0..items).map(|at| [1.0, 0.5, 2.0][at % 3]).collect()))
            }
            Kind::Graph => {
                let link = |to: usize| Edge { from: to - 1, to, weight: [0.5, 1.0][to % 2] };
                Self::Graph(Graph::unchecked(items, (1..items).map(link).collect()))
            }
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Groups(_) => Kind::Groups,
            Self::Values(_) => Kind::Values,
            Self::Graph(_) => Kind::Graph,
        }
    }

    pub(crate) fn items(&self) -> usize {
        match self {
            Self::Groups(groups) => groups.labels().len(),
            Self::Values(values) => values.get().len(),
            Self::Graph(graph) => graph.nodes(),
        }
    }

    /// What it says of these items, which may repeat.
    pub(crate) fn pick(&self, items: &[usize]) -> Self {
        match self {
            Self::Groups(groups) => {
                Self::Groups(Groups::new(items.iter().map(|&at| groups.labels()[at])))
            }
            Self::Values(values) => {
                Self::Values(Values(items.iter().map(|&at| values.get()[at]).collect()))
            }
            Self::Graph(graph) => Self::Graph(graph.pick(items)),
        }
    }
}
