//! The lists in one `[[axes]]` table are zipped, and the tables are crossed. The first list of a
//! table names its points.
//!
//! `"{name}"` puts an axis's value into `[data]`, `components` or a method, alone or inside a
//! string such as `"l21:mu={mu}"`. Cells that come out equal are computed once.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use toml::Spanned;
use toml::de::DeValue;

use super::Name;
use super::document::{Fault, Node, for_strings, read, table};
use crate::common::texts::Texts;
use crate::sources::files::TRIAL;

/// A place in the results: a value for `method` and for each axis.
pub type Point = BTreeMap<String, String>;

/// The columns that result files have of their own.
const RESERVED: &str = "method metric task mean sd trials trial status published verdict value series message cell \
                        inputs behaviour elapsed commit hardware threads format_version baseline difference low high \
                        data_behaviour metric_behaviour";

const MAX_POINTS: usize = 10_000;

/// A swept axis.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Axis {
    /// Its name.
    pub name: String,
    /// Its values, as the results show them.
    pub values: Vec<String>,
    /// Axes that are zipped together have the same group.
    pub group: usize,
}

impl Axis {
    /// The value that stands for the mean over all the others.
    pub const MEAN: &'static str = "mean";
}

/// Gives [`Axis::MEAN`] to the one of `axes` with this `name`, and to those zipped with it. Returns their group.
pub(super) fn add_mean(axes: &mut [Axis], name: &Name) -> Result<usize, Fault> {
    name.among("axis", axes.iter().map(|axis| axis.name.as_str()))?;
    let group = axes.iter().find(|axis| axis.name == name.as_str()).map_or(0, |axis| axis.group);
    for axis in axes.iter_mut().filter(|axis| axis.group == group) {
        if axis.values.iter().any(|value| value == Axis::MEAN) {
            return Err(
                name.fault(format!("`{}` already has the value `mean`; rename that", axis.name))
            );
        }
        axis.values.push(Axis::MEAN.into());
    }
    Ok(group)
}

struct Column<'a> {
    name: Name,
    axis: Axis,
    nodes: Vec<Node<'a>>,
}

/// A grid point: for each group, the index of its values.
pub(super) type Position = Vec<usize>;

#[derive(Default)]
pub(super) struct Grid<'a> {
    columns: Vec<Column<'a>>,
    lengths: Vec<usize>,
}

impl<'a> Grid<'a> {
    pub(super) fn read(node: Option<&Node<'a>>) -> Result<Self, Fault> {
        let mut grid = Self::default();
        let Some(node) = node else { return Ok(grid) };
        let advice = "write `[[axes]]`, with double brackets: the lists in one such table are zipped, and the tables are crossed";
        for group in node.get_ref().as_array().ok_or_else(|| Fault::at(node, advice))? {
            grid.add_group(group)?;
            if grid.lengths.iter().product::<usize>() > MAX_POINTS {
                return Err(Fault::at(
                    group,
                    "the grid has over 10,000 points; split the experiment",
                ));
            }
        }
        Ok(grid)
    }

    fn add_group(&mut self, node: &Node<'a>) -> Result<(), Fault> {
        let (group, first) = (self.lengths.len(), self.columns.len());
        for (key, list) in table(node, "axes")? {
            let name = Name(Spanned::new(key.span(), key.get_ref().to_string()));
            name.require_plain()?;
            if RESERVED.split_whitespace().any(|word| word == name.as_str())
                || self.column(name.as_str()).is_some()
            {
                return Err(name.fault(format!(
                    "the results already have a column `{key}`; rename this axis"
                )));
            }
            let nodes = list.get_ref().as_array().map_or(Vec::new(), |items| items.to_vec());
            let values = read::<Texts>(list, &[])?.0;
            if nodes.is_empty() || nodes.iter().any(|node| node.get_ref().is_array()) {
                return Err(name.fault(format!(
                    "the axis `{key}` must be a list of numbers or strings, such as [1, 2]"
                )));
            }
            match self.columns.get(first) {
                Some(leader) if leader.nodes.len() != nodes.len() => {
                    let counts = format!(
                        "`{key}` has {} values and `{}` has {}",
                        nodes.len(),
                        leader.axis.name,
                        leader.nodes.len()
                    );
                    return Err(name.fault(format!(
                        "{counts}; zipped axes need as many, and crossed ones an [[axes]] each"
                    )));
                }
                None if values.iter().collect::<BTreeSet<_>>().len() < values.len() => {
                    return Err(name.fault(format!(
                        "`{key}` repeats a value; the first axis of a table names its points"
                    )));
                }
                _ => self.columns.push(Column {
                    axis: Axis { name: name.as_str().into(), values, group },
                    name,
                    nodes,
                }),
            }
        }
        let leader = self
            .columns
            .get(first)
            .ok_or_else(|| Fault::at(node, "this [[axes]] table is empty; remove it"))?;
        self.lengths.push(leader.nodes.len());
        Ok(())
    }

