//! The tables and figures that an experiment file asks for.

use std::num::NonZeroUsize;

use indexmap::IndexMap;
use serde::Deserialize;

use super::name::names;
use super::{Name, Selection, Term};

/// A table of means. Dimensions are `method`, `metric`, `task` and the axes.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Table {
    /// The line above it.
    pub caption: String,
    /// The dimensions down the side. Any that varies and is not a column joins them.
    #[serde(deserialize_with = "names")]
    pub rows: Vec<Name>,
    /// The dimensions across the top.
    #[serde(deserialize_with = "names")]
    pub columns: Vec<Name>,
    /// The part of the results to show.
    pub only: Selection,
    /// Shows paired differences from the cell that has these values instead of its own.
    pub minus: Option<Selection>,
    /// Shows how far the means are from the published values, over all that `rows` and `columns` leave.
    pub distance: bool,
    /// Shows mean ranks over this axis, among all that the table has at each of its values.
    pub ranks_over: Option<Name>,
}

/// Panels that share a legend.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Figure {
    /// The stem of its files; the experiment's name by default.
    pub name: Option<Name>,
    /// The line below it.
    #[serde(default)]
    pub caption: String,
    /// Its panels, two to a row.
    pub panels: Vec<Panel>,
    /// Methods that share a colour, under their name in the legend.
    #[serde(default)]
    pub colours: IndexMap<String, Vec<Name>>,
    /// Methods that share a dash pattern, likewise. The first group's lines are solid.
    #[serde(default)]
    pub dashes: IndexMap<String, Vec<Name>>,
}

/// One plot, with a line for each method and each value of the axes that it leaves free.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Panel {
    /// The line above it.
    #[serde(default)]
    pub title: String,
    /// An axis, `method`, `task` or a metric. A series has its own.
    pub x: Option<Name>,
    /// One metric or several.
    #[serde(deserialize_with = "names")]
    pub y: Vec<Name>,
    /// The axis that a line follows when `x` is a metric.
    pub along: Option<Name>,
    /// Replaces the label of the horizontal axis.
    pub x_label: Option<String>,
    /// Replaces the label of the vertical axis.
    pub y_label: Option<String>,
    /// Which scales are logarithmic.
    #[serde(default)]
    pub log: Log,
    /// The lowest value to show.
    pub y_min: Option<f64>,
    /// The highest value to show.
    pub y_max: Option<f64>,
    /// The part of the results to show.
    #[serde(default)]
    pub only: Selection,
    /// Horizontal lines, such as `cost[eigen]`.
    #[serde(default)]
    pub levels: Vec<Term>,
    /// The legend's name for each of the levels.
    #[serde(default)]
    pub level_labels: Vec<String>,
    /// Horizontal lines over a part of the axis.
    #[serde(default)]
    pub spans: Vec<Span>,
    /// Added to each `x`, so that a log scale can show a start at 0.
    #[serde(default)]
    pub x_shift: u32,
    /// Draws each point as a stem from 0.
    #[serde(default)]
    pub stems: bool,
    /// Shows this trial alone, and not the mean.
    pub trial: Option<NonZeroUsize>,
    /// Draws the published values on top.
    #[serde(default)]
    pub published: bool,
}

/// The value of a metric, drawn over the stretch of `x` that it sums up.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Span {
    /// A metric that is one number.
    pub y: Name,
    /// Where the line begins.
    pub from: i64,
    /// Where it ends.
    pub to: i64,
}

/// Which scales of a panel are logarithmic.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Log {
    /// Neither.
    #[default]
    None,
    /// The horizontal one.
    X,
    /// The vertical one.
    Y,
    /// Both.
    Xy,
}
