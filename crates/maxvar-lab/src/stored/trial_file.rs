//! `NAME.trials.csv`: a row per trial, metric and task, which together hold each record whole.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Results;
use crate::common::environment::Machine;
use crate::common::error::{Error, Result};
use crate::common::files::read_if_present;
use crate::metrics::Reading;
use crate::stored::record::{Record, Status};

/// The columns after the dimensions. The last is never empty, so a row that was cut short shows.
const COLUMNS: &str = "trial value status message series commit hardware threads elapsed cell \
                       inputs behaviour format_version";

/// Two more, which a file has only if one of its records does. Every reader goes by the header.
const LATER_COLUMNS: [&str; 2] = ["data_behaviour", "metric_behaviour"];

#[derive(Serialize, Deserialize)]
struct Row {
    #[serde(skip_serializing)]
    task: Option<String>,
    #[serde(skip_serializing)]
    metric: String,
    trial: usize,
    value: Option<f64>,
    status: Status,
    message: Option<String>,
    /// `(x y)(x y)…`
    series: String,
    commit: String,
    hardware: String,
    threads: usize,
    elapsed: f64,
    cell: String,
    inputs: String,
    behaviour: Option<f64>,
    format_version: u64,
    #[serde(skip_serializing)]
    data_behaviour: Option<f64>,
    #[serde(skip_serializing)]
    metric_behaviour: Option<f64>,
}

impl Row {
    fn new(record: &Record, metric: &str, reading: &Reading) -> Self {
        Self {
            task: reading.task.clone(),
            metric: metric.into(),
            trial: record.trial,
            value: reading.value,
            status: record.status,
            message: record.message.as_deref().map(inert),
            series: reading.series.iter().map(|(x, y)| format!("({x:?} {y:?})")).collect(),
            commit: inert(&record.machine.commit),
            hardware: inert(&record.machine.hardware),
            threads: record.machine.threads,
            elapsed: record.elapsed,
            cell: record.cell.clone(),
            inputs: inert(&record.inputs),
            behaviour: record.behaviour,
            format_version: record.format_version,
            data_behaviour: record.data_behaviour,
            metric_behaviour: record.metric_behaviour.get(metric).copied(),
        }
    }

    fn record(&self) -> Record {
        let [commit, hardware] = [&self.commit, &self.hardware].map(|text| revive(text));
        Record {
            format_version: self.format_version,
            cell: self.cell.clone(),
            inputs: revive(&self.inputs),
            behaviour: self.behaviour,
            data_behaviour: self.data_behaviour,
            metric_behaviour: Default::default(),
            trial: self.trial,
            status: self.status,
            metrics: Default::default(),
            message: self.message.as_deref().map(revive),
            elapsed: self.elapsed,
            machine: Machine { commit, hardware, threads: self.threads },
        }
    }

    fn reading(&self) -> Option<Reading> {
        let number = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
        let point = |text: &str| {
            let (x, y) = text.strip_prefix('(')?.strip_suffix(')')?.split_once(' ')?;
            number(x).zip(number(y))
        };
        let series = self.series.split_inclusive(')').map(point).collect::<Option<_>>()?;
        let reading = Reading { task: self.task.as_deref().map(revive), value: self.value, series };
        self.value.is_none_or(f64::is_finite).then_some(reading)
    }
}

fn inert(text: &str) -> String {
    maxvar_io::guarded(text).into()
}

fn revive(text: &str) -> String {
    maxvar_io::unguarded(text).into()
}

pub(super) fn write(results: &Results, out: &mut dyn Write) -> csv::Result<()> {
    let dimensions = results.experiment.dimensions();
    let mut out = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    let mut records = results.cells.iter().flat_map(|cell| &cell.records);
    let has_later =
        records.any(|one| one.data_behaviour.is_some() || !one.metric_behaviour.is_empty());
    let later = if has_later { LATER_COLUMNS.len() } else { 0 };
    let header = dimensions.iter().copied().chain(COLUMNS.split_whitespace());
    out.write_record(header.chain(LATER_COLUMNS.into_iter().take(later)))?;
    let nothing = [Reading::default()];
    for (point, cell) in results.distinct() {
        for metric in &results.experiment.metrics {
            for record in &cell.records {
                // An empty row says that a metric was taken and did not apply, or why none was.
                let readings = match record.metrics.get(metric.name) {
                    None => continue,
                    Some(readings) if !readings.is_empty() => readings.as_slice(),
                    Some(_) => &nothing,
                };
                for row in readings.iter().map(|reading| Row::new(record, metric.name, reading)) {
                    let place = |dimension: &&str| match *dimension {
                        "metric" => inert(&row.metric),
                        "task" => inert(row.task.as_deref().unwrap_or_default()),
                        other => point.get(other).map(|value| inert(value)).unwrap_or_default(),
                    };
                    let places: Vec<_> = dimensions.iter().map(place).collect();
                    let behaviours = [row.data_behaviour, row.metric_behaviour];
                    out.serialize((places, &row, &behaviours[..later]))?;
                }
            }
        }
    }
    Ok(out.flush()?)
}

/// The records in the file, by cell and trial; none if there is no file.
pub(super) fn read(path: &Path) -> Result<HashMap<(String, usize), Record>> {
    let bytes = read_if_present(path)?;
    let damaged = |position: Option<&csv::Position>| Error::Invalid {
        file: path.to_owned(),
        line: position.map_or(1, |position| position.line() as usize),
        message: "this is not as maxvar wrote it; restore the file, or delete it".into(),
    };
    let mut reader = csv::Reader::from_reader(bytes.as_slice());
    let header = reader.headers().map_err(|error| damaged(error.position()))?.clone();
    let version_at = header.iter().position(|name| name == "format_version");
    let mut records = HashMap::new();
    for line in reader.records() {
        let line = line.map_err(|error| damaged(error.position()))?;
        let version = version_at.and_then(|at| line[at].parse().ok());
        if let Some(version) = version.filter(|&version| version > Record::FORMAT_VERSION) {
            return Err(Error::NewerRecord { path: path.to_owned(), version });
        }
        let row: Row = line.deserialize(Some(&header)).map_err(|_| damaged(line.position()))?;
        // A cell names a file, so it must be a digest and nothing else.
        let is_digest = row.cell.bytes().all(|byte| byte.is_ascii_hexdigit());
        let reading =
            row.reading().filter(|_| is_digest).ok_or_else(|| damaged(line.position()))?;
        let record = records.entry((row.cell.clone(), row.trial)).or_insert_with(|| row.record());
        record
            .metric_behaviour
            .extend(row.metric_behaviour.map(|value| (revive(&row.metric), value)));
        // Grid points that share a cell each list its rows.
        let readings = record.metrics.entry(revive(&row.metric)).or_default();
        if reading != Reading::default() && !readings.contains(&reading) {
            readings.push(reading);
        }
    }
    Ok(records)
}
