//! Trial records gathered into one row per method, grid point, metric and task.

use indexmap::{IndexMap, IndexSet};
use maxvar_lab::internal::Printed;
use maxvar_lab::metrics::{Form, Info, Reading};
use maxvar_lab::{CellResults, Experiment, Method, Point, Record, Results, Status};

use crate::difference::{Bootstraps, over_trials};
use crate::dimensions::{Place, moved, together};
use crate::hardware::{Hardware, commonest, of, timed_on};
use crate::number::{mean, mean_and_sd};
use crate::verdict::Verdict;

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
    /// Whether they come from other code or files than today's.
    pub is_stale: bool,
    /// Whether data and method are those of the `paper` profile, as they are today.
    pub as_published: bool,
    /// The held-out rows over the fitted ones, if the trials are splits of the same rows.
    pub overlap: f64,
    pub published: Option<&'a Printed>,
    /// Where the published value is from, if not from the paper.
    pub source: Option<&'a str>,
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
        let hardware = timed_on(cell, usual).filter(|_| metric.is_timed());
        let counts = |record: &&Record| hardware.is_none_or(|chosen| chosen == of(record));
        let readings: Vec<_> = cell.records.iter().filter(counts).map(find).collect();
        let values: Vec<f64> =
            readings.iter().filter_map(|(_, reading)| (*reading)?.value).collect();
        let (mean, sd) = mean_and_sd(&values);

        let is_number = metric.form.series_axis().is_none();
        let paper = experiment.published.as_ref().filter(|_| is_number);
        let published = paper.and_then(|paper| paper.cell(&point));
        let is_judged = cell.as_published && !cell.is_stale && metric.form != Form::Resource;
        let judged = published.filter(|_| is_judged);
        Self {
            form: metric.form,
            is_timed: metric.is_timed(),
            readings,
            mean,
            sd,
            trials: values.len(),
            status: status(cell),
            is_stale: cell.is_stale,
            as_published: cell.as_published && !cell.is_stale,
            overlap: cell.overlap,
            published: published.map(|(_, printed)| printed),
            source: published.and_then(|(set, _)| set.source.as_deref()),
            verdict: judged.and_then(|(set, printed)| Verdict::against(&values, set, printed)),
            point,
        }
    }

    /// Its status as result files have it.
    pub(crate) fn status_word(&self) -> &'static str {
        if self.is_stale { "stale" } else { self.status.as_str() }
    }

    pub(crate) fn is_series(&self) -> bool {
        matches!(self.form, Form::Series { .. })
    }

    /// The trials that have a value, and their values.
    pub(crate) fn values(&self) -> impl Iterator<Item = (&Record, f64)> {
        self.readings.iter().filter_map(|&(record, reading)| Some((record, reading?.value?)))
    }

    /// The means of batches of held-out rows, if it is a single trial that has them.
    pub(crate) fn batches(&self) -> Option<Vec<f64>> {
        let [(_, Some(reading))] = self.readings[..] else { return None };
        let has_batches = self.form == Form::Number && reading.series.len() > 1;
        has_batches.then(|| reading.series.iter().map(|&(_, mean)| mean).collect())
    }

    /// Half of the 95% interval of its mean.
    pub(crate) fn reach(&self) -> Option<f64> {
        let values = Vec::from_iter(self.values().map(|(_, value)| value));
        let over = match self.batches() {
            Some(batches) => over_trials(&batches, 0.0)?,
            None => over_trials(&values, self.overlap)?,
        };
        Some(over.interval?.high - over.mean)
    }

    /// The trials that have a curve, by number, and their curves.
    pub(crate) fn curves(&self) -> impl Iterator<Item = (usize, &[(f64, f64)])> {
        let all = self.readings.iter();
        let curves =
            all.filter_map(|&(record, reading)| Some((record.trial, &reading?.series[..])));
        curves.filter(|(_, curve)| !curve.is_empty())
    }

    /// Each trial's number, and its value or its curve's at `x`.
    pub(crate) fn values_at(&self, x: Option<f64>) -> Vec<(usize, f64)> {
        let Some(x) = x else {
            return self.values().map(|(record, value)| (record.trial, value)).collect();
        };
        let begun = self.curves().filter(|(_, curve)| curve[0].0 <= x);
        begun.map(|(trial, curve)| (trial, value_at(curve, x))).collect()
    }
}

