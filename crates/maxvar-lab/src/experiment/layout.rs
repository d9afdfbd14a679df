//! The tables and figures that an experiment file asks for.

use std::num::NonZeroUsize;

use indexmap::IndexMap;
use serde::Deserialize;

use super::name::names;
use super::{Name, Selection, Term};

/// A table of means. Its dimensions are `method`, `metric`, the axes, and `task` for word
/// similarity. A method shows once on an axis that it does not use.
///
/// An interval is Student's t over the trials, or over the held-out rows for one trial of `top1`
/// and its kin. Trials that are splits of the same rows are not independent, so the variance of
/// their mean is a trial's times `1 / trials + held-out rows / fitted rows` (Nadeau and Bengio's
/// correction). That covers 95% when the methods differ row by row, and more otherwise. If `report`
/// cannot read the files, it takes half of the rows to be held out.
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
    /// The part of the results to show, as in `{ metric = "cost" }`.
    pub only: Selection,
    /// Shows paired differences from a baseline such as `{ method = "exact" }`, with 95% intervals.
    pub minus: Option<Selection>,
    /// `true` shows how far the means are from the published values, over all that `rows` and
    /// `columns` leave: the exponential of the root mean square of their log ratios.
    pub distance: bool,
    /// Shows mean ranks over this axis, where 1 is the highest mean, or the least time or memory.
    pub ranks_over: Option<Name>,
    /// `{ min = "cost", max = ["f1", "nmi"] }` sets the best entry in bold, with any that ties in
    /// the digits shown. Entries compete if they agree on the axes that all methods use, so a tuned
    /// method's best weight meets a baseline that has none.
    pub best: Best,
    /// The digits after the point, in place of four significant ones.
    pub digits: Option<Digits>,
    /// What follows each mean: `sd` by default, `se`, `interval` for half of the 95% interval, or
    /// `none`.
    pub spread: Spread,
    /// Its label in LaTeX. The table then gets a file of its own: `tab:cost` gives
    /// `NAME.tab-cost.tex`.
    pub label: Option<Name>,
    /// Whether its LaTeX has the rules of booktabs.
    pub booktabs: bool,
    /// Whether it spans both columns of a paper.
    pub wide: bool,
}

/// Metrics by what is best in them.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    expecting = "a table such as { min = \"cost\", max = [\"f1\", \"nmi\"] }"
)]
#[non_exhaustive]
pub struct Best {
    /// The least.
    #[serde(deserialize_with = "names")]
    pub min: Vec<Name>,
    /// The most.
    #[serde(deserialize_with = "names")]
    pub max: Vec<Name>,
}

/// A number of digits.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "usize")]
pub struct Digits(pub usize);

impl TryFrom<usize> for Digits {
    type Error = &'static str;

    fn try_from(digits: usize) -> Result<Self, Self::Error> {
        if digits <= 15 { Ok(Self(digits)) } else { Err("`digits` must be 0 to 15") }
    }
}

/// How the trials scatter.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Spread {
    /// Their standard deviation.
    #[default]
    Sd,
    /// The standard error of their mean.
    Se,
    /// Half of its 95% interval.
    Interval,
    /// Nothing is shown.
    None,
}

/// Panels that share a legend. A line or a point is the mean over the trials, and its band or bar
/// runs from their 10th to their 90th percentile.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Figure {
    /// The stem of its files; the experiment's name by default.
    pub name: Option<Name>,
    /// The line below it.
    #[serde(default)]
    pub caption: String,
    /// Its panels.
    pub panels: Vec<Panel>,
    /// Methods that share a colour under one name in the legend, as in `colours."T = 1" = ["warm",
    /// "random"]`.
    #[serde(default)]
    pub colours: IndexMap<String, Vec<Name>>,
    /// Methods that share a dash pattern, likewise. The first group's lines are solid.
    #[serde(default)]
    pub dashes: IndexMap<String, Vec<Name>>,
    /// Its width in inches.
    pub width: Option<f64>,
    /// The height of each row of panels, in inches.
    pub height: Option<f64>,
    /// The size of its text in points; 8 by default.
    pub font_size: Option<f64>,
    /// The panels in a row: 2 by default, and 1 under a `width` of 5.
    pub columns: Option<NonZeroUsize>,
    /// `false` for no grey text under it, or your own. Stale results are marked all the same.
    pub note: Option<Note>,
    /// `below` by default, `none`, or a corner of the first panel: `top-left`, `top-right`,
    /// `bottom-left` or `bottom-right`.
    #[serde(default)]
    pub legend: Legend,
}

/// A figure's note.
#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "expected false, or the text of the note")]
pub enum Note {
    /// Whether it has the usual one.
    Usual(bool),
    /// This in its place.
    Own(String),
}

/// The place of a legend. Corners are those of the first panel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs, reason = "the variants are as they are named")]
pub enum Legend {
    #[default]
    Below,
    None,
    TopLeft,
    TopRight,
    BottomLeft,
    BottomRight,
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
    /// One metric or several. The later ones are dashed.
    #[serde(deserialize_with = "names")]
    pub y: Vec<Name>,
    /// Makes it a heat map of this metric over the dimensions `x` and `y`. Any other dimension that
    /// varies gives further maps on the same scale.
    pub colour: Option<Name>,
    /// The axis that a line follows when `x` is a metric.
    pub along: Option<Name>,
    /// Replaces the label of the horizontal axis.
    pub x_label: Option<String>,
    /// Replaces the label of the vertical axis.
    pub y_label: Option<String>,
    /// The scales that are logarithmic: `x`, `y`, `xy` or `colour`.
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
    /// Lines over a part of the axis, at each method's value of a metric, as in `[{ y =
    /// "clean_norm", from = 1, to = 60 }]`.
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
    /// The colours of a heat map.
    Colour,
}
