//! The legend and the footnotes, below all panels so that they hide no data.

use plotters::style::BLACK;
use plotters::style::text_anchor::HPos;

use crate::canvas::{Canvas, Drawn, width, wrap};
use crate::style::{GREY, Style};

const MARGIN: i32 = 320;
const SAMPLE: i32 = 150;
const LINE: i32 = 80;

pub(crate) struct Legend<'a> {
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
        let room = figure_width - MARGIN - 40;
        let column_width =
            entries.iter().map(|(name, _)| width(name)).max().unwrap_or(0) + SAMPLE + 80;
        let footnotes = footnotes.iter().flat_map(|note| wrap(note, room)).collect();
        Self { entries, footnotes, columns: (room / column_width).max(1), column_width }
    }

    fn rows(&self) -> i32 {
        self.entries.len().div_ceil(self.columns as usize) as i32
    }

    pub(crate) fn height(&self) -> i32 {
        (self.rows() + self.footnotes.len() as i32) * LINE + 60
    }

    pub(crate) fn draw(&self, canvas: &Canvas<'_>, top: i32) -> Drawn {
        let at = |x: i32, row: i32| (f64::from(MARGIN + x), f64::from(top + 50 + row * LINE));
        for (index, (name, style)) in (0..).zip(self.entries) {
            let (x, row) = (index / self.rows() * self.column_width, index % self.rows());
            canvas.line(&[at(x, row), at(x + SAMPLE, row)], *style)?;
            canvas.marker(at(x + SAMPLE / 2, row), *style)?;
            canvas.text(name, at(x + SAMPLE + 25, row), HPos::Left, BLACK)?;
        }
        (self.rows()..)
            .zip(&self.footnotes)
            .try_for_each(|(row, note)| canvas.text(note, at(0, row), HPos::Left, GREY))
    }
}
