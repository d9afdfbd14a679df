//! The result files that scripts read.

use std::io::{self, Write};

use indexmap::IndexMap;
use maxvar_io::guarded;
use polars::prelude::{Column, CsvWriter, DataFrame, NamedFrom, SerWriter, Series};

use crate::curves::Curve;
use crate::overview::Part;
use crate::rows::{Row, Rows};

/// A data frame with a line per item.
struct Frame<T> {
    items: Vec<T>,
    columns: Vec<Column>,
}

impl<T> Frame<T> {
    /// Begins with the dimensions of each item's row.
    fn new<'a>(rows: &Rows<'_>, items: Vec<T>, row: impl Fn(&T) -> &Row<'a>) -> Self {
        let frame = Self { items, columns: Vec::new() };
        rows.experiment
            .dimensions()
            .into_iter()
            .fold(frame, |frame, name| frame.text(name, |item| row(item).point.get(name).cloned()))
    }

    fn column<V>(mut self, name: &str, value: impl Fn(&T) -> V) -> Self
    where
        Series: NamedFrom<Vec<V>, [V]>,
    {
        let values: Vec<V> = self.items.iter().map(value).collect();
        self.columns.push(Column::new(name.into(), values));
        self
    }

    fn text(self, name: &str, value: impl Fn(&T) -> Option<String>) -> Self {
        self.column(name, |item| value(item).map(|text| guarded(&text).into_owned()))
    }

    /// A column that marks the stale items, if there are any.
    fn marked(self, is_stale: impl Fn(&T) -> bool) -> Self {
        if !self.items.iter().any(&is_stale) {
            return self;
        }
        self.text("status", |item| is_stale(item).then(|| "stale".into()))
    }

    fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let mut frame = DataFrame::new(self.items.len(), self.columns).map_err(io::Error::other)?;
        CsvWriter::new(out).finish(&mut frame).map_err(io::Error::other)
    }
}

/// `NAME.csv`.
pub(crate) fn means(rows: &Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    Frame::new(rows, rows.numbers().collect(), |row| *row)
        .column("mean", |row| row.mean)
        .column("sd", |row| row.sd)
        .column("trials", |row| row.trials as u64)
        .text("status", |row| Some(row.status_word().into()))
        .text("published", |row| Some(row.published?.text.clone()))
        .text("verdict", |row| Some(row.verdict?.as_str().into()))
        .write(out)
}

/// `NAME.differences.csv`.
pub(crate) fn differences(rows: &Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut items = Vec::new();
    for (table, baseline) in
        rows.experiment.tables.iter().filter_map(|table| Some((table, table.minus.as_ref()?)))
    {
        let name: Vec<_> = baseline
            .iter()
            .map(|(dimension, values)| format!("{dimension}={}", values.concat()))
            .collect();
        let shown = rows.numbers().filter(|row| table.only.allows(&row.point));
        items.extend(
            shown.filter_map(|row| Some((row, name.join(" "), rows.difference(row, baseline)?))),
        );
    }
    Frame::new(rows, items, |(row, ..)| row)
        .text("baseline", |(_, name, _)| Some(name.clone()))
        .column("difference", |(.., difference)| Some(difference.mean))
        .column("low", |(.., difference)| Some(difference.interval?.low))
        .column("high", |(.., difference)| Some(difference.interval?.high))
        .marked(|(.., difference)| difference.is_stale)
        .write(out)
}

/// `NAME.curves.csv`.
pub(crate) fn curves(
    rows: &Rows<'_>,
    curves: &[Curve<'_, '_>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let points =
        curves.iter().flat_map(|curve| curve.points.iter().map(|point| (curve.row, point)));
    Frame::new(rows, points.collect(), |(row, _)| row)
        // A name with a space, which no axis can have.
        .column("series x", |(_, point)| Some(point.x))
        .column("mean", |(_, point)| Some(point.mean))
        .column("sd", |(_, point)| point.sd)
        .text("published", |(_, point)| Some(point.published.text.clone()))
        .text("verdict", |(_, point)| Some(point.verdict?.as_str().into()))
        .marked(|(row, _)| row.is_stale)
        .write(out)
}

/// `NAME.series.csv`. A method's rows are empty on the axes that it does not use.
pub(crate) fn series(rows: &Rows<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut curves = IndexMap::new();
    for row in rows.all().filter(|row| row.is_series()) {
        curves.entry(rows.experiment.reduced(&row.point)).or_insert(row);
    }
    let mut items = Vec::new();
    for (point, row) in &curves {
        for (trial, curve) in row.curves() {
            items.extend(curve.iter().map(|&(x, y)| (point, trial as u64, x, y)));
        }
    }
    let mut frame = Frame { items, columns: Vec::new() };
    for name in rows.experiment.dimensions() {
        frame = frame.text(name, |(point, ..)| point.get(name).cloned());
    }
    frame
        .column("trial", |item| item.1)
        .column("series x", |item| item.2)
        .column("value", |item| item.3)
        .write(out)
}

/// `claims.csv`.
pub(crate) fn claims(parts: &[Part], out: &mut dyn Write) -> io::Result<()> {
    let claims = parts.iter().flat_map(|part| part.claims.iter().map(move |claim| (part, claim)));
    let filled = |text: &String| (!text.is_empty()).then(|| text.clone());
    Frame { items: claims.collect(), columns: Vec::new() }
        .text("experiment", |(part, _)| Some(part.name.clone()))
        .text("claim", |(_, claim)| Some(claim.text.clone()))
        .text("source", |(_, claim)| {
            Some(if claim.paper.is_some() { "paper" } else { "ours" }.into())
        })
        .text("result", |(_, claim)| Some(claim.result.as_str().into()))
        .text("place", |(_, claim)| claim.paper.clone())
        .text("reading", |(_, claim)| filled(&claim.reading))
        .text("reason", |(_, claim)| filled(&claim.reason))
        .text("evidence", |(_, claim)| filled(&claim.evidence))
        .text("on_published", |(_, claim)| Some(claim.on_published?.as_str().into()))
        .write(out)
}
