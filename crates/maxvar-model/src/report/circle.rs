//! The correlation circle: each feature at its loadings in the first two components.

use std::f64::consts::TAU;
use std::io;

use maud::{Markup, PreEscaped, html};
use maxvar_plot::{Figure, Line, Mark, Panel, Scale, Size, Spot, Style};

use crate::describe::fitted::Fitted;

/// The features that are drawn, and those that are named, over all views.
const DRAWN: usize = 600;
const NAMED: usize = 30;

/// With one component there is none.
pub(super) fn section(fitted: &Fitted) -> io::Result<Option<Markup>> {
    if fitted.shared.columns() < 2 {
        return Ok(None);
    }
    let count = fitted.loadings.len();
    let (mut lines, mut legend, mut names) = (vec![ring(1.0), ring(0.5)], Vec::new(), Vec::new());
    for view in 0..count {
        let (farthest, style) = (farthest(fitted, view), Style::nth(view).without_line());
        let named = farthest.iter().take(NAMED.div_ceil(count)).enumerate();
        names.extend(named.map(|(rank, &(spot, name))| (rank, spot, name.to_owned())));
        let spots = farthest.iter().take(DRAWN.div_ceil(count)).map(|(spot, _)| *spot).collect();
        lines.push(Line { style, mark: Mark::Dots, spots });
        legend.push((format!("view {}", view + 1), style));
    }
    // Where names compete for room, the views take turns.
    names.sort_by_key(|(rank, ..)| *rank);
    let [x, y] = [1, 2].map(|number| Scale::linear(&format!("loading in component {number}")));
    let names = names.into_iter().map(|(_, spot, name)| (spot, name)).collect();
    let panel = Panel { names, ..Panel::fitted(x, y, lines) };
    let figure = Figure { size: Size::Square, legend, ..Figure::of(vec![panel]) };
    Ok(Some(html! {
        h2 { "Correlation circle" }
        (PreEscaped(figure.svg().map_err(io::Error::other)?))
        p.aside {
            "Each feature's correlation with the two components, with rings at 0.5 and 1. Far from the "
            "middle, features that lie together rise together, and opposite ones move apart. Of each view, up to "
            (DRAWN.div_ceil(count)) " kept features are drawn, the farthest first."
        }
    }))
}

/// The kept features of `view`, from the farthest from the middle.
fn farthest(fitted: &Fitted, view: usize) -> Vec<(Spot, &str)> {
    let (loadings, features) = (&fitted.loadings[view], &fitted.model.views[view].features);
    let each =
        loadings.values().chunks(loadings.columns()).zip(features).zip(&fitted.influences[view]);
    let kept = each.filter(|(_, influence)| **influence > 0.0);
    let mut spots: Vec<_> =
        kept.map(|((row, name), _)| (Spot::at(row[0], row[1]), name.as_str())).collect();
    spots.sort_by(|(a, _), (b, _)| b.x.hypot(b.y).total_cmp(&a.x.hypot(a.y)));
    spots
}

fn ring(radius: f64) -> Line {
    let spot = |step: u32| {
        let (sine, cosine) = (TAU * f64::from(step) / 120.0).sin_cos();
        Spot::at(radius * cosine, radius * sine)
    };
    Line { style: Style::GREY, mark: Mark::Curve, spots: (0..=120).map(spot).collect() }
}
