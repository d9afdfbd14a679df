//! The figures of how the fit went, each with its heading and caption.

use std::io;

use maud::{Markup, PreEscaped, html};
use maxvar_plot::{Figure, Line, Mark, Panel, Scale, Size, Spot, Style};

use crate::describe::fitted::Fitted;
use crate::select::validate::{PathPoint, Validation};

/// The most points that a figure draws.
const POINTS: usize = 2000;

fn chart(x: Scale, y: Scale, lines: Vec<Line>) -> io::Result<Markup> {
    let figure = Figure { size: Size::Small, ..Figure::of(vec![Panel::fitted(x, y, lines)]) };
    Ok(PreEscaped(figure.svg().map_err(io::Error::other)?))
}

pub(super) fn convergence(fitted: &Fitted) -> io::Result<Markup> {
    let least = fitted.costs.iter().copied().fold(f64::INFINITY, f64::min);
    let costs = (0..).zip(&fitted.costs).step_by(fitted.costs.len().div_ceil(POINTS).max(1));
    let above = costs.filter(|&(_, &cost)| cost > least);
    let spots = above.map(|(iteration, cost)| Spot::at(f64::from(iteration), cost - least));
    let style = Style::nth(0).without_marker();
    let curve = Line { style, mark: Mark::Curve, spots: spots.collect() };
    Ok(html! {
        h2 { "Convergence" }
        @if curve.spots.len() > 1 {
            (chart(Scale::linear("iteration"), Scale::log("cost above the least"), vec![curve])?)
        } @else {
            p { "The solver made " (fitted.summary.iterations) " iterations, so there is no curve. "
                "The eigen and mvlsa solvers need none." }
        }
        @if let Some(residual) = fitted.summary.residual {
            p.aside { (format!("The residual at the end is {residual:.1e}.")) }
        }
    })
}

pub(super) fn validation(validation: &Validation) -> io::Result<Markup> {
    let spot = |point: &PathPoint| Spot {
        x: point.weight,
        y: point.agreement,
        low: point.agreement - point.standard_error,
        high: point.agreement + point.standard_error,
    };
    let chosen = &validation.path[validation.chosen];
    let lines = vec![
        Line {
            style: Style::nth(0).without_marker(),
            mark: Mark::Points,
            spots: validation.path.iter().map(spot).collect(),
        },
        Line { style: Style::nth(1), mark: Mark::Separate, spots: vec![spot(chosen)] },
    ];
    let x = Scale::log("weight, in the first view with one");
    Ok(html! {
            h2 { "Validation" }
            (chart(x, Scale::linear(&format!("held-out {}", validation.measure)), lines)?)
            p.aside {
                "The " (validation.measure) " on held-out rows"
                @if validation.folds > 1 { ", with its standard error over " (validation.folds) " folds" }
                (format!(". The marked weight was fitted, and has {:.3}.", chosen.agreement))
    }
        })
}
