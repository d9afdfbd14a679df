//! `report.html`: one page that needs no other file. The template escapes all the user's text.

mod circle;
mod features;
mod figures;
mod outcome;
mod scores;

use std::io;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::describe::fitted::Fitted;
use crate::describe::summary::Summary;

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
                p.finding { (summary.finding()) }
                p { (summary.headline()) }
                @if !summary.warnings.is_empty() {
                    ul.warnings { @for warning in &summary.warnings { li { (warning) } } }
                }
                @if let Some(tested) = &summary.outcome { (outcome::section(tested)?) }
                (components(summary))
                (views(summary))
                @let remarks = summary.remarks();
                @if !remarks.is_empty() { ul { @for remark in &remarks { li { (remark) } } } }
                div.grid.wide {
                    section { (scores::section(fitted)?) }
                    @if let Some(circle) = circle::section(fitted)? { section { (circle) } }
                }
                (features::section(fitted))
                div.grid {
                    @if let Some(validation) = summary.validation.as_ref().filter(|own| own.path.len() > 1) {
                        section { (figures::validation(validation)?) }
                    }
                    section { (figures::convergence(fitted)?) }
                }
            }
        }
    };
    Ok(page.into_string())
}

fn views(summary: &Summary) -> Markup {
    html! {
        h2 { "Views" }
        div.scroll { table {
            tr { th { "View" } th.text { "File" } th.text { "Preparation" } th.text { "Regularizer" } th { "View weight" } th { "Rows" } th { "Features kept" } }
            @for (number, view) in (1..).zip(&summary.views) {
                tr {
                    td { (number) }
                    td.text { (view.name) div.aside { (view.read_as) } }
                    td.text { (view.preparation.replace(',', ", ")) }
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
    let agreement = &summary.agreement;
    html! {
        h2 { "Components" }
        div.scroll { table {
            tr {
                th { "Component" }
                @if agreement.held_out.is_some() { th { "Held out" } th { "Chance" } th { "Fitted" } }
                @else { th { "Fitted" } }
                th { "Shared variance" }
                @if agreement.chance_variance.is_some() { th { "Chance" } }
                @if summary.p_values.is_some() { th { "p" } }
                @for number in 1..=summary.views.len() { th { "View " (number) } }
            }
            @for (at, variance) in summary.shared_variance.iter().enumerate() {
                tr {
                    td { (at + 1) }
                    td { (format!("{:.3}", agreement.judged()[at])) }
                    @if agreement.held_out.is_some() {
                        td { (format!("{:.3}", agreement.chance[at])) }
                        td { (format!("{:.3}", agreement.fitted[at])) }
                    }
                    td { (format!("{variance:.3}")) }
                    @if let Some(level) = agreement.chance_variance { td { (format!("{level:.3}")) } }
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
            "First comes the correlation between two views' scores, as a mean over the pairs of views. "
            "Chance is the level that the column to its left would pass about once in 100 fits to unrelated views. "
            "Under each view: the correlation of its scores with the component on the fitted rows, "
            "and in brackets the share of its variance that the component explains."
        }
    }
}
