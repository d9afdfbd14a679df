//! Arrow's record batches, from a Parquet or an Arrow file, as a table.

use std::collections::BTreeMap;

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, RecordBatch};
use arrow_schema::{ArrowError, DataType, Schema, TimeUnit};

use crate::arrange::{Flaw, Raw, joined};
use crate::budget::Room;
use crate::delimited::name;
use crate::error::{Parsed, damaged, excerpt};
use crate::{Matrix, Table};

/// Whole numbers from here on do not all fit a double.
const EXACT: f64 = 9_007_199_254_740_992.0;

/// pandas' index names the rows. Any other column that is not numbers is among [`Raw::words`].
pub(super) fn table(
    format: &str,
    schema: &Schema,
    batches: impl Iterator<Item = Result<RecordBatch, ArrowError>>,
    room: &Room<'_>,
) -> Parsed<Raw> {
    let (index, fields) = (Index::of(schema), schema.fields());
    let (levels, columns): (Vec<usize>, Vec<usize>) =
        (0..fields.len()).partition(|&at| index.levels.contains(fields[at].name()));
    let (width, mut values, mut names) = (columns.len(), Vec::new(), Vec::new());
    let mut texts: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    let mut words = Vec::new();
    for batch in batches {
        let (batch, first) = (batch.map_err(explain)?, values.len());
        if batch.num_rows() == 0 {
            continue;
        }
        room.matrix(batch.num_rows() as u64, width as u64, None, 1)?;
        values.resize(first + batch.num_rows() * width, f64::NAN);
        names.extend(
            levels.iter().map(|&at| spelt(batch.column(at))).reduce(joined).unwrap_or_default(),
        );
        for (place, array) in columns.iter().map(|&at| batch.column(at)).enumerate() {
            let numbers = numbers(array);
            // Whole numbers too long for a double may be names.
            let is_long = |numbers: &Vec<f64>| {
                array.data_type().is_integer() && numbers.iter().any(|x| x.abs() >= EXACT)
            };
            if numbers.as_ref().is_none_or(|numbers| {
                texts.contains_key(&place) || (first == 0 && is_long(numbers))
            }) {
                room.take(48 * array.len() as u64)?;
                texts.entry(place).or_default().extend(spelt(array));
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
    let counted = |(start, step): (i64, i64)| {
        (0..rows as i64)
            .map(|row| start.saturating_add(row.saturating_mul(step)).to_string())
            .collect()
    };
    table.row_names = if levels.is_empty() { index.range.map(counted) } else { Some(names) };
    table.column_names = Some(columns.iter().map(|&at| name(fields[at].name())).collect());
    let mut raw = Raw { corner: table.row_names.as_ref().map(|_| index.name), ..table.into() };
    for place in words {
        let field = &fields[columns[place]];
        let problem = format!(
            "column {0} holds {1}, not numbers; leave it out with `--drop-columns {2}`, or if it names the rows, pass `--id-column {2}`",
            excerpt(field.name()),
            if text_of(field.data_type()) { "text".into() } else { field.data_type().to_string() },
            field.name()
        );
        raw.words.insert(place, Flaw { line: 0, problem });
    }
    raw.table.spellings = texts;
    Ok(raw)
}

fn text_of(kind: &DataType) -> bool {
    matches!(
        kind,
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View | DataType::Dictionary(..)
    )
}

pub(super) fn explain(error: impl ToString) -> String {
    let message = error.to_string();
    match ["zstd", "brotli", "lzo"].iter().find(|codec| message.to_lowercase().contains(*codec)) {
        Some(codec) => format!(
            "its compression, {codec}, cannot be read in this format; save it with the default one"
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
    /// Its start and step, if it is only a range.
    range: Option<(i64, i64)>,
}

impl Index {
    fn of(schema: &Schema) -> Self {
        let about = schema
            .metadata()
            .get("pandas")
            .and_then(|text| serde_json::from_str::<serde_json::Value>(text).ok());
        let mut index = Self::default();
        for level in about.iter().filter_map(|about| about["index_columns"].as_array()).flatten() {
            index.name = level.as_str().or(level["name"].as_str()).unwrap_or_default().into();
            index.levels.extend(level.as_str().map(String::from));
            index.range = level["start"].as_i64().zip(level["step"].as_i64());
        }
        index
    }
}

fn each<T: ArrowPrimitiveType, U: Clone>(
    array: &dyn Array,
    absent: U,
    convert: impl Fn(T::Native) -> U,
) -> Vec<U> {
    array
        .as_primitive::<T>()
        .iter()
        .map(|cell| cell.map_or_else(|| absent.clone(), &convert))
        .collect()
}

/// A null is NaN. `None` for a type that is not numbers.
fn numbers(array: &dyn Array) -> Option<Vec<f64>> {
    const NAN: f64 = f64::NAN;
    Some(match *array.data_type() {
        DataType::Float64 => each::<Float64Type, _>(array, NAN, |x| x),
        DataType::Float32 => each::<Float32Type, _>(array, NAN, f64::from),
        DataType::Float16 => each::<Float16Type, _>(array, NAN, f64::from),
        DataType::Int64 => each::<Int64Type, _>(array, NAN, |x| x as f64),
        DataType::Int32 => each::<Int32Type, _>(array, NAN, f64::from),
        DataType::Int16 => each::<Int16Type, _>(array, NAN, f64::from),
        DataType::Int8 => each::<Int8Type, _>(array, NAN, f64::from),
        DataType::UInt64 => each::<UInt64Type, _>(array, NAN, |x| x as f64),
        DataType::UInt32 => each::<UInt32Type, _>(array, NAN, f64::from),
        DataType::UInt16 => each::<UInt16Type, _>(array, NAN, f64::from),
        DataType::UInt8 => each::<UInt8Type, _>(array, NAN, f64::from),
        DataType::Decimal128(_, scale) => {
            each::<Decimal128Type, _>(array, NAN, |x| x as f64 / 10_f64.powi(scale.into()))
        }
        DataType::Boolean => {
            array.as_boolean().iter().map(|cell| cell.map_or(NAN, f64::from)).collect()
        }
        DataType::Null => vec![NAN; array.len()],
        _ => return None,
    })
}

/// Each cell as a name. It is empty for a null, and for a type that names nothing.
fn spelt(array: &dyn Array) -> Vec<String> {
    let text = |cell: Option<&str>| name(cell.unwrap_or("").trim());
    let moments = |nanoseconds: i64, ticks: Vec<Option<i64>>| {
        let spell = |tick: i64| {
            let moment = arrow_array::temporal_conversions::timestamp_ns_to_datetime(
                tick.checked_mul(nanoseconds)?,
            )?;
            Some(moment.to_string().trim_end_matches(" 00:00:00").replace(' ', "T"))
        };
        ticks.into_iter().map(|tick| tick.and_then(spell).unwrap_or_default()).collect()
    };
    match array.data_type() {
        DataType::Utf8 => array.as_string::<i32>().iter().map(text).collect(),
        DataType::LargeUtf8 => array.as_string::<i64>().iter().map(text).collect(),
        DataType::Utf8View => array.as_string_view().iter().map(text).collect(),
        DataType::Int64 => each::<Int64Type, _>(array, String::new(), |x| x.to_string()),
        DataType::UInt64 => each::<UInt64Type, _>(array, String::new(), |x| x.to_string()),
        DataType::Date32 => {
            moments(86_400_000_000_000, each::<Date32Type, _>(array, None, |x| Some(x.into())))
        }
        DataType::Timestamp(TimeUnit::Second, _) => {
            moments(1_000_000_000, each::<TimestampSecondType, _>(array, None, Some))
        }
        DataType::Timestamp(TimeUnit::Millisecond, _) => {
            moments(1_000_000, each::<TimestampMillisecondType, _>(array, None, Some))
        }
        DataType::Timestamp(TimeUnit::Microsecond, _) => {
            moments(1_000, each::<TimestampMicrosecondType, _>(array, None, Some))
        }
        DataType::Timestamp(TimeUnit::Nanosecond, _) => {
            moments(1, each::<TimestampNanosecondType, _>(array, None, Some))
        }
        DataType::Dictionary(..) if array.null_count() < array.len() => {
            let (keys, levels) = (
                array.as_any_dictionary().normalized_keys(),
                spelt(array.as_any_dictionary().values()),
            );
            let level = |(row, key): (usize, usize)| {
                if array.is_null(row) { String::new() } else { levels[key].clone() }
            };
            keys.into_iter().enumerate().map(level).collect()
        }
        _ => {
            let number = |x: f64| if x.is_nan() { String::new() } else { x.to_string() };
            numbers(array).map_or_else(
                || vec![String::new(); array.len()],
                |all| all.into_iter().map(number).collect(),
            )
        }
    }
}
