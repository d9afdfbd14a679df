//! What `fit` prints: the answer, its evidence, and the settings. The report has the reasons.

use maxvar_model::{Summary, ViewSummary};

use crate::stop::columns;

/// The most components, or kept features of a view, that are listed.
const SHOWN: usize = 10;

pub(super) fn text(summary: &Summary) -> String {
    let mut answer = Vec::from_iter(count(summary));
    answer.push(summary.finding());
    answer.extend((1..).zip(&summary.views).filter_map(|(number, view)| panel(number, view)));
    let mut settings = vec![view_table(summary)];
    settings.extend(summary.g_step.as_ref().map(|step| format!("The step on G is {step}.")));
    if !summary.covariates.is_empty() {
        settings.push(format!("Taken out of every view: {}.", summary.covariates.join(", ")));
    }
    settings.push(format!(
        "Solver {}: {}, with the cost {:.6}. The fit took {:.2} s.",
        summary.solver,
        <&str>::from(summary.status),
        summary.cost,
        summary.seconds
    ));
    [answer.join("\n"), component_table(summary), settings.join("\n")].join("\n\n")
}

/// How many components are shared, if `K` was chosen and any is.
fn count(summary: &Summary) -> Option<String> {
    let choices = summary.choices.as_ref()?;
    let count = choices.shared_components.filter(|&count| count > 0)?;
    let plural = if count == 1 { "" } else { "s" };
    let rest = if choices.is_at_limit() {
        " or more. The search ends there, and -k with --auto can go further"
    } else {
        ""
    };
    Some(format!("The {} views share {count} component{plural}{rest}.", summary.views.len()))
}

/// The first of the features that a selection kept.
fn panel(number: usize, view: &ViewSummary) -> Option<String> {
    let kept = &view.kept_in_order;
    let mut line =
        format!("View {number} keeps, in order: {}", kept[..kept.len().min(SHOWN)].join(", "));
    if kept.len() > SHOWN {
        line += &format!(" and {} more in kept{number}.csv", kept.len() - SHOWN);
    }
    if let Some(count) = view.false_kept {
        line += &format!(". By decoys, about {count} of the {} may be false", kept.len());
    }
    (!kept.is_empty()).then_some(line + ".")
}

fn view_table(summary: &Summary) -> String {
    let mut lines =
        vec![["view", "file", "preparation", "regularizer", "features kept"].map(String::from)];
    for (number, view) in (1..).zip(&summary.views) {
        let kept = format!("{} of {}", view.features_kept.len(), view.features);
        lines.push([
            format!("{number}"),
            view.name.clone(),
            view.kernel
                .iter()
                .fold(view.preparation.clone(), |steps, kernel| format!("{steps}, then {kernel}")),
            view.regularizer.clone(),
            kept,
        ]);
    }
    columns(&lines)
}

fn component_table(summary: &Summary) -> String {
    let agreement = &summary.agreement;
    let between =
        if agreement.held_out.is_some() { "between views, held out" } else { "between views" };
    let p_heading = if summary.p_values.is_some() { "p" } else { "" };
    // The level stands after what it is the level of.
    let chance = |applies: bool| if applies { "chance" } else { "" };
    let headings = [
        "component",
        between,
        chance(agreement.held_out.is_some()),
        "shared variance",
        chance(agreement.chance_variance.is_some()),
        "correlation with each view",
        p_heading,
    ];
    let mut lines = vec![headings.map(String::from)];
    for (at, variance) in summary.shared_variance.iter().enumerate().take(SHOWN) {
        let correlations = summary.views.iter().map(|view| {
            view.correlations[at].map_or("  -  ".into(), |value| format!("{value:.3}"))
        });
        lines.push([
            format!("{}", at + 1),
            format!("{:.3}", agreement.judged()[at]),
            agreement
                .held_out
                .as_ref()
                .map_or(String::new(), |_| format!("{:.3}", agreement.chance[at])),
            format!("{variance:.3}"),
            agreement.chance_variance.map_or(String::new(), |level| format!("{level:.3}")),
            correlations.collect::<Vec<_>>().join(" "),
            summary.p_values.as_ref().map_or(String::new(), |values| format!("{:.4}", values[at])),
        ]);
    }
    match summary.components.saturating_sub(SHOWN) {
        0 => columns(&lines),
        more => format!("{}\nThe report has the other {more}.", columns(&lines)),
    }
}
