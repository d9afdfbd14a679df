//! `report.html`: one page that needs no other file. The template escapes all the user's text.

mod figures;

use std::io;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::{Fitted, Summary};

/// The features shown for each view.
const LARGEST: usize = 8;

pub(crate) fn page(fitted: &Fitted) -> io::Result<String> {
    let summary = &fitted.summary;
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "MAX-VAR fit" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                h1 { "MAX-VAR fit" }
                p { (summary.headline()) }
                @if !summary.warnings.is_empty() {
                    ul.warnings { @for warning in &summary.warnings { li { (warning) } } }
                }
                (views(summary))
                (components(summary))
                div.grid {
                    section { (figures::scores(fitted)?) }
                    section { (figures::convergence(fitted)?) }
                    @if let Some(validation) = &summary.validation {
                        section { (figures::validation(validation)?) }
                    }
                }
                (largest_weights(fitted))
            }
        }
    };
    Ok(page.into_string())
}

fn views(summary: &Summary) -> Markup {
    html! {
        h2 { "Views" }
        div.scroll { table {
            tr { th { "View" } th.text { "File" } th.text { "Regularizer" } th { "Weight" } th { "Rows" } th { "Features kept" } }
            @for (number, view) in (1..).zip(&summary.views) {
                tr {
                    td { (number) }
                    td.text { (view.name) div.aside { (view.read_as) } }
                    td.text { (view.regularizer) }
                    td { (format!("{:.2}", view.weight)) }
                    td { (view.rows) }
                    td { (view.features_kept.len()) " of " (view.features) }
                }
            }
        } }
    }
}

fn components(summary: &Summary) -> Markup {
    html! {
        h2 { "Components" }
        div.scroll { table {
            tr {
                th { "Component" } th { "Shared variance" }
                @if summary.p_values.is_some() { th { "p" } }
                @for number in 1..=summary.views.len() { th { "View " (number) } }
            }
            @for (at, variance) in summary.shared_variance.iter().enumerate() {
                tr {
                    td { (at + 1) } td { (format!("{variance:.3}")) }
                    @if let Some(p_values) = &summary.p_values { td { (format!("{:.4}", p_values[at])) } }
                    @for view in &summary.views {
                        td {
                            (view.correlations[at].map_or("–".into(), |value| format!("{value:.3}")))
                            span.aside { (format!(" ({:.1}%)", 100.0 * view.variance_explained[at])) }
                        }
                    }
                }
            }
        } }
        p.aside {
            "Under each view: the correlation of its scores with the component on the fitted rows, "
            "and in brackets the share of its variance that the component explains."
        }
    }
}

fn largest_weights(fitted: &Fitted) -> Markup {
    html! {
        h2 { "Largest weights" }
        p.aside {
            "The bar is the size of a feature's weights over all components times the spread of its "
            "column, so units do not matter. The number is its weight in component 1, in its own units."
        }
        div.grid {
            @for (at, view) in fitted.model.views.iter().enumerate() {
                @let influences = &fitted.influences[at];
                @let largest = largest(influences);
                section {
                    h3 { "View " (at + 1) }
                    @if largest.is_empty() { p { "No feature is kept." } }
                    table.features { @for &feature in &largest {
                        @let weights = &fitted.model.weights[at];
                        @let share = 100.0 * influences[feature] / influences[largest[0]];
                        tr {
                            td.text { (view.features[feature]) }
                            td { div.bar style=(format!("width: {share:.0}%")) {} }
                            td { (short(weights.values()[feature * weights.columns()])) }
                        }
                    } }
                }
            }
        }
    }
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
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}
