//! Results that are right, and likely to mislead.

use maxvar::View;
use maxvar::side::EXAMPLE;
use maxvar_io::{Matrix, some_of};

use super::agreement::FEW_ROWS;
use crate::align::Source;
use crate::prepare::Plan;
use crate::{Chance, Error, Result, Status, Summary, ViewSummary};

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

/// A warning if a spec was copied with its example in place of a file.
pub(crate) fn made_up_sources(plan: &Plan<'_>) -> Option<String> {
    let mut specs = plan.settings.regularizers.iter().chain(&plan.settings.g_step);
    let spec = specs.find(|spec| spec.contains(EXAMPLE))?;
    Some(format!(
        "in {spec}, {EXAMPLE} is made up and says nothing of your data; give a file in its place"
    ))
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
    if summary.status != Status::Interrupted {
        warnings.extend(by_chance(summary).or_else(|| later_by_chance(summary)));
    }
    for &view in summary.agreement.unrelated_views.iter().filter(|_| summary.agreement.beats_chance)
    {
        let name = &summary.views[view].name;
        warnings.push(format!("{name}: on held-out rows it shares no component with the other views; check its rows' order, or leave it out"));
    }
    warnings.extend(ties(summary));
    warnings.extend(summary.views.iter().filter_map(|view| low_rank(view, summary.components)));
    let components = 1..=summary.components;
    if let Some(first) = components.clone().find(|at| summary.shared_variance[at - 1] == 0.0) {
        let fix = match first {
            _ if summary.g_step.is_some() => "; lower K, or the weight of the step on G".into(),
            1 => String::new(),
            _ => format!("; use -k {}", first - 1),
        };
        warnings.push(format!(
            "from component {first} on, G is arbitrary, since no view carries it{fix}"
        ));
    }
    let carried = components.filter(|at| summary.shared_variance[at - 1] != 0.0);
    let fix = if summary.choices.is_some() { "" } else { ", or let --auto prepare the views" };
    warnings.extend(localized(shared, carried, rows, summary.g_step.is_some(), fix));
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

fn by_chance(summary: &Summary) -> Option<String> {
    let agreement = &summary.agreement;
    if !agreement.beats_chance
        && agreement.chance_from == Chance::Folds
        && agreement.chance[0] >= FEW_ROWS
    {
        return Some(format!(
            "the fit is no better than chance, but {} shared rows are too few to tell: only a held-out \
             correlation above {:.2} could pass; `-k 1 --reg ridge:mu=1 --permutations 999` uses all rows at once",
            agreement.shared_rows, agreement.chance[0]
        ));
    }
    if summary.shares_nothing() {
        let warning = "nothing is shared: no component is better than chance on held-out rows. The files \
            hold the strongest, which is noise; more rows, or a sparse `--reg l21 -k 1`, may find more";
        return Some(warning.into());
    }
    let (found, level, rows) = (agreement.judged()[0], agreement.chance[0], agreement.shared_rows);
    let (verdict, fix) = match agreement.chance_from {
        Chance::Folds if summary.choices.is_some() => {
            ("is", "more rows, or `--reg l21`, may find more")
        }
        Chance::Folds => ("is", "--auto also tries other preparations"),
        Chance::Shuffles => ("is", "--auto chooses a ridge, and checks it on held-out rows"),
        Chance::Bound => ("may be", "check it with --auto, --cv 5 or --permutations 99"),
    };
    (!agreement.beats_chance).then(|| {
        format!(
            "the fit {verdict} no better than chance: on {rows} shared rows the views correlate by \
             {found:.2}, and unrelated ones can reach {level:.2}; {fix}"
        )
    })
}

/// Only held-out rows can tell, since fitted ones are compared with the first component of noise.
fn later_by_chance(summary: &Summary) -> Option<String> {
    let is_chosen =
        summary.choices.as_ref().is_some_and(|choices| choices.shared_components.is_some());
    // Under a step on G, K may count clusters, which take one direction fewer.
    let held_out =
        summary.agreement.held_out.as_ref().filter(|_| !is_chosen && summary.g_step.is_none())?;
    let last =
        held_out.iter().zip(&summary.agreement.chance).rposition(|(found, level)| found > level)?;
    (last + 1 < summary.components).then(|| {
        format!(
            "from component {} on, held-out rows do not bear the components out; use -k {}, or leave \
             out -k to have it chosen",
            last + 2,
            last + 1
        )
    })
}

/// Equal eigenvalues among those found, or more directions that every view reproduces than were.
fn ties(summary: &Summary) -> Option<String> {
    const TIE: f64 = 1e-6;
    let (variances, lost) = (&summary.shared_variance, usize::from(summary.centered));
    let missed = |view: &ViewSummary| {
        view.rows.saturating_sub(lost + view.landmarks.unwrap_or(view.features))
    };
    let exact = summary.rows.saturating_sub(lost + summary.views.iter().map(missed).sum::<usize>());
    if variances[0] > 1.0 - TIE && exact > 1 {
        return Some(format!(
            "the top eigenvalues tie, so G is arbitrary: with so many features, the views reproduce \
             any of {exact} directions exactly; add a ridge, as --auto does"
        ));
    }
    let is_tied = |pair: &[f64]| pair[0] > 0.0 && (pair[0] - pair[1]).abs() <= TIE * pair[0];
    let first = variances.windows(2).position(is_tied)?;
    let last = first + variances[first..].windows(2).take_while(|pair| is_tied(pair)).count();
    Some(format!(
        "the eigenvalues of components {} to {} tie, so G is arbitrary there: any rotation of them \
         fits as well; a ridge, as --auto chooses, tells them apart by their variance",
        first + 1,
        last + 1
    ))
}

/// Half of a normal component lies in an eighth of its rows. Here it lies in a hundredth.
fn localized(
    shared: &Matrix,
    components: impl Iterator<Item = usize>,
    rows: &[String],
    has_g_step: bool,
    fix: &str,
) -> Option<String> {
    // A step on G can keep each component to a share of the rows on purpose.
    let usual = if has_g_step {
        shared.values().iter().filter(|&&entry| entry != 0.0).count() / shared.columns()
    } else {
        rows.len()
    };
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
        if count <= usual.div_ceil(100) {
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
             rare features{fix}",
            affected.join(", "),
            some_of(&holders)
        )
    })
}
