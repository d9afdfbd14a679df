//! How side information reaches a field through serde.
//!
//! Each type asks its deserializer for a newtype with a name of its own, which tells a spec what
//! kind of information the field wants. The information then travels as a list of numbers.

use serde::de::{Deserialize, Deserializer, Visitor};

use super::{Edge, Graph, Groups, Kind, Side, Values};

impl Kind {
    const fn marker(self) -> &'static str {
        match self {
            Self::Groups => "maxvar::Groups",
            Self::Values => "maxvar::Values",
            Self::Graph => "maxvar::Graph",
        }
    }

    /// The kind that asks for a newtype of this name.
    pub(crate) fn marked(name: &str) -> Option<Self> {
        [Self::Groups, Self::Values, Self::Graph].into_iter().find(|kind| kind.marker() == name)
    }
}

impl Side {
    /// What the types below read.
    pub(crate) fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Groups(groups) => groups.labels().iter().map(|&label| label as f64).collect(),
            Self::Values(values) => values.get().into(),
            Self::Graph(graph) => {
                let flat = |edge: &Edge| [edge.from as f64, edge.to as f64, edge.weight];
                graph.edges().iter().flat_map(flat).chain([graph.nodes() as f64]).collect()
            }
        }
    }
}

struct Numbers;

impl<'de> Visitor<'de> for Numbers {
    type Value = Vec<f64>;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("a source of side information in a spec")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, from: D) -> Result<Vec<f64>, D::Error> {
        Vec::deserialize(from)
    }
}

impl<'de> Deserialize<'de> for Groups {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let numbers = from.deserialize_newtype_struct(Kind::Groups.marker(), Numbers)?;
        Ok(Self::numbered(numbers.into_iter().map(|label| label as usize).collect()))
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_newtype_struct(Kind::Values.marker(), Numbers).map(Self)
    }
}

impl<'de> Deserialize<'de> for Graph {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let numbers = from.deserialize_newtype_struct(Kind::Graph.marker(), Numbers)?;
        let (edges, nodes) = numbers.as_chunks::<3>();
        let edge =
            |&[from, to, weight]: &[f64; 3]| Edge { from: from as usize, to: to as usize, weight };
        let nodes = nodes.first().map_or(0, |&nodes| nodes as usize);
        Self::new(nodes, edges.iter().map(edge).collect()).map_err(serde::de::Error::custom)
    }
}
