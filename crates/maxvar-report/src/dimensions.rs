//! An experiment's dimensions: how they move together, and what they are called.

use maxvar_lab::internal::Mean;
use maxvar_lab::metrics::{Form, Info};
use maxvar_lab::{Experiment, Point};
use maxvar_plot::readable;

use crate::maths::verbatim;

/// Whether two dimensions are the same or zipped together.
pub(crate) fn together(experiment: &Experiment, one: &str, other: &str) -> bool {
    let group =
        |name: &str| experiment.axes.iter().find(|axis| axis.name == name).map(|axis| axis.group);
    one == other || group(one).is_some() && group(one) == group(other)
}

/// `point` once some dimensions are given other values. Zipped axes follow, and only a metric
/// that has tasks keeps the task.
pub(crate) fn moved<'s>(
    experiment: &Experiment,
    point: &Point,
    changes: impl IntoIterator<Item = (&'s str, &'s str)>,
) -> Option<Point> {
    let (mut point, axes) = (point.clone(), &experiment.axes);
    for (dimension, value) in changes {
        point.insert(dimension.into(), value.into());
        if let Some(axis) = axes.iter().find(|axis| axis.name == dimension) {
            let at = axis.values.iter().position(|known| known == value)?;
            for zipped in axes.iter().filter(|other| other.group == axis.group) {
                point.insert(zipped.name.clone(), zipped.values[at].clone());
            }
        }
    }
    if experiment.metric(point.get("metric")?)?.form != Form::ByTask {
        point.remove("task");
    }
    Some(point)
}

/// Where a mean is found.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Place {
    pub point: Point,
    /// For a series, the place on it.
    pub x: Option<f64>,
}

impl Place {
    /// That of `mean`, with the dimensions that it leaves open taken from `point`.
    pub(crate) fn of(experiment: &Experiment, mean: &Mean, point: &Point) -> Option<Self> {
        let metric = mean.metric.as_str();
        let series_axis = experiment.metric(metric)?.form.series_axis();
        let (mut changes, mut x) = (vec![("metric", metric)], None);
        for (dimension, values) in mean.at.iter() {
            if Some(dimension) == series_axis {
                x = values.first()?.parse().ok();
            } else {
                changes.push((dimension, values.first()?));
            }
        }
        Some(Self { point: moved(experiment, point, changes)?, x })
    }
}

/// A dimension's value as tables and figures show it.
pub(crate) fn label(experiment: &Experiment, dimension: &str, value: &str) -> String {
    match dimension {
        "method" => {
            let method = experiment.methods.iter().find(|method| method.name == value);
            method.map_or(value, |method| &method.label).into()
        }
        "metric" => match experiment.label_of(value) {
            Some(label) => label.into(),
            None => experiment.metric(value).map_or(value.into(), Info::label),
        },
        "task" => verbatim(value),
        _ => readable(value),
    }
}

/// What a dimension itself is called.
pub(crate) fn heading<'a>(experiment: &'a Experiment, dimension: &'a str) -> &'a str {
    experiment.label_of(dimension).unwrap_or(dimension)
}

/// [`label`], saying which axis it is of.
pub(crate) fn long_label(experiment: &Experiment, dimension: &str, value: &str) -> String {
    match dimension {
        "method" | "metric" | "task" => label(experiment, dimension, value),
        _ => {
            format!("{} = {}", heading(experiment, dimension), label(experiment, dimension, value))
        }
    }
}

/// The values of `point` on these dimensions, as in "AltMaxVar, views = 3".
pub(crate) fn describe(experiment: &Experiment, point: &Point, dimensions: &[&str]) -> String {
    let one = |&dimension: &&str| Some(long_label(experiment, dimension, point.get(dimension)?));
    dimensions.iter().filter_map(one).collect::<Vec<_>>().join(", ")
}

/// The start of the profile's label, up to its colon, such as "Reduced".
pub(crate) fn caveat(experiment: &Experiment) -> Option<&str> {
    let (caveat, _) = experiment.label.as_ref()?.split_once(':')?;
    Some(caveat)
}