    fn column(&self, name: &str) -> Option<&Column<'a>> {
        self.columns.iter().find(|column| column.axis.name == name)
    }

    fn require(&self, name: &Name) -> Result<&Column<'a>, Fault> {
        name.among("axis", self.columns.iter().map(|column| column.name.as_str()))?;
        self.column(name.as_str()).ok_or_else(|| name.fault("unknown axis"))
    }

    pub(super) fn axes(&self) -> Vec<Axis> {
        self.columns.iter().map(|column| column.axis.clone()).collect()
    }

    /// Every grid point, with the last group changing fastest.
    pub(super) fn positions(&self) -> Vec<Position> {
        self.lengths.iter().fold(vec![Vec::new()], |shorter, &length| {
            shorter
                .iter()
                .flat_map(|start| (0..length).map(move |at| [start.as_slice(), &[at]].concat()))
                .collect()
        })
    }

    pub(super) fn point(&self, position: &Position) -> Point {
        let pair = |Column { axis, .. }: &Column<'_>| {
            (axis.name.clone(), axis.values[position[axis.group]].clone())
        };
        self.columns.iter().map(pair).collect()
    }

    /// The point one value earlier on `axis`, if there is one.
    pub(super) fn before(
        &self,
        position: &Position,
        axis: &Name,
    ) -> Result<Option<Position>, Fault> {
        let (group, mut earlier) = (self.require(axis)?.axis.group, position.clone());
        Ok(position[group].checked_sub(1).map(|index| {
            earlier[group] = index;
            earlier
        }))
    }

    /// `node` with each `{axis}` replaced by its value, whose group is noted in `used`. A string
    /// that is nothing but one `{axis}` takes the value's type.
    pub(super) fn fill(
        &self,
        node: &Node<'a>,
        position: &Position,
        used: &mut BTreeSet<String>,
    ) -> Result<Node<'a>, Fault> {
        let mut filled = node.clone();
        for_strings(&mut filled, &mut |node, text| {
            let mut result = text.to_string();
            for (key, _) in text.split('{').skip(1).filter_map(|rest| rest.split_once('}')) {
                if format!("{{{key}}}") == TRIAL {
                    continue;
                }
                let column = self.require(&Name(Spanned::new(node.span(), key.to_owned())))?;
                let index = position[column.axis.group];
                used.insert(key.to_owned());
                if text.len() == key.len() + 2 {
                    *node = column.nodes[index].clone();
                    return Ok(());
                }
                result = result.replace(&format!("{{{key}}}"), &column.axis.values[index]);
            }
            *node.get_mut() = DeValue::String(Cow::Owned(result));
            Ok(())
        })?;
        Ok(filled)
    }

    /// Passes when every axis changes something, or names the points of those zipped with it.
    pub(super) fn require_used(&self, used: &BTreeSet<String>) -> Result<(), Fault> {
        for (at, Column { name, axis, .. }) in self.columns.iter().enumerate() {
            let leads = at == 0 || self.columns[at - 1].axis.group != axis.group;
            let followed =
                self.columns.get(at + 1).is_some_and(|next| next.axis.group == axis.group);
            if !(used.contains(&axis.name) || leads && followed) {
                let example = format!("{0} = \"{{{0}}}\"", axis.name);
                return Err(name.fault(format!("nothing uses the axis `{}`; refer to it in [data] or a method, as in {example}. To change its values, set axes.{}", axis.name, axis.name)));
            }
        }
        Ok(())
    }
}
