//! Panels in rows, above one legend.

use crate::canvas::{Canvas, EM, UNITS};
use crate::frame::{Area, Frame};
use crate::legend::Legend;
use crate::{Corner, Error, Panel, Style, marks, names};

/// How large each panel is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Size {
    /// Two fill a page's width.
    Usual,
    /// Three fill it.
    Small,
    /// As high as it is wide, for two axes in the same units.
    Square,
    /// Its share of a figure on paper.
    Print(Print),
}

/// The measures of a figure on paper.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Print {
    /// Of the whole figure, in inches.
    pub width: f64,
    /// Of a row of panels, in inches. By default it suits the width.
    pub height: Option<f64>,
    /// In points.
    pub font_size: f64,
}

/// The least width and height of a panel, in canvas units.
const SMALLEST: (i32, i32) = (700, 500);

/// Panels that share a legend.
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
    /// The most panels in a row.
    pub columns: usize,
    /// That of the first panel which holds the legend, if it is not below.
    pub corner: Option<Corner>,
}

impl Figure {
    /// `panels` of the usual size, with nothing below them.
    pub fn of(panels: Vec<Panel>) -> Self {
        Self {
            panels,
            legend: Vec::new(),
            footnotes: Vec::new(),
            size: Size::Usual,
            columns: 2,
            corner: None,
        }
    }

    /// SVG whose text is text.
    pub fn svg(&self) -> Result<String, Error> {
        let across = self.panels.len().clamp(1, self.columns.max(1));
        let (rows, across) = (self.panels.len().div_ceil(across) as i32, across as i32);
        let (panel_width, panel_height) = self.panel_size(across)?;
        let (width, below) = (across * panel_width, rows * panel_height);
        let legend = Legend::new(
            if self.corner.is_some() { &[] } else { &self.legend },
            &self.footnotes,
            width,
        );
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
                panel.heat.iter().try_for_each(|heat| heat.draw(canvas, &frame, panel))?;
                marks::draw(canvas, &frame, panel)?;
                names::draw(canvas, &frame, panel)?;
                if let Some(corner) = self.corner.filter(|_| at == 0) {
                    corner.draw(canvas, &frame, &self.legend)?;
                }
            }
            legend.draw(canvas, below)
        })?;
        let [wide, high] = [width, height].map(|units| match self.size {
            Size::Print(print) => {
                format!("{:.3}in", print.width * f64::from(units) / f64::from(width))
            }
            _ => (units / UNITS).to_string(),
        });
        Ok(format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" height="{high}" viewBox="0 0 {width} {height}">{svg}</svg>"#
        ))
    }

    /// In canvas units, with this many panels `across`.
    fn panel_size(&self, across: i32) -> Result<(i32, i32), Error> {
        let size = match self.size {
            Size::Usual if across == 1 => (2750, 1550),
            Size::Usual => (2200, 1550),
            Size::Small => (1600, 1280),
            Size::Square => (2500, 2300),
            Size::Print(Print { width, height, font_size }) => {
                let units = |inches: f64| (inches * 72.0 * EM / font_size).round() as i32;
                let width = units(width) / across;
                (width, height.map_or((width * 3 / 4).clamp(750, 1400), units))
            }
        };
        let bar = self.panels.iter().filter_map(|panel| Some(panel.heat.as_ref()?.margin())).max();
        if size.0 < SMALLEST.0 + bar.unwrap_or(0) || size.1 < SMALLEST.1 {
            return Err("its panels are too small for their text; raise `width` or `height`, or lower `columns` or `font_size`".into());
        }
        Ok(size)
    }
}
