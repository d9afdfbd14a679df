//! Panels in rows, above one legend.

use crate::canvas::{Canvas, UNITS};
use crate::frame::{Area, Frame};
use crate::legend::Legend;
use crate::{Error, Panel, Style, marks, names};

/// How large each panel is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// Two fill a page's width.
    Usual,
    /// Three fill it.
    Small,
    /// As high as it is wide, for two axes in the same units.
    Square,
}

/// Panels, two to a row, that share a legend.
#[derive(Debug, Clone)]
pub struct Figure {
    /// The plots.
    pub panels: Vec<Panel>,
    /// What each style stands for.
    pub legend: Vec<(String, Style)>,
    /// Grey lines below the legend.
    pub footnotes: Vec<String>,
    /// The size of a panel.
    pub size: Size,
}

/// A figure in canvas units, as SVG whose text is text.
pub(crate) struct Drawing {
    svg: String,
    /// In pixels of the SVG, or points of a PDF.
    pub width: i32,
    pub height: i32,
}

impl Figure {
    /// `panels` of the usual size, with nothing below them.
    pub fn of(panels: Vec<Panel>) -> Self {
        Self { panels, legend: Vec::new(), footnotes: Vec::new(), size: Size::Usual }
    }

    /// SVG for a web page, whose text is set in the reader's fonts.
    pub fn svg(&self) -> Result<String, Error> {
        Ok(self.draw()?.svg())
    }

    pub(crate) fn draw(&self) -> Result<Drawing, Error> {
        let across = self.panels.len().clamp(1, 2) as i32;
        let (panel_width, panel_height) = match self.size {
            Size::Usual if across == 1 => (2750, 1550),
            Size::Usual => (2200, 1550),
            Size::Small => (1600, 1280),
            Size::Square => (2500, 2300),
        };
        let width = across * panel_width;
        let below = self.panels.len().div_ceil(2) as i32 * panel_height;
        let legend = Legend::new(&self.legend, &self.footnotes, width);
        let height = below + legend.height();

        let svg = Canvas::draw(width, height, |canvas| {
            for (at, panel) in (0..).zip(&self.panels) {
                let area = Area {
                    left: at % across * panel_width,
                    top: at / across * panel_height,
                    width: panel_width,
                    height: panel_height,
                };
                let frame = Frame::draw(canvas, panel, area)?;
                marks::draw(canvas, &frame, panel)?;
                names::draw(canvas, &frame, panel)?;
            }
            legend.draw(canvas, below)
        })?;
        Ok(Drawing { svg, width: width / UNITS, height: height / UNITS })
    }
}

impl Drawing {
    /// Scaled from canvas units to pixels.
    pub(crate) fn svg(&self) -> String {
        let Self { svg, width, height } = self;
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {} {}">{svg}</svg>"#,
            width * UNITS,
            height * UNITS
        )
    }
}
