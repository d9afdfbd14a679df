//! Each view's most important features, with their weights, loadings and intervals.

use maud::{Markup, html};
use maxvar_io::{Matrix, Table};

use crate::describe::fitted::Fitted;
use crate::measure::statistics::three_digits;
use crate::select::bootstrap::Intervals;

/// The features shown for each view.
const LARGEST: usize = 10;

/// The same under a selection.
const PANEL: usize = 30;

/// The components whose loadings are shown.
const SHOWN: usize = 2;

pub(super) fn section(fitted: &Fitted) -> Markup {
    html! {
        h2 { @if fitted.kept.is_empty() { "Largest weights" } @else { "Kept features" } }
        p.aside {
            @if !fitted.kept.is_empty() { "They are in the order of their selection. " }
            @else { "They are in the order of their bars, and not of their first weights. " }
            "The bar is the size of a feature's weights over all components times the spread of its "
            "column, so units do not matter. A loading is the feature's correlation with a component."
            @if fitted.summary.views.iter().any(|view| view.kernel.is_some()) {
                " Under a kernel the features have no weights, and the bar is the size of their loadings."
            }
            @if fitted.summary.bootstrap > 0 {
                " In brackets are 95% intervals from " (fitted.summary.bootstrap) " resamples, and “selected” is "
                "the share of them that keep the feature."
            }
        }
        // With intervals, two tables do not fit side by side.
        div.grid.wide.single[fitted.summary.bootstrap > 0] {
            @for at in 0..fitted.loadings.len() { section { h3 { "View " (at + 1) } (view(fitted, at)) } }
        }
    }
}

fn view(fitted: &Fitted, at: usize) -> Markup {
    let (influences, bootstrap) = (&fitted.influences[at], fitted.bootstrap.get(at));
    let (kept, summary) = (fitted.kept.get(at), &fitted.summary.views[at]);
    let (largest, shown) =
        (kept.map_or_else(|| largest(influences), panel), SHOWN.min(fitted.shared.columns()));
    let most = largest.iter().map(|&feature| influences[feature]).fold(0.0, f64::max);
    let is_linear = fitted.summary.views[at].kernel.is_none();
    html! {
        @if largest.is_empty() { p { "No feature is kept." } } @else { div.scroll { table.features {
            tr {
                th.text { "Feature" } th {} @if is_linear { th { "Weight 1" } }
                @for number in 1..=shown { th { "Loading " (number) } }
                @if bootstrap.is_some() { th { "Selected" } }
            }
            @for &feature in &largest {
                @let share = 100.0 * influences[feature] / most;
                tr {
                    td.text { (fitted.model.views[at].features[feature]) }
                    td.gauge { div.bar style=(format!("width: {share:.0}%")) {} }
                    @if is_linear { (cell(&fitted.model.weights[at], bootstrap.map(|own| &own.weights), feature, 0, short)) }
                    @for component in 0..shown {
                        (cell(&fitted.loadings[at], bootstrap.map(|own| &own.loadings), feature, component, |x| format!("{x:.2}")))
                    }
                    @if let Some(own) = bootstrap { td { (format!("{:.0}%", 100.0 * own.selected[feature])) } }
                }
            }
        } } }
        @if kept.is_some() { p.aside {
            (summary.kept_in_order.len()) " of " (summary.features) " are kept"
            @if summary.kept_in_order.len() > largest.len() { ", and kept" (at + 1) ".csv has them all" } "."
            @if let Some(count) = summary.false_kept { " By decoys, about " (count) " of them may be false." }
        } }
    }
}

/// The first of the `kept` features.
fn panel(kept: &Table) -> Vec<usize> {
    let columns = kept.matrix.values().iter().step_by(kept.matrix.columns());
    columns.take(PANEL).map(|column| *column as usize - 1).collect()
}

fn cell(
    matrix: &Matrix,
    intervals: Option<&Intervals>,
    row: usize,
    column: usize,
    show: fn(f64) -> String,
) -> Markup {
    let text = |matrix: &Matrix| show(matrix.values()[row * matrix.columns() + column]);
    html! { td {
        (text(matrix))
        @if let Some(Intervals { low, high }) = intervals { div.aside { "[" (text(low)) ", " (text(high)) "]" } }
    } }
}

fn largest(influences: &[f64]) -> Vec<usize> {
    let mut features: Vec<usize> =
        (0..influences.len()).filter(|&at| influences[at] > 0.0).collect();
    features.sort_by(|&a, &b| influences[b].total_cmp(&influences[a]));
    features.truncate(LARGEST);
    features
}

/// `value` in three digits at most.
fn short(value: f64) -> String {
    let rounded = three_digits(value);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}
