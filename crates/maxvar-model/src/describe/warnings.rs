//! Some results are right, and yet likely to mislead. `fit` gives the result, and warns of each of
//! these cases.
//!
//! - `K` is above the rank of a view, or of all views. A `K` above the rows or all the features is
//!   an error.
//! - Columns are constant or empty, and so get weights of 0. Cells that differ by under 7e-15 of
//!   their size count as equal, or by under 1e-6 for fractions in single precision. A view of
//!   nothing else is an error.
//! - A few cells are 1,000 times the rest of their column, or 20 times if they are a code such as
//!   -999.
//! - Some columns are so long that they alone set the weights that `--cv` tries.
//! - Two dense views have the same column, such as a label.
//! - The weight is so large that `Q = 0`, or fits to folds did not converge.
//! - The first component is no better than chance or is undecided, the last ones do not pass, or a
//!   view shares none of them.
//! - The top eigenvalues are equal, as with more features than rows and no ridge, so `G` is
//!   arbitrary.
//! - 1% of the rows hold half of a component, or 90% of `G` lies on under 30% of the rows.

use maxvar::View;
use maxvar::regularizers::norm;
use maxvar::side::EXAMPLE;
use maxvar_io::{Matrix, some_of};

use super::few_rows::{collapsed, localized};
use super::{far_values, twins, units};
use crate::align::Source;
use crate::common::{Message, Result, message};
use crate::describe::summary::{Status, Summary, ViewSummary};
use crate::measure::components::exact_directions;
use crate::measure::outcome::Outcome;
use crate::method::plan::Plan;
use crate::select::chance::agreement::Chance;
use crate::solve::{Job, Prepared};

/// Those about the tables, the method and the prepared views, in that order.
pub(crate) fn of_views(prepared: &Prepared<'_>) -> Result<Vec<String>> {
    let Job { views, plan, .. } = prepared.job;
    let words = |message: Message| message.words(plan.context.spelling);
    let linear = (0..views.sources.len()).map(|at| prepared.linear_view(at));
    let linear: Vec<_> = linear.collect::<Result<_>>()?;
    let each = linear.iter().zip(&views.sources);
    let constant = each.filter_map(|(view, source)| constant_columns(view, source));
    let constant = views.share.gather(constant.map(words).collect())?;
    let mut warnings = [views.warnings.clone(), plan.warnings(), constant].concat();
    warnings.extend(twins::warning(&linear, views)?.map(words));
    warnings.extend([far_values::warnings(prepared.job)?, units::warnings(prepared)?].concat());
    if let Some(outcome) = &prepared.outcome {
        for (view, source) in linear.iter().zip(&views.sources) {
            warnings.extend(leaks(outcome, view, source)?.map(words));
        }
    }
    let mut specs = plan.method.reg.iter().chain(&plan.method.g_step);
    warnings.extend(specs.find(|spec| spec.contains(EXAMPLE)).map(|spec| {
        format!("in {spec}, {EXAMPLE} is made up and says nothing of your data; give a file in its place")
    }));
    Ok(warnings)
}

/// A warning if features of `view` are the outcome itself, in some coding.
fn leaks(outcome: &Outcome, view: &View, source: &Source) -> Result<Option<Message>> {
    let (along, energies) = (view.correlate(&outcome.basis())?, view.column_energies());
    let is_copy = |&at: &usize| {
        norm(along.row(at)).powi(2) > (1.0 - 1e-9) * energies[at] && energies[at] > 0.0
    };
    let copies = Vec::from_iter((0..view.columns()).filter(is_copy).map(|at| &source.features[at]));
    Ok((!copies.is_empty()).then(|| {
        message!(
            "{}: the outcome is among its columns, as {}, so the error says nothing; leave that out with <drop_columns>",
            source.name,
            some_of(&copies)
        )
    }))
}

fn constant_columns(view: &View, source: &Source) -> Option<Message> {
    let columns = source.features.iter().zip(view.column_energies());
    let constant: Vec<_> =
        columns.filter(|(_, energy)| *energy == 0.0).map(|(name, _)| name).collect();
    let template = match source.has_names {
        true => "{}: constant or empty columns get no weight: {}",
        false => "{}: constant or empty columns<#> get no weight: {}",
    };
    (!constant.is_empty()).then(|| message!(template, source.name, some_of(&constant)))
}

