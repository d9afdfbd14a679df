//! A heat map's tiles and its colour bar.

use plotters::style::colors::colormaps::ViridisRGB;
use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, RGBColor, WHITE};

use crate::canvas::{Canvas, Drawn, TEXT, width};
use crate::frame::Frame;
use crate::{Axis, Panel};

/// From the frame to the bar, and the bar's width.
const GAP: f64 = 40.0;
const BAR: f64 = 55.0;

/// The bands of one colour that the bar is made of.
const BANDS: u32 = 64;

/// Values over two axes of categories.
#[derive(Debug, Clone)]
pub struct Heat {
    /// Those that have a value. The others stay white.
    pub tiles: Vec<Tile>,
    /// That of the colour bar.
    pub colours: Axis,
}

/// One value of a heat map.
#[derive(Debug, Clone)]
pub struct Tile {
    /// Its place among the categories of each axis.
    pub place: (usize, usize),
    /// What decides its colour.
    pub value: f64,
    /// It is shown if every tile has room for its own.
    pub text: String,
}

fn colour(place: f64) -> RGBColor {
    ViridisRGB::get_color(place.clamp(0.0, 1.0))
}

impl Heat {
    /// What the bar and its labels take, right of the frame.
    pub(crate) fn margin(&self) -> i32 {
        (GAP + BAR) as i32 + self.widest_tick() + 60
    }

    fn widest_tick(&self) -> i32 {
        self.colours.ticks.iter().map(|tick| width(&tick.label)).fold(0, i32::max)
    }

    pub(crate) fn draw(&self, canvas: &Canvas<'_>, frame: &Frame, panel: &Panel) -> Drawn {
        let at = |(x, y): (usize, usize), shift: f64| {
            frame.at((panel.x.place(x as f64 + shift), panel.y.place(y as f64 + shift)))
        };
        let (low, high) = (at((0, 0), -0.5), at((0, 0), 0.5));
        let fits = |tile: &Tile| f64::from(width(&tile.text) + 16) <= high.0 - low.0;
        let has_texts = f64::from(TEXT) <= low.1 - high.1 && self.tiles.iter().all(fits);
        for tile in &self.tiles {
            let place = self.colours.place(tile.value);
            canvas.patch(at(tile.place, -0.5), at(tile.place, 0.5), colour(place), 1.0)?;
            if has_texts {
                canvas.text(
                    &tile.text,
                    at(tile.place, 0.0),
                    HPos::Center,
                    if place < 0.55 { WHITE } else { BLACK },
                )?;
            }
        }
        self.draw_bar(canvas, frame)
    }

    fn draw_bar(&self, canvas: &Canvas<'_>, frame: &Frame) -> Drawn {
        let (left, height) = (frame.at((1.0, 0.0)).0 + GAP, |place| frame.at((1.0, place)).1);
        // Each band reaches the top, under the later ones, so that no seam shows.
        for band in 0..BANDS {
            let place = f64::from(band) / f64::from(BANDS);
            canvas.patch(
                (left, height(place)),
                (left + BAR, height(1.0)),
                colour(place + 0.5 / f64::from(BANDS)),
                1.0,
            )?;
        }
        for tick in self.colours.ticks_within(height(0.0) - height(1.0), f64::from(TEXT)) {
            let y = height(self.colours.place(tick.value));
            canvas.stroke(&[(left + BAR, y), (left + BAR + 12.0, y)], BLACK, 3)?;
            canvas.text(&tick.label, (left + BAR + 20.0, y), HPos::Left, BLACK)?;
        }
        canvas.upright_text(
            &self.colours.label,
            (left + BAR + f64::from(self.widest_tick()) + 75.0, height(0.5)),
        )
    }
}
