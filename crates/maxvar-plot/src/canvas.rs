//! Drawing in canvas units on plotters' SVG back end, with a font that is built in.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::style::{Marker, Stroke, Style};
use crate::text::with_scripts;
use crate::{Error, LEVEL, LOWERED, RAISED, one_line};

/// Canvas units in a pixel of the SVG or a point of the PDF.
pub(crate) const UNITS: i32 = 4;

/// The first is built in, and measures the text.
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
pub(crate) const TEXT: i32 = 62;
/// The font size in the SVG that plotters makes of [`TEXT`].
pub(crate) const EM: f64 = 50.0;
pub(crate) const SMALL_TEXT: i32 = 54;

pub(crate) type Drawn = Result<(), Error>;
pub(crate) type At = (f64, f64);

pub(crate) struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

fn snap(&(x, y): &At) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

fn font(size: i32) -> FontDesc<'static> {
    static REGISTERED: std::sync::Once = std::sync::Once::new();
    REGISTERED.call_once(|| {
        drop(plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular()))
    });
    (FONT, size).into_font()
}

/// The width of `text` at the usual size.
pub(crate) fn width(text: &str) -> i32 {
    font(TEXT)
        .box_size(&text.replace([LOWERED, RAISED, LEVEL], ""))
        .map_or(0, |(width, _)| width as i32)
}

/// `text` broken at spaces into lines no wider than `room`, where it can be.
pub(crate) fn wrap(text: &str, room: i32) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if width(&format!("{line} {word}")) <= room => {
                *line = format!("{line} {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// The first `count` corners of `marker` around a point, at this share of its size.
fn polygon(Marker { corners, turn }: Marker, (x, y): At, size: f64, count: u32) -> Vec<At> {
    let radius = size * (13.0 + 30.0 / f64::from(corners));
    let corner = |corner: u32| {
        let angle = std::f64::consts::TAU * (turn + f64::from(corner) / f64::from(corners));
        (x + radius * angle.sin(), y - radius * angle.cos())
    };
    (0..count).map(corner).collect()
}

impl Canvas<'_> {
    /// The SVG of what `paint` draws on white.
    pub(crate) fn draw(
        width: i32,
        height: i32,
        paint: impl FnOnce(&Canvas<'_>) -> Drawn,
    ) -> Result<String, Error> {
        let mut svg = String::new();
        {
            let canvas = Canvas(
                SVGBackend::with_string(&mut svg, (width as u32, height as u32))
                    .into_drawing_area(),
            );
            canvas.0.fill(&WHITE)?;
            paint(&canvas)?;
            canvas.0.present()?;
        }
        Ok(with_scripts(&svg))
    }

    pub(crate) fn text(&self, text: &str, at: At, anchor: HPos, colour: RGBColor) -> Drawn {
        let style = font(TEXT).color(&colour).pos(Pos::new(anchor, VPos::Center));
        Ok(self.0.draw_text(&one_line(text), &style, snap(&at))?)
    }

    pub(crate) fn small_text(&self, text: &str, at: At, anchor: HPos) -> Drawn {
        let style = font(SMALL_TEXT).color(&BLACK).pos(Pos::new(anchor, VPos::Center));
        Ok(self.0.draw_text(&one_line(text), &style, snap(&at))?)
    }

    /// Centred text that reads upward.
    pub(crate) fn upright_text(&self, text: &str, at: At) -> Drawn {
        let style = font(TEXT)
            .transform(FontTransform::Rotate270)
            .color(&BLACK)
            .pos(Pos::new(HPos::Center, VPos::Center));
        Ok(self.0.draw_text(&one_line(text), &style, snap(&at))?)
    }

    pub(crate) fn stroke(&self, points: &[At], colour: RGBColor, width: u32) -> Drawn {
        Ok(self.0.draw(&PathElement::new(
            points.iter().map(snap).collect::<Vec<_>>(),
            colour.stroke_width(width),
        ))?)
    }

    pub(crate) fn fill(&self, points: &[At], colour: RGBColor, opacity: f64) -> Drawn {
        Ok(self.0.draw(&Polygon::new(
            points.iter().map(snap).collect::<Vec<_>>(),
            colour.mix(opacity).filled(),
        ))?)
    }

    /// A line through `points`, dashed if the style is.
    pub(crate) fn line(&self, points: &[At], style: Style) -> Drawn {
        match style.stroke {
            Stroke::None => Ok(()),
            Stroke::Solid => self.stroke(points, style.colour, 7),
            Stroke::Dashed { dash, gap } => {
                let points: Vec<_> = points.iter().map(snap).collect();
                let line = DashedPathElement::new(points, dash, gap, style.colour.stroke_width(6));
                Ok(self.0.draw(&line)?)
            }
        }
    }

    pub(crate) fn marker(&self, at: At, style: Style) -> Drawn {
        let Some(marker) = style.marker else { return Ok(()) };
        let inside = polygon(marker, at, 1.0, marker.corners);
        if !style.is_hollow {
            return self.fill(&inside, style.colour, 1.0);
        }
        // It goes on past its first corner, so that the outline closes there.
        let outline = polygon(marker, at, 1.0, marker.corners + 2);
        self.fill(&inside, WHITE, 0.6)?;
        self.stroke(&outline, style.colour, 5)
    }

    /// The style's marker at this share of its size, and faint. Without one it is a dot.
    pub(crate) fn speck(&self, at: At, style: Style, size: f64) -> Drawn {
        match style.marker {
            Some(marker) => {
                self.fill(&polygon(marker, at, size, marker.corners), style.colour, 0.7)
            }
            None => self.dot(at, style.colour, 0.55),
        }
    }

    /// A rectangle between two opposite corners.
    pub(crate) fn patch(&self, one: At, other: At, colour: RGBColor, opacity: f64) -> Drawn {
        self.fill(&[one, (other.0, one.1), other, (one.0, other.1)], colour, opacity)
    }

    pub(crate) fn dot(&self, at: At, colour: RGBColor, opacity: f64) -> Drawn {
        Ok(self.0.draw(&Circle::new(snap(&at), 8, colour.mix(opacity).filled()))?)
    }
}
