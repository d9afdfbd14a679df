//! Results that are right, and likely to mislead.

use maxvar::View;
use maxvar_io::{Matrix, some_of};

use crate::align::Source;
use crate::{Error, Result, Status, Summary, Validation, ViewSummary};

/// A warning for a view's constant columns, and an error if it has no others.
pub(crate) fn constant_columns(view: &View, source: &Source) -> Result<Option<String>> {
    let columns = source.features.iter().zip(view.column_energies());
    let constant: Vec<_> =
        columns.filter(|(_, energy)| *energy == 0.0).map(|(name, _)| name).collect();
    if constant.len() == view.columns() {
        return Err(Error::view(
            &source.name,
            "every column is constant or empty; leave the view out",
        ));
    }
    Ok((!constant.is_empty()).then(|| {
        format!("{}: constant or empty columns get no weight: {}", source.name, some_of(&constant))
    }))
}

pub(crate) fn of_fit(summary: &Summary, shared: &Matrix, rows: &[String]) -> Vec<String> {
    let mut warnings = Vec::from_iter(match summary.status {
        Status::Converged => None,
        Status::IterationLimit => Some(format!(
            "{} stopped at its limit of {} iterations; raise --max-iter, or pass --scale if the \
             columns differ in units",
            summary.solver, summary.iterations
        )),
        Status::Interrupted => Some("interrupted: this is the result so far".into()),
    });
    for view in &summary.views {
        warnings.extend(low_rank(view, summary.components));
        warnings.extend(overfitted(view).filter(|_| summary.validation.is_none()));
    }
    let components = 1..=summary.components;
    if let Some(first) = components.clone().find(|at| summary.shared_variance[at - 1] == 0.0) {
        let fix = if first > 1 { format!("; use -k {}", first - 1) } else { String::new() };
        warnings.push(format!(
            "from component {first} on, G is arbitrary, since no view carries it{fix}"
        ));
    }
    let carried = components.filter(|at| summary.shared_variance[at - 1] != 0.0);
    warnings.extend(localized(shared, carried, rows));
    warnings.extend(summary.validation.as_ref().and_then(unconvincing));
    warnings
}

fn low_rank(view: &ViewSummary, components: usize) -> Option<String> {
    let ViewSummary { name, rank, regularizer, features, .. } = view;
    if view.features_kept.is_empty() {
        return Some(format!(
            "{name}: under {regularizer} every weight is 0; lower it, give it relative to the \
             largest useful one as in `mu=10%`, or choose it with --cv 5"
        ));
    }
    (*rank < components).then(|| {
        format!(
            "{name}: its scores span only {rank} of the {components} components, from {} of its \
             {features} features; a smaller K would lose nothing of this view",
            view.features_kept.len()
        )
    })
}

/// Choosing a few of many features overfits too, so all of them count.
fn overfitted(view: &ViewSummary) -> Option<String> {
    let ViewSummary { name, features, rows, .. } = view;
    (2 * features >= *rows && !view.features_kept.is_empty()).then(|| {
        format!(
            "{name}: with {features} features for {rows} rows, correlations near 1 arise by chance and \
             mean nothing; check them with --cv 5 or --permutations 99"
        )
    })
}

/// Half of a normal component lies in an eighth of its rows. Here it lies in a hundredth.
fn localized(
    shared: &Matrix,
    components: impl Iterator<Item = usize>,
    rows: &[String],
) -> Option<String> {
    let (mut affected, mut holders) = (Vec::new(), Vec::new());
    for component in components.filter(|_| rows.len() >= 30) {
        let mut squares: Vec<(f64, &String)> = shared
            .values()
            .chunks_exact(shared.columns())
            .map(|row| row[component - 1].powi(2))
            .zip(rows)
            .collect();
        squares.sort_by(|a, b| b.0.total_cmp(&a.0));
        let half = 0.5 * squares.iter().map(|(square, _)| square).sum::<f64>();
        let mut held = 0.0;
        let count = squares
            .iter()
            .take_while(|(square, _)| {
                held += square;
                held <= half
            })
            .count()
            + 1;
        if count <= rows.len().div_ceil(100) {
            affected.push(component.to_string());
            let new: Vec<_> = squares[..count]
                .iter()
                .map(|(_, name)| *name)
                .filter(|name| !holders.contains(name))
                .collect();
            holders.extend(new);
        }
    }
    (!affected.is_empty()).then(|| {
        format!(
            "a few rows hold most of G in component {}: {}; check them for outliers, duplicates or \
             rare features, or regularize more",
            affected.join(", "),
            some_of(&holders)
        )
    })
}

fn unconvincing(validation: &Validation) -> Option<String> {
    let best = &validation.path[validation.chosen];
    (best.agreement <= 2.0 * best.standard_error).then(|| {
        format!(
            "on held-out rows the views agree by only {:.2} ± {:.2} at best, so the fit may be \
             chance; try a smaller K or another regularizer",
            best.agreement, best.standard_error
        )
    })
}
