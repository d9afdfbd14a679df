//! A panel's box, grid, ticks and titles.

use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, RGBColor};

use crate::canvas::{At, Canvas, TEXT, width, wrap};
use crate::style::GREY;
use crate::{Error, Heat, Panel};

const GRID: RGBColor = RGBColor(228, 228, 228);
const LINE: f64 = TEXT as f64;

/// The most lines of a label under a tick.
const TICK_LINES: usize = 6;

/// A part of the canvas.
#[derive(Clone, Copy)]
pub(crate) struct Area {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
}

/// The plotting area. It takes places from (0, 0) at the bottom left to (1, 1).
pub(crate) struct Frame {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Frame {
    pub(crate) fn at(&self, (x, y): At) -> At {
        (self.left + x * (self.right - self.left), self.bottom + y * (self.top - self.bottom))
    }

    pub(crate) fn all(&self, places: &[At]) -> Vec<At> {
        places.iter().map(|&place| self.at(place)).collect()
    }

    /// Draws all of `panel` but its lines, and returns where those go.
    pub(crate) fn draw(canvas: &Canvas<'_>, panel: &Panel, area: Area) -> Result<Self, Error> {
        let bar = panel.heat.as_ref().map_or(0, Heat::margin);
        let length = area.width - 450 - bar;
        let longest = panel.x.ticks.iter().map(|tick| width(&tick.label)).fold(0, i32::max);
        let x_ticks = panel.x.ticks_within(f64::from(length), f64::from(longest + 20));
        let room = length / x_ticks.len().max(1) as i32;
        let x_labels: Vec<_> = x_ticks.iter().map(|tick| wrap(&tick.label, room)).collect();
        let label_lines = x_labels.iter().map(Vec::len).max().unwrap_or(1).min(TICK_LINES);
        let widest = x_labels.iter().flatten().map(|line| width(line)).max().unwrap_or(0);
        // Names that would run into each other stand upright.
        let are_upright = panel.x.has_names && widest > if bar > 0 { room } else { 3 * room / 2 };
        let label_height = match are_upright {
            true => f64::from(longest.min(area.height / 3)),
            false => LINE * label_lines as f64,
        };
        let label_width = panel.y.ticks.iter().map(|tick| width(&tick.label)).fold(170, i32::max);
        let frame = Self {
            left: f64::from(area.left + label_width + 150),
            right: f64::from(area.left + area.width - 90 - bar),
            top: f64::from(area.top + if panel.title.is_empty() { 60 } else { 130 }),
            bottom: f64::from(area.top + area.height) - label_height - 150.0,
        };

        let grid = |ends: [At; 2]| {
            if bar > 0 { Ok(()) } else { canvas.stroke(&frame.all(&ends), GRID, 3) }
        };
        for (tick, lines) in x_ticks.iter().zip(&x_labels) {
            let place = panel.x.place(tick.value);
            grid([(place, 0.0), (place, 1.0)])?;
            let (x, y) = frame.at((place, 0.0));
            if are_upright {
                canvas.upright_text(
                    &tick.label,
                    (x, y + 25.0 + f64::from(width(&tick.label)) / 2.0),
                )?;
                continue;
            }
            for (line, text) in lines.iter().take(TICK_LINES).enumerate() {
                canvas.text(text, (x, y + 50.0 + LINE * line as f64), HPos::Center, BLACK)?;
            }
        }
        for tick in panel.y.ticks_within(frame.bottom - frame.top, LINE) {
            let place = panel.y.place(tick.value);
            grid([(0.0, place), (1.0, place)])?;
            let (x, y) = frame.at((0.0, place));
            canvas.text(&tick.label, (x - 20.0, y), HPos::Right, BLACK)?;
        }
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
        canvas.stroke(&frame.all(&corners), GREY, 3)?;

        let (x, y) = frame.at((0.5, 0.5));
        canvas.text(&panel.title, (x, frame.top - 55.0), HPos::Center, BLACK)?;
        canvas.text(
            &panel.x.label,
            (x, frame.bottom + label_height + 80.0),
            HPos::Center,
            BLACK,
        )?;
        canvas.upright_text(&panel.y.label, (f64::from(area.left + 70), y))?;
        if panel.lines.is_empty() && panel.heat.as_ref().is_none_or(|heat| heat.tiles.is_empty()) {
            canvas.text("nothing to show", (x, y), HPos::Center, GREY)?;
        }
        Ok(frame)
    }
}
