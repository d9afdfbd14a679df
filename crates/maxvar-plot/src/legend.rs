//! The legend and the footnotes. They are below all panels, and hide no data, unless a corner is asked for.

use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, WHITE};

use crate::canvas::{At, Canvas, Drawn, width, wrap};
use crate::frame::Frame;
use crate::style::{GREY, Style};

const MARGIN: i32 = 320;
const SAMPLE: i32 = 150;
const LINE: i32 = 80;

/// A corner of a panel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields are as they are named")]
pub struct Corner {
    pub is_top: bool,
    pub is_left: bool,
}

impl Corner {
    /// Draws the legend's `entries` there.
    pub(crate) fn draw(
        self,
        canvas: &Canvas<'_>,
        frame: &Frame,
        entries: &[(String, Style)],
    ) -> Drawn {
        let wide =
            f64::from(entries.iter().map(|(name, _)| width(name)).fold(0, i32::max) + SAMPLE + 65);
        let high = f64::from(LINE * entries.len() as i32);
        let (x, y) = frame.at((f64::from(!self.is_left), f64::from(self.is_top)));
        let left = if self.is_left { x + 15.0 } else { x - 15.0 - wide };
        let top = if self.is_top { y + 15.0 } else { y - 15.0 - high };
        canvas.patch((left, top), (left + wide, top + high), WHITE, 0.85)?;
        let at = |row: i32| (left + 20.0, top + f64::from(LINE * row + LINE / 2));
        (0..).zip(entries).try_for_each(|(row, entry)| draw_entry(canvas, entry, at(row)))
    }
}

fn draw_entry(canvas: &Canvas<'_>, (name, style): &(String, Style), (x, y): At) -> Drawn {
    let sample = f64::from(SAMPLE);
    canvas.line(&[(x, y), (x + sample, y)], *style)?;
    canvas.marker((x + sample / 2.0, y), *style)?;
    canvas.text(name, (x + sample + 25.0, y), HPos::Left, BLACK)
}

pub(crate) struct Legend<'a> {
    margin: i32,
    entries: &'a [(String, Style)],
    footnotes: Vec<String>,
    columns: i32,
    column_width: i32,
}

impl<'a> Legend<'a> {
    pub(crate) fn new(
        entries: &'a [(String, Style)],
        footnotes: &[String],
        figure_width: i32,
    ) -> Self {
        // A narrow figure has no room for an indent.
        let margin = if figure_width < 8 * MARGIN { 60 } else { MARGIN };
        let room = figure_width - margin - 40;
        let column_width =
            entries.iter().map(|(name, _)| width(name)).max().unwrap_or(0) + SAMPLE + 80;
        let footnotes = footnotes.iter().flat_map(|note| wrap(note, room)).collect();
        Self { margin, entries, footnotes, columns: (room / column_width).max(1), column_width }
    }

    fn rows(&self) -> i32 {
        self.entries.len().div_ceil(self.columns as usize) as i32
    }

    pub(crate) fn height(&self) -> i32 {
        match self.rows() + self.footnotes.len() as i32 {
            0 => 0,
            lines => lines * LINE + 60,
        }
    }

    pub(crate) fn draw(&self, canvas: &Canvas<'_>, top: i32) -> Drawn {
        let at = |x: i32, row: i32| (f64::from(self.margin + x), f64::from(top + 50 + row * LINE));
        for (index, entry) in (0..).zip(self.entries) {
            draw_entry(
                canvas,
                entry,
                at(index / self.rows() * self.column_width, index % self.rows()),
            )?;
        }
        (self.rows()..)
            .zip(&self.footnotes)
            .try_for_each(|(row, note)| canvas.text(note, at(0, row), HPos::Left, GREY))
    }
}
