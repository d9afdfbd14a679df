//! Trial records gathered into one row per method, grid point, metric and task.

use indexmap::{IndexMap, IndexSet};
use maxvar_lab::internal::{Printed, Term};
use maxvar_lab::metrics::{Form, Info, Reading};
use maxvar_lab::{CellResults, Experiment, Point, Record, Results, Status};

use crate::hardware::{Hardware, commonest, is_timed, of, timed_on};
use crate::number::{axis_value, mean_and_sd};
use crate::verdict::{Ours, Theirs, Verdict};

pub(crate) struct Row<'a> {
    pub point: Point,
    pub form: Form,
    /// Whether its values depend on the hardware.
    pub is_timed: bool,
    /// Every trial, with its reading if it has one.
    pub readings: Vec<(&'a Record, Option<&'a Reading>)>,
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    /// The trials that have a value.
    pub trials: usize,
    /// The worst of the trials'.
    pub status: Status,
    pub published: Option<&'a Printed>,
    pub verdict: Option<Verdict>,
}

impl<'a> Row<'a> {
    fn new(
        experiment: &'a Experiment,
        cell: &'a CellResults,
        metric: &Info,
        task: Option<&str>,
        usual: Option<Hardware<'_>>,
    ) -> Self {
        let mut point = cell.point.clone();
        point.insert("metric".into(), metric.name.into());
        point.extend(task.map(|task| ("task".into(), task.into())));
        let find = |record: &'a Record| {
            (
                record,
                record
                    .metrics
                    .get(metric.name)
                    .and_then(|all| all.iter().find(|one| one.task.as_deref() == task)),
            )
        };
        let hardware = timed_on(cell, usual).filter(|_| is_timed(metric));
        let counts = |record: &&Record| hardware.is_none_or(|chosen| chosen == of(record));
        let readings: Vec<_> = cell.records.iter().filter(counts).map(find).collect();
        let values: Vec<f64> =
            readings.iter().filter_map(|(_, reading)| (*reading)?.value).collect();
        let ((mean, sd), trials) = (mean_and_sd(&values), values.len());

        let paper = experiment.published.as_ref();
        let published = paper.and_then(|paper| paper.at(&point));
        let judge = || {
            let paper = paper.filter(|paper| {
                paper.gives_verdicts() && cell.as_published && metric.form != Form::Resource
            })?;
            let theirs = Theirs {
                mean: published?.value?,
                rounding: published?.rounding,
                trials: paper.trials(),
            };
            Some(Verdict::of(&Ours { mean: mean?, sd: sd.unwrap_or(0.0), trials }, &theirs))
        };
        Self {
            form: metric.form,
            is_timed: is_timed(metric),
            readings,
            mean,
            sd,
            trials,
            status: status(cell),
            published,
            verdict: judge(),
            point,
        }
    }

    pub(crate) fn is_series(&self) -> bool {
        matches!(self.form, Form::Series { .. })
    }

    /// The trials that have a value, and their values.
    pub(crate) fn values(&self) -> impl Iterator<Item = (&Record, f64)> {
        self.readings.iter().filter_map(|&(record, reading)| Some((record, reading?.value?)))
    }
}

pub(crate) fn status(cell: &CellResults) -> Status {
    cell.records.iter().map(|record| record.status).max().unwrap_or(Status::Ok)
}

