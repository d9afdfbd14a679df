//! The tables that `fit` prints.

use maxvar_model::Summary;

use crate::stop::columns;

pub(super) fn view_table(summary: &Summary) -> String {
    let mut lines = vec![["view", "file", "regularizer", "features kept"].map(String::from)];
    for (number, view) in (1..).zip(&summary.views) {
        let kept = format!("{} of {}", view.features_kept.len(), view.features);
        lines.push([format!("{number}"), view.name.clone(), view.regularizer.clone(), kept]);
    }
    let chosen = summary.validation.as_ref().map(|validation| {
        let (point, folds) = (&validation.path[validation.chosen], validation.folds);
        let skipping =
            validation.skipping().map(|sentence| format!("\n{sentence}")).unwrap_or_default();
        format!(
            "\nChosen by {folds} folds, with a held-out correlation of {:.3} ± {:.3}.{skipping}",
            point.agreement, point.standard_error
        )
    });
    columns(&lines) + &chosen.unwrap_or_default()
}

pub(super) fn component_table(summary: &Summary) -> String {
    let p_heading = if summary.p_values.is_some() { "p" } else { "" };
    let mut lines = vec![
        ["component", "shared variance", "correlation with each view", p_heading].map(String::from),
    ];
    for (at, variance) in summary.shared_variance.iter().enumerate() {
        let correlations = summary.views.iter().map(|view| {
            view.correlations[at].map_or("  -  ".into(), |value| format!("{value:.3}"))
        });
        lines.push([
            format!("{}", at + 1),
            format!("{variance:.3}"),
            correlations.collect::<Vec<_>>().join(" "),
            summary.p_values.as_ref().map_or(String::new(), |values| format!("{:.4}", values[at])),
        ]);
    }
    columns(&lines)
}
