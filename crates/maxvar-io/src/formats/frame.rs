//! Arrow's record batches, from a Parquet or an Arrow file, as a table.

use std::collections::BTreeMap;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{DataType, Schema};
use serde::Deserialize;
use serde_json::Value;

use super::cells::{numbers, of_number, spelt};
use crate::arrange::{Raw, joined};
use crate::budget::Room;
use crate::delimited::name;
use crate::error::{Parsed, damaged};
use crate::limits::EXACT;
use crate::{Matrix, Table};

/// pandas' index names the rows. Any other column that is not numbers is marked as words.
pub(super) fn table(
    format: &str,
    schema: &Schema,
    batches: impl Iterator<Item = Parsed<RecordBatch>>,
    room: &Room<'_>,
) -> Parsed<Raw> {
    let pandas = schema.metadata().get("pandas").and_then(|text| serde_json::from_str(text).ok());
    let pandas: Value = pandas.unwrap_or_default();
    let (index, fields) = (Index::of(&pandas), schema.fields());
    let spell = |array: &ArrayRef| {
        room.take(48 * array.len() as u64)?;
        spelt(array).map_err(|error| {
            format!(
                "its cells of type {} cannot be read ({error}); save them as text",
                array.data_type()
            )
        })
    };
    let (levels, columns): (Vec<usize>, Vec<usize>) =
        (0..fields.len()).partition(|&at| index.levels.contains(fields[at].name()));
    let (width, mut values, mut names) = (columns.len(), Vec::new(), Vec::new());
    let mut texts: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    let mut words = Vec::new();
    for batch in batches {
        let (batch, first) = (batch?, values.len());
        if batch.num_rows() == 0 {
            continue;
        }
        room.matrix(batch.num_rows() as u64, width as u64, None, 1)?;
        values.resize(first + batch.num_rows() * width, f64::NAN);
        let parts = levels.iter().map(|&at| spell(batch.column(at))).collect::<Parsed<Vec<_>>>()?;
        names.extend(parts.into_iter().reduce(joined).unwrap_or_default());
        for (place, array) in columns.iter().map(|&at| batch.column(at)).enumerate() {
            let numbers = numbers(array);
            // Whole numbers too long for a double may be names.
            let is_long = |numbers: &Vec<f64>| {
                !array.data_type().is_floating() && numbers.iter().any(|x| x.abs() >= EXACT)
            };
            if texts.contains_key(&place) || numbers.as_ref().is_none_or(is_long) {
                let earlier = values[..first].iter().skip(place).step_by(width);
                let cells = texts.entry(place);
                cells
                    .or_insert_with(|| earlier.copied().map(of_number).collect())
                    .extend(spell(array)?);
            }
            match numbers {
                Some(numbers) => values[first + place..]
                    .iter_mut()
                    .step_by(width)
                    .zip(numbers)
                    .for_each(|(cell, x)| *cell = x),
                None if first == 0 => words.push(place),
                None => {}
            }
        }
    }
    let rows = values.len() / width.max(1);
    crate::limits::require_size(rows as u64, width as u64, None)?;
    let mut table = Table::of_format(format, Matrix::dense(rows, width, values));
    let counted = || index.range.as_ref()?.names(rows);
    table.row_names = if levels.is_empty() { counted() } else { Some(names) };
    table.column_names = Some(columns.iter().map(|&at| name(fields[at].name())).collect());
    let mut raw = Raw { corner: table.row_names.as_ref().map(|_| index.name), ..table.into() };
    for place in words {
        let field = &fields[columns[place]];
        let kind =
            if is_text(field.data_type()) { "text".into() } else { field.data_type().to_string() };
        raw.mark_words(place, field.name(), &kind);
    }
    // Some writers keep a category of numbers plain, and only note what it was.
    let notes = pandas["columns"].as_array().into_iter().flatten();
    let noted: Vec<&Value> = notes
        .filter(|note| note["pandas_type"] == "categorical")
        .map(|note| &note["name"])
        .collect();
    for (place, field) in columns.iter().map(|&at| &fields[at]).enumerate() {
        if matches!(field.data_type(), DataType::Dictionary(..))
            || noted.iter().any(|name| *name == field.name())
        {
            raw.categories.insert(place);
        }
    }
    raw.table.spellings = texts;
    Ok(raw)
}

fn is_text(kind: &DataType) -> bool {
    matches!(
        kind,
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View | DataType::Dictionary(..)
    )
}

pub(super) fn explain(error: impl ToString) -> String {
    let message = error.to_string();
    match ["zstd", "lzo"].iter().find(|codec| message.to_lowercase().contains(*codec)) {
        Some(codec) => format!(
            "its compression, {codec}, cannot be read in this format; load it with pyarrow, and save it \
             with pyarrow.feather.write_feather"
        ),
        None => damaged(message),
    }
}

/// pandas' index.
#[derive(Default)]
struct Index {
    name: String,
    /// The columns that hold it.
    levels: Vec<String>,
    /// An index of evenly spaced numbers is in no column.
    range: Option<Range>,
}

impl Index {
    fn of(pandas: &Value) -> Self {
        let mut index = Self::default();
        for level in pandas["index_columns"].as_array().into_iter().flatten() {
            index.name = level.as_str().or(level["name"].as_str()).unwrap_or_default().into();
            index.levels.extend(level.as_str().map(String::from));
            index.range = Range::deserialize(level).ok();
        }
        index
    }
}

#[derive(Deserialize)]
struct Range {
    start: i64,
    stop: i64,
    step: i64,
}

impl Range {
    /// `None` unless it has this many `rows`. pyarrow keeps the range when it filters or joins tables.
    fn names(&self, rows: usize) -> Option<Vec<String>> {
        let is_inside = |at: &i64| if self.step > 0 { *at < self.stop } else { *at > self.stop };
        let all = std::iter::successors(Some(self.start), |at| at.checked_add(self.step));
        let names =
            Vec::from_iter(all.take_while(is_inside).take(rows + 1).map(|at| at.to_string()));
        (names.len() == rows).then_some(names)
    }
}
