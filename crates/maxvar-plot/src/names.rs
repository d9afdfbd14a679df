//! Names beside spots, placed so that none covers another.

use plotters::style::text_anchor::HPos;

use crate::Panel;
use crate::canvas::{self, At, Canvas, Drawn, SMALL_TEXT, TEXT};
use crate::frame::Frame;

/// From a spot to its name.
const GAP: f64 = 22.0;

/// The characters shown of a name.
const LONGEST: usize = 18;

/// What a name covers.
#[derive(Clone, Copy)]
struct Patch {
    middle: At,
    width: f64,
}

impl Patch {
    fn meets(&self, other: &Self) -> bool {
        (self.middle.0 - other.middle.0).abs() < (self.width + other.width) / 2.0 + 8.0
            && (self.middle.1 - other.middle.1).abs() < f64::from(SMALL_TEXT)
    }
}

pub(crate) fn draw(canvas: &Canvas<'_>, frame: &Frame, panel: &Panel) -> Drawn {
    let (left, right) = (frame.at((0.0, 0.0)).0, frame.at((1.0, 0.0)).0);
    let mut taken: Vec<Patch> = Vec::new();
    for (spot, name) in &panel.names {
        let mut text: String = name.chars().take(LONGEST).collect();
        if text.len() < name.len() {
            text.push('…');
        }
        let (x, y) = frame.at((panel.x.place(spot.x), panel.y.place(spot.y)));
        let width = f64::from(canvas::width(&text) * SMALL_TEXT / TEXT);
        let (aside, above) = (GAP + width / 2.0, GAP + f64::from(SMALL_TEXT) / 2.0);
        let places = [(x + aside, y), (x - aside, y), (x, y - above), (x, y + above)];
        let is_free = |patch: &Patch| {
            (left + width / 2.0..right - width / 2.0).contains(&patch.middle.0)
                && !taken.iter().any(|other| other.meets(patch))
        };
        if let Some(patch) = places.map(|middle| Patch { middle, width }).into_iter().find(is_free)
        {
            canvas.small_text(&text, patch.middle, HPos::Center)?;
            taken.push(patch);
        }
    }
    Ok(())
}
