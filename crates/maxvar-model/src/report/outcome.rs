//! The held-out predictions of an outcome: a confusion matrix, or predicted against true.

use std::io;

use maud::{Markup, PreEscaped, html};
use maxvar_plot::{Figure, Line, Mark, Panel, Scale, Size, Spot, Style};

use crate::describe::outcome::OutcomeSummary;

/// The most rows that are drawn.
const POINTS: usize = 2000;

pub(super) fn section(outcome: &OutcomeSummary) -> io::Result<Markup> {
    Ok(html! {
        h2 { "Outcome" }
        @if outcome.classes.is_empty() { (scatter(outcome)?) } @else { (confusion(outcome)) }
        p.aside {
            "Each of these " (outcome.tested) " rows of column “" (outcome.name) "” was predicted by a fit that never saw it. "
            "That fit made its own choices of the preparations, the features and the weight."
            @if outcome.folds == 1 { " They are a third of the rows that have an outcome." }
        }
    })
}

fn confusion(outcome: &OutcomeSummary) -> Markup {
    html! { div.scroll { table.confusion {
        tr { th {} th.over colspan=(outcome.classes.len()) { "Predicted" } th {} }
        tr { th.text { "True" } @for class in &outcome.classes { th { (class) } } th { "Missed" } }
        @for (at, (class, counts)) in outcome.classes.iter().zip(&outcome.confusion).enumerate() {
            @let size = counts.iter().sum::<usize>().max(1) as f64;
            tr {
                th.text { (class) }
                @for (column, &count) in counts.iter().enumerate() {
                    @let colour = if column == at { "0, 114, 178" } else { "213, 94, 0" };
                    td style=(format!("background: rgba({colour}, {:.2})", 0.5 * count as f64 / size)) { (count) }
                }
                td { (format!("{:.0}%", 100.0 * (counts.iter().sum::<usize>() - counts[at]) as f64 / size)) }
            }
        }
    } } }
}

fn scatter(outcome: &OutcomeSummary) -> io::Result<Markup> {
    let pairs = outcome.pairs.iter().step_by(outcome.pairs.len().div_ceil(POINTS).max(1));
    let spots = Vec::from_iter(pairs.map(|&(truth, predicted)| Spot::at(truth, predicted)));
    let ends = [f64::min, f64::max]
        .map(|end| spots.iter().map(|spot| spot.x).reduce(end).unwrap_or_default());
    let lines = vec![
        Line {
            style: Style::GREY,
            mark: Mark::Points,
            spots: ends.map(|end| Spot::at(end, end)).into(),
        },
        Line { style: Style::nth(0).without_line(), mark: Mark::Dots, spots },
    ];
    let panel = Panel::fitted(Scale::linear("true"), Scale::linear("predicted"), lines);
    let figure = Figure { size: Size::Square, ..Figure::of(vec![panel]) };
    Ok(PreEscaped(figure.svg().map_err(io::Error::other)?))
}
