//! Colours, markers and dashes. A name looks the same in every panel of a figure.

use indexmap::IndexMap;
use plotters::style::RGBColor;

/// Okabe and Ito's palette for colour blindness, with an indigo for its faint yellow.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(51, 34, 136),
    RGBColor(0, 0, 0),
];

pub(crate) const GREY: RGBColor = RGBColor(70, 70, 70);

/// A regular polygon.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Marker {
    pub corners: u32,
    /// Of its first corner from straight up, as a share of a full turn.
    pub turn: f64,
}

const MARKERS: [Marker; 7] = [
    Marker { corners: 16, turn: 0.0 },
    Marker { corners: 4, turn: 0.125 },
    Marker { corners: 3, turn: 0.0 },
    Marker { corners: 4, turn: 0.0 },
    Marker { corners: 3, turn: 0.5 },
    Marker { corners: 3, turn: 0.25 },
    Marker { corners: 3, turn: 0.75 },
];

#[derive(Debug, Clone, Copy)]
pub(crate) enum Stroke {
    None,
    Solid,
    Dashed { dash: f64, gap: f64 },
}

const DASHES: [Stroke; 4] = [
    Stroke::Dashed { dash: 36.0, gap: 20.0 },
    Stroke::Dashed { dash: 8.0, gap: 14.0 },
    Stroke::Dashed { dash: 70.0, gap: 20.0 },
    Stroke::Dashed { dash: 18.0, gap: 34.0 },
];

/// How a line looks.
#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub(crate) colour: RGBColor,
    pub(crate) stroke: Stroke,
    pub(crate) marker: Option<Marker>,
    pub(crate) is_hollow: bool,
}

impl Style {
    /// A solid grey line.
    pub const GREY: Self =
        Self { colour: GREY, stroke: Stroke::Solid, marker: None, is_hollow: false };

    /// The style at this place of the palette.
    pub fn nth(at: usize) -> Self {
        // Once the colours repeat, the lines are broken.
        let repeats = at >= COLOURS.len();
        Self {
            colour: COLOURS[at % COLOURS.len()],
            stroke: if repeats { Stroke::Dashed { dash: 20.0, gap: 10.0 } } else { Stroke::Solid },
            marker: Some(MARKERS[at % MARKERS.len()]),
            is_hollow: false,
        }
    }

    /// This style in the colour of `other`.
    #[must_use]
    pub fn coloured_as(self, other: Self) -> Self {
        Self { colour: other.colour, ..self }
    }

    /// Its line alone.
    #[must_use]
    pub fn without_marker(self) -> Self {
        Self { marker: None, ..self }
    }

    /// Its marker alone.
    #[must_use]
    pub fn without_line(self) -> Self {
        Self { stroke: Stroke::None, ..self }
    }

    /// The outline of its marker, or a ring, for values from elsewhere.
    #[must_use]
    pub fn hollow(self) -> Self {
        Self { marker: self.marker.or(Some(MARKERS[0])), is_hollow: true, ..self.without_line() }
    }
}

/// Hands out a style for each name, and remembers them for the legend.
#[derive(Debug, Default)]
pub struct Palette {
    coloured: IndexMap<String, Style>,
    grey: IndexMap<String, Style>,
    dashes_used: usize,
}

impl Palette {
    /// A colour and a marker.
    pub fn solid(&mut self, name: &str) -> Style {
        let next = Style::nth(self.coloured.len());
        *self.coloured.entry(name.into()).or_insert(next)
    }

    /// A colour without a marker.
    pub fn colour(&mut self, name: &str) -> Style {
        let next = Style::nth(self.coloured.len()).without_marker();
        *self.coloured.entry(name.into()).or_insert(next)
    }

    /// Grey dashes.
    pub fn dashed(&mut self, name: &str) -> Style {
        *self.grey.entry(name.into()).or_insert_with(|| {
            let stroke = DASHES[self.dashes_used % DASHES.len()];
            self.dashes_used += 1;
            Style { stroke, ..Style::GREY }
        })
    }

    /// `style`, under `name` in the legend.
    pub fn named(&mut self, name: &str, style: Style) -> Style {
        *self.grey.entry(name.into()).or_insert(style)
    }

    /// The names that are not empty, with their styles.
    pub fn into_legend(self) -> Vec<(String, Style)> {
        self.coloured.into_iter().chain(self.grey).filter(|(name, _)| !name.is_empty()).collect()
    }
}
