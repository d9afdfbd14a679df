//! Lines on axes, drawn as SVG, PNG and PDF. It knows nothing of experiments or models.
//!
//! It serves maxvar's own crates, and can change in any release.
//!
//! ```
//! use maxvar_plot::{Figure, Line, Mark, Palette, Panel, Scale, Spot};
//!
//! let mut palette = Palette::default();
//! let spots = vec![Spot::at(1.0, 10.0), Spot::at(2.0, 0.1)];
//! let lines = vec![Line { style: palette.solid("cost"), mark: Mark::Points, spots }];
//! let panel = Panel::fitted(Scale::linear("iteration"), Scale::log("cost"), lines);
//! let figure = Figure { legend: palette.into_legend(), ..Figure::of(vec![panel]) };
//! assert!(figure.svg()?.contains("iteration"));
//! # Ok::<(), maxvar_plot::Error>(())
//! ```

mod axis;
mod canvas;
#[cfg(feature = "files")]
mod export;
mod figure;
mod frame;
mod heat;
mod legend;
mod marks;
mod names;
mod panel;
mod style;
mod text;

pub use axis::{Axis, Scale};
#[cfg(feature = "files")]
pub use export::Files;
pub use figure::{Figure, Print, Size};
pub use heat::{Heat, Tile};
pub use legend::Corner;
pub use panel::{Line, Mark, Panel, Spot};
pub use style::{Palette, Style};
pub use text::{LEVEL, LOWERED, RAISED, one_line, readable};

/// What the drawing libraries said.
pub type Error = Box<dyn std::error::Error + Send + Sync>;