pub(crate) struct Rows<'a> {
    pub results: &'a Results,
    pub experiment: &'a Experiment,
    /// The most trials that any cell has.
    pub trials: usize,
    by_point: IndexMap<Point, Row<'a>>,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(results: &'a Results) -> Self {
        let (experiment, mut by_point) = (&results.experiment, IndexMap::new());
        let readings = |cell: &'a CellResults, metric: &'static str| {
            cell.records.iter().filter_map(move |record| record.metrics.get(metric)).flatten()
        };
        let usual = commonest(results.cells.iter().flat_map(|cell| &cell.records));
        for cell in &results.cells {
            for metric in &experiment.metrics {
                let mut tasks: IndexSet<_> =
                    readings(cell, metric.name).map(|reading| reading.task.as_deref()).collect();
                // A cell that did not run has the rows that the others have, to hold its status.
                if tasks.is_empty() && !status(cell).is_measured() {
                    tasks = results
                        .cells
                        .iter()
                        .flat_map(|other| readings(other, metric.name))
                        .map(|reading| reading.task.as_deref())
                        .collect();
                    tasks.extend(tasks.is_empty().then_some(None));
                }
                let rows =
                    tasks.into_iter().map(|task| Row::new(experiment, cell, metric, task, usual));
                by_point.extend(rows.map(|row| (row.point.clone(), row)));
            }
        }
        let trials = results.cells.iter().map(|cell| cell.records.len()).max().unwrap_or(0);
        Self { results, experiment, trials, by_point }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Row<'a>> {
        self.by_point.values()
    }

    /// The rows that are one number, not a series.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Row<'a>> {
        self.all().filter(|row| !row.is_series())
    }

    /// Whether two dimensions are the same or zipped together.
    pub(crate) fn together(&self, one: &str, other: &str) -> bool {
        let group = |name: &str| {
            self.experiment.axes.iter().find(|axis| axis.name == name).map(|axis| axis.group)
        };
        one == other || group(one).is_some() && group(one) == group(other)
    }

    /// The dimensions that tell `rows` apart, leaving out `shown` ones and any that are zipped
    /// with a shown or an earlier one.
    pub(crate) fn varying(&self, rows: &[&Row<'_>], shown: &[&str]) -> Vec<&'a str> {
        let mut found: Vec<&str> = Vec::new();
        for dimension in self.experiment.dimensions() {
            let varies = rows
                .windows(2)
                .any(|pair| pair[0].point.get(dimension) != pair[1].point.get(dimension));
            if varies && !shown.iter().chain(&found).any(|other| self.together(dimension, other)) {
                found.push(dimension);
            }
        }
        found
    }

    /// The row at `point` once some dimensions are given other values. Zipped axes follow.
    pub(crate) fn moved<'s>(
        &self,
        point: &Point,
        changes: impl IntoIterator<Item = (&'s str, &'s str)>,
    ) -> Option<&Row<'a>> {
        let (mut point, axes) = (point.clone(), &self.experiment.axes);
        for (dimension, value) in changes {
            point.insert(dimension.into(), value.into());
            if let Some(axis) = axes.iter().find(|axis| axis.name == dimension) {
                let at = axis.values.iter().position(|known| known == value)?;
                point.extend(
                    axes.iter()
                        .filter(|other| other.group == axis.group)
                        .map(|other| (other.name.clone(), other.values[at].clone())),
                );
            }
        }
        self.by_point
            .get(&point)
            .or_else(|| point.remove("task").and_then(|_| self.by_point.get(&point)))
    }

    /// The value of `term`, with the dimensions that it leaves open taken from `point`, and its row
    /// unless it is a plain number.
    pub(crate) fn evaluate(&self, term: &Term, point: &Point) -> Option<(f64, Option<&Row<'a>>)> {
        let Some(metric) = &term.metric else { return Some((term.factor, None)) };
        let fixed = term
            .at
            .iter()
            .filter_map(|(dimension, values)| Some((dimension, values.first()?.as_str())));
        let row = self.moved(point, fixed.chain([("metric", metric.as_str())]))?;
        Some((term.factor * row.mean?, Some(row)))
    }

    /// A dimension's value as tables and figures show it.
    pub(crate) fn label(&self, dimension: &str, value: &str) -> String {
        match dimension {
            "method" => self
                .experiment
                .methods
                .iter()
                .find(|method| method.name == value)
                .map_or(value, |method| &method.label)
                .into(),
            "metric" | "task" => value.into(),
            _ => axis_value(value),
        }
    }

    /// [`Self::label`], saying which axis it is of.
    pub(crate) fn long_label(&self, dimension: &str, value: &str) -> String {
        match dimension {
            "method" | "metric" | "task" => self.label(dimension, value),
            _ => format!("{dimension} = {}", self.label(dimension, value)),
        }
    }

    /// Where `value` comes among the values of `dimension`.
    pub(crate) fn rank(&self, dimension: &str, value: &str) -> Option<usize> {
        match (dimension, self.experiment.axes.iter().find(|axis| axis.name == dimension)) {
            (_, Some(axis)) => axis.values.iter().position(|known| known == value),
            ("metric", _) => self.experiment.metrics.iter().position(|metric| metric.name == value),
            _ => self
                .all()
                .position(|row| row.point.get(dimension).is_some_and(|known| known == value)),
        }
    }
}