/// Those about the result of `plan`.
pub(crate) fn of_fit(
    plan: &Plan,
    summary: &Summary,
    shared: &Matrix,
    rows: &[String],
) -> Vec<Message> {
    let mut warnings = Vec::from_iter(match summary.status {
        Status::Converged | Status::StoppedShort => None,
        Status::IterationLimit => Some(message!(
            "{} stopped at its limit of {} iterations; raise <max_iter>, or pass <scale=true> if the \
             columns differ in units",
            summary.solver,
            summary.iterations
        )),
        Status::Interrupted => Some(message!("interrupted: this is the result so far")),
    });
    // An outcome is judged by its prediction, and its strong view makes the eigenvalues crowd.
    let is_free = plan.method.outcome.is_none();
    if summary.outcome.as_ref().is_some_and(|outcome| !outcome.beats_chance) {
        warnings.push(message!(
            "the outcome is not predicted clearly better than chance, so the weights may be noise; more rows would tell"
        ));
    } else if is_free && summary.status != Status::Interrupted {
        let is_waived =
            plan.method.check == Some(false) && summary.agreement.chance_from == Chance::Bound;
        warnings.extend(by_chance(summary).filter(|_| !is_waived));
    }
    for &view in summary
        .agreement
        .unrelated_views
        .iter()
        .filter(|_| is_free && summary.agreement.beats_chance)
    {
        warnings.push(message!(
            "{}: on held-out rows it shares no component with the other views; check its rows' \
             order, or leave it out",
            summary.views[view].name
        ));
    }
    warnings.extend(ties(summary).filter(|_| is_free && !plan.solver.habits.is_pca));
    warnings.extend(summary.views.iter().filter_map(|view| low_rank(view, summary.components)));
    let components = 1..=summary.components;
    if let Some(first) = components.clone().find(|at| summary.shared_variance[at - 1] == 0.0) {
        let fix = match first {
            _ if summary.g_step.is_some() => message!("; lower K, or the weight of the step on G"),
            1 => Message::default(),
            _ => message!("; use <components={}>", first - 1),
        };
        warnings.push(
            message!("from component {} on, G is arbitrary, since no view carries it", first)
                .then(fix),
        );
    }
    let carried = components.filter(|at| summary.shared_variance[at - 1] != 0.0);
    let fix = if summary.choices.is_some() { "" } else { ", or let <auto=true> prepare the views" };
    let few_rows = localized(shared, carried, rows, summary.g_step.is_some());
    let selects = !plan.is_ridge && !plan.method.refit && summary.g_step.is_none();
    let collapse = collapsed(summary, shared).filter(|_| selects && is_free);
    warnings.extend(collapse.or(few_rows.map(|warning| warning.then(message!(fix)))));
    warnings
}

fn low_rank(view: &ViewSummary, components: usize) -> Option<Message> {
    let ViewSummary { name, rank, regularizer, features, .. } = view;
    if view.features_kept.is_empty() {
        return Some(message!(
            "{}: under {} every weight is 0; lower it, give it relative to the largest useful one as \
             in `mu=10%`, or choose it with <cv=5>",
            name,
            regularizer
        ));
    }
    (*rank < components).then(|| {
        Message::from(format!(
            "{name}: its scores span only {rank} of the {components} components, from {} of its \
             {features} features; a smaller K would lose nothing of this view",
            view.features_kept.len()
        ))
    })
}

/// The verdict in words, unless it is a finding in every component.
fn by_chance(summary: &Summary) -> Option<Message> {
    let agreement = &summary.agreement;
    if agreement.beats_chance {
        return later_by_chance(summary);
    } else if let Some(doubt) = agreement.undecided_because {
        let opening = message!(
            "on {} shared rows, it is undecided whether the first component is beyond chance: ",
            agreement.shared_rows
        );
        return Some(opening.then(doubt.message()));
    } else if summary.shares_nothing() {
        return Some(message!(
            "nothing is shared: no component is better than chance on held-out rows. The model holds \
             the strongest, which is noise; more rows, or a sparse <reg=l21 components=1 auto=true>, may find more"
        ));
    }
    let fix = match agreement.chance_from {
        Chance::Folds if summary.choices.is_some() => "more rows may find more",
        Chance::Folds => "<auto=true> also tries other preparations",
        _ => "<auto=true> chooses a ridge, and checks it on held-out rows",
    };
    let finding = message!(
        "the fit is no better than chance: on {} shared rows, unrelated views do as well more than once in 20; ",
        agreement.shared_rows
    );
    Some(finding.then(message!(fix)))
}

/// Only held-out rows can tell, since fitted ones are compared with the first component of noise.
fn later_by_chance(summary: &Summary) -> Option<Message> {
    let is_chosen =
        summary.choices.as_ref().is_some_and(|choices| choices.shared_components.is_some());
    // Under a step on G, K may count clusters, which take one direction fewer.
    let held_out =
        summary.agreement.held_out.as_ref().filter(|_| !is_chosen && summary.g_step.is_none())?;
    let is_significant = |at: usize| summary.p_values.as_ref().is_some_and(|p| p[at] <= 0.05);
    let passes = |&at: &usize| held_out[at] > summary.agreement.chance[at] || is_significant(at);
    let last = (0..summary.components).rfind(passes)?;
    (last + 1 < summary.components).then(|| {
        message!("from component {} on, held-out rows do not bear the components out; use <components={}>, \
             or leave out <components> to have it chosen",
            last + 2,
            last + 1
        )
    })
}

/// Equal eigenvalues among those found, or more directions that every view reproduces than were.
fn ties(summary: &Summary) -> Option<Message> {
    const TIE: f64 = 1e-6;
    let (variances, lost) = (&summary.shared_variance, usize::from(summary.centered));
    let size = |view: &ViewSummary| {
        (view.rows.saturating_sub(lost), view.landmarks.unwrap_or(view.features))
    };
    let exact = exact_directions(summary.rows.saturating_sub(lost), summary.views.iter().map(size));
    if variances[0] > 1.0 - TIE && exact > 1 {
        return Some(message!(
            "the top eigenvalues tie, so G is arbitrary: with so many features, the views reproduce \
             any of {} directions exactly; add a ridge, as <auto=true> does",
            exact
        ));
    }
    let is_tied = |pair: &[f64]| pair[0] > 0.0 && (pair[0] - pair[1]).abs() <= TIE * pair[0];
    let first = variances.windows(2).position(is_tied)?;
    let last = first + variances[first..].windows(2).take_while(|pair| is_tied(pair)).count();
    Some(message!(
        "the eigenvalues of components {} to {} tie, so G is arbitrary there: any rotation of them \
         fits as well; a ridge, as <auto=true> chooses, tells them apart by their variance",
        first + 1,
        last + 1
    ))
}