/// Straight between the points, since trials keep different ones. A curve that has ended keeps its
/// last value.
pub(crate) fn value_at(curve: &[(f64, f64)], x: f64) -> f64 {
    let next = curve.partition_point(|&(at, _)| at <= x).max(1);
    let (x0, y0) = curve[next - 1];
    curve.get(next).map_or(y0, |(x1, y1)| y0 + (y1 - y0) * (x - x0) / (x1 - x0))
}

pub(crate) fn status(cell: &CellResults) -> Status {
    cell.records.iter().map(|record| record.status).max().unwrap_or(Status::Ok)
}

pub(crate) struct Rows<'a> {
    pub results: &'a Results,
    pub experiment: &'a Experiment,
    /// The most trials that any cell has.
    pub trials: usize,
    pub bootstraps: Bootstraps,
    by_point: IndexMap<Point, Row<'a>>,
}

impl<'a> Rows<'a> {
    /// Those of `results`, and of its [`Results::means`].
    pub(crate) fn new(results: &'a Results, means: &'a [CellResults]) -> Self {
        let (experiment, mut by_point) = (&results.experiment, IndexMap::new());
        let readings = |cell: &'a CellResults, metric: &'static str| {
            cell.records.iter().filter_map(move |record| record.metrics.get(metric)).flatten()
        };
        let usual = commonest(results.cells.iter().flat_map(|cell| &cell.records));
        for cell in results.cells.iter().chain(means) {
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
        Self { results, experiment, trials, bootstraps: Bootstraps::default(), by_point }
    }

    /// Whether the experiment's settings were chosen by the published values.
    pub(crate) fn is_fitted(&self) -> bool {
        self.experiment.published.as_ref().is_some_and(|published| published.is_fitted)
    }

    /// A sentence on the stale cells, if there are any.
    pub(crate) fn staleness(&self) -> Option<String> {
        let is_stale = |method: &&Method| {
            self.results
                .cells
                .iter()
                .any(|cell| cell.is_stale && cell.point["method"] == method.name)
        };
        let stale = self.experiment.methods.iter().filter(is_stale);
        let labels = Vec::from_iter(stale.map(|method| method.label.as_str()));
        (!labels.is_empty()).then(|| {
            format!(
                "Stale: code or input files have changed since trials of {} ran. Run the experiment again.",
                labels.join(", ")
            )
        })
    }

    /// The metrics that have no value in any cell that ran.
    pub(crate) fn empty_metrics(&self) -> Vec<&'static str> {
        let records = || self.results.cells.iter().flat_map(|cell| &cell.records);
        let has_value = |name: &str| {
            records().any(|record| record.metrics.get(name).is_some_and(|own| !own.is_empty()))
        };
        let has_run = records().any(|record| record.status.is_measured());
        let names = self.experiment.metrics.iter().map(|metric| metric.name);
        names.filter(|name| has_run && !has_value(name)).collect()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Row<'a>> {
        self.by_point.values()
    }

    /// The rows that are one number, not a series.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Row<'a>> {
        self.all().filter(|row| !row.is_series())
    }

    /// The dimensions that tell `rows` apart, leaving out `shown` ones and any that are zipped
    /// with a shown or an earlier one.
    pub(crate) fn varying(&self, rows: &[&Row<'_>], shown: &[&str]) -> Vec<&'a str> {
        let mut found: Vec<&str> = Vec::new();
        for dimension in self.experiment.dimensions() {
            let varies = rows
                .windows(2)
                .any(|pair| pair[0].point.get(dimension) != pair[1].point.get(dimension));
            if varies
                && !shown
                    .iter()
                    .chain(&found)
                    .any(|other| together(self.experiment, dimension, other))
            {
                found.push(dimension);
            }
        }
        found
    }

    pub(crate) fn get(&self, point: &Point) -> Option<&Row<'a>> {
        let without_task = || {
            let mut point = point.clone();
            point.remove("task")?;
            self.by_point.get(&point)
        };
        self.by_point.get(point).or_else(without_task)
    }

    /// The row at `point` once some dimensions are given other values.
    pub(crate) fn moved<'s>(
        &self,
        point: &Point,
        changes: impl IntoIterator<Item = (&'s str, &'s str)>,
    ) -> Option<&Row<'a>> {
        self.get(&moved(self.experiment, point, changes)?)
    }

    pub(crate) fn mean_at(&self, place: &Place) -> Option<f64> {
        let trials = self.get(&place.point)?.values_at(place.x);
        mean(&trials.into_iter().map(|(_, value)| value).collect::<Vec<_>>())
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
