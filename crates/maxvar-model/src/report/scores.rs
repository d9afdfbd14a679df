//! The entities in the first two components, coloured by their labels.

use std::collections::HashMap;
use std::io;

use maud::{Markup, PreEscaped, html};
use maxvar_plot::{Figure, Line, Mark, Panel, Scale, Size, Spot, Style};

use crate::align::annotations::Column;
use crate::describe::fitted::Fitted;

/// The most entities that are drawn.
const POINTS: usize = 2000;

/// The most labels that get a style of their own.
const MOST_LABELS: usize = 16;

/// The ranges into which a column of many numbers is cut.
const RANGES: usize = 5;

/// The entities that look alike, under their name in the legend.
type Class = (String, Vec<usize>);

pub(super) fn section(fitted: &Fitted) -> io::Result<Markup> {
    let (rows, components) = (fitted.shared.rows(), fitted.shared.columns());
    let stride = rows.div_ceil(POINTS);
    let spot = |&row: &usize| match fitted.shared.values()[row * components..][..components] {
        [first, second, ..] => Spot::at(first, second),
        ref only => Spot::at((row + 1) as f64, only[0]),
    };
    let dots = |style, rows: &[usize]| {
        let spots = rows.iter().filter(|&row| row % stride == 0).map(spot).collect();
        Line { style, mark: Mark::Dots, spots }
    };
    let labels = fitted.labels.as_ref().filter(|labels| labels.cells.len() == rows);
    let classes = labels.map_or(Vec::new(), classes);
    let mut legend: Vec<_> = (0..)
        .zip(&classes)
        .map(|(at, (name, _))| (name.clone(), Style::nth(at).without_line()))
        .collect();
    let mut lines: Vec<Line> =
        legend.iter().zip(&classes).map(|((_, style), (_, rows))| dots(*style, rows)).collect();

    let mut is_plain = vec![true; rows];
    classes.iter().flat_map(|(_, rows)| rows).for_each(|&row| is_plain[row] = false);
    let plain: Vec<usize> = (0..rows).filter(|&row| is_plain[row]).collect();
    let mut style = Style::nth(0).without_line();
    if labels.is_some() && !plain.is_empty() {
        style = style.coloured_as(Style::GREY);
        legend.push(("another label, or none".into(), style));
    }
    lines.insert(0, dots(style, &plain));

    let [x, y] =
        if components > 1 { ["component 1", "component 2"] } else { ["row", "component 1"] };
    let panel = Panel::fitted(Scale::linear(x), Scale::linear(y), lines);
    let figure = Figure { size: Size::Square, legend, ..Figure::of(vec![panel]) };
    Ok(html! {
        h2 { "Entities" }
        (PreEscaped(figure.svg().map_err(io::Error::other)?))
        p.aside {
            "The rows of G" @if stride > 1 { ", one in " (stride) } "."
            @if let Some(labels) = labels { " The colours are column “" (labels.name) "”" @if fitted.summary.outcome.is_none() { ", which the fit did not see" } "." }
        }
    })
}

/// The commonest labels in their natural order, or the ranges of a column of many numbers.
fn classes(labels: &Column) -> Vec<Class> {
    let mut members: HashMap<&str, Vec<usize>> = HashMap::new();
    for (row, label) in labels.cells.iter().enumerate() {
        label.iter().for_each(|label| members.entry(label).or_default().push(row));
    }
    let number =
        |label: &str| label.replace(',', ".").parse::<f64>().ok().filter(|value| value.is_finite());
    let natural = |a: &Class, b: &Class| {
        let [left, right] = [a, b].map(|(label, _)| number(label).unwrap_or(f64::INFINITY));
        left.total_cmp(&right).then_with(|| a.0.cmp(&b.0))
    };
    let mut classes: Vec<Class> =
        members.into_iter().map(|(label, rows)| (label.into(), rows)).collect();
    classes.sort_by(natural);
    if classes.len() > MOST_LABELS && classes.iter().all(|(label, _)| number(label).is_some()) {
        let range = |part: &[Class]| {
            let name = format!("{} to {}", part[0].0, part[part.len() - 1].0);
            (name, part.iter().flat_map(|(_, rows)| rows).copied().collect())
        };
        return classes.chunks(classes.len().div_ceil(RANGES)).map(range).collect();
    }
    classes.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.len()));
    classes.truncate(MOST_LABELS);
    classes.sort_by(natural);
    classes
}
