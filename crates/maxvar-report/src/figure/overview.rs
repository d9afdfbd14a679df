//! Every judged cell of a profile: ours against the published value.

use maxvar_plot::{Figure, Line, Mark, Palette, Panel, Scale, Size, Spot, Style};

use crate::overview::{Cell, Part};
use crate::verdict::Verdict;

pub(crate) const NAME: &str = "all-cells";
pub(crate) const CAPTION: &str = "Every published cell that ran as in the paper. The colour is the verdict, and the shape the table.";

/// `None` if no cell has a verdict.
pub(crate) fn of(parts: &[Part]) -> Option<Figure> {
    let spots = || parts.iter().flat_map(|part| &part.cells).map(spot);
    let low = spots().map(|spot| spot.x.min(spot.y)).reduce(f64::min)?;
    let high = spots().map(|spot| spot.x.max(spot.y)).reduce(f64::max)?;

    let mut palette = Palette::default();
    for verdict in Verdict::ALL {
        palette.named(verdict.as_str(), Style::nth(0).coloured_as(colour(verdict)).without_line());
    }
    let mut lines = Vec::new();
    for (at, part) in parts.iter().filter(|part| !part.cells.is_empty()).enumerate() {
        let shape = Style::nth(at).without_line();
        palette.named(&part.heading, shape.coloured_as(Style::GREY));
        lines.extend(part.cells.iter().map(|cell| Line {
            style: shape.coloured_as(colour(cell.verdict)),
            mark: Mark::Separate,
            spots: vec![spot(cell)],
        }));
    }
    let (equal, apart) = (palette.named("equal", Style::GREY), palette.dashed("a factor of 2"));
    for (style, ratio) in [(equal, 1.0_f64), (apart, 2.0), (apart, 0.5)] {
        let ends = [low / ratio.min(1.0), high / ratio.max(1.0)];
        let spots = ends.map(|x| Spot::at(x, ratio * x)).into();
        lines.insert(0, Line { style, mark: Mark::Points, spots });
    }
    Some(Figure {
        legend: palette.into_legend(),
        footnotes: vec!["A 0 is drawn at half a unit of the paper's last digit.".into()],
        size: Size::Square,
        ..Figure::of(vec![Panel::fitted(Scale::log("published"), Scale::log("ours"), lines)])
    })
}

fn spot(cell: &Cell) -> Spot {
    let shown = |value: f64| if value > 0.0 { value } else { cell.rounding };
    Spot::at(shown(cell.published), shown(cell.ours))
}

/// Green, blue, pink and red, as in `page.css`.
fn colour(verdict: Verdict) -> Style {
    Style::nth(match verdict {
        Verdict::Matches => 2,
        Verdict::Close => 0,
        Verdict::Undecided => 3,
        Verdict::Differs => 1,
    })
}
