//! One plot, in the units of the data.

use crate::{Axis, Heat, Scale, Style};

/// A value, with the ends of its spread.
#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(missing_docs, reason = "the fields are as they are named")]
pub struct Spot {
    pub x: f64,
    pub y: f64,
    pub low: f64,
    pub high: f64,
}

impl Spot {
    /// A value without a spread.
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y, low: y, high: y }
    }
}

/// How a line's spots are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// Many spots: a line with a band, and a few markers.
    Curve,
    /// A few spots: markers with bars, and a line through them.
    Points,
    /// Markers with bars.
    Separate,
    /// Small, faint markers, for a cloud.
    Dots,
    /// A small marker on a line from 0.
    Stems,
    /// A line from edge to edge at the height of each spot.
    Level,
}

/// Spots that belong together.
#[derive(Debug, Clone)]
#[allow(missing_docs, reason = "the fields are as they are named")]
pub struct Line {
    pub style: Style,
    pub mark: Mark,
    pub spots: Vec<Spot>,
}

/// Lines on two axes. Later lines lie on top.
#[derive(Debug, Clone)]
#[allow(missing_docs, reason = "the fields are as they are named")]
pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Line>,
    /// Names beside spots. One that would cover an earlier one is left out.
    pub names: Vec<(Spot, String)>,
    /// Coloured tiles under the lines, with a colour bar.
    pub heat: Option<Heat>,
}

impl Panel {
    /// A panel without a title, whose axes show all of `lines`.
    pub fn fitted(x: Scale, y: Scale, lines: Vec<Line>) -> Self {
        let (mut across, mut heights) = (Vec::new(), Vec::new());
        for line in &lines {
            for spot in &line.spots {
                if line.mark != Mark::Level {
                    across.push(spot.x);
                }
                heights.extend([spot.low, spot.y, spot.high]);
            }
            if line.mark == Mark::Stems {
                heights.push(0.0);
            }
        }
        Self {
            title: String::new(),
            x: x.fit(&across),
            y: y.fit(&heights),
            lines,
            names: Vec::new(),
            heat: None,
        }
    }
}
