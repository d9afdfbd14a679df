//! The cells of an Arrow array, as numbers and as names.

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_cast::cast;
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_schema::{ArrowError, DataType};
use uuid::Uuid;

use crate::delimited::name;

/// A null is NaN. `None` for a type that is not numbers.
pub(super) fn numbers(array: &dyn Array) -> Option<Vec<f64>> {
    Some(match array.data_type() {
        // The commonest types are converted here, since arrow-cast is not optimized.
        DataType::Float64 => each::<Float64Type>(array, |x| x),
        DataType::Float32 => each::<Float32Type>(array, f64::from),
        DataType::Int64 => each::<Int64Type>(array, |x| x as f64),
        DataType::Int32 => each::<Int32Type>(array, f64::from),
        kind if kind.is_numeric() || matches!(kind, DataType::Boolean | DataType::Null) => {
            each::<Float64Type>(&cast(array, &DataType::Float64).ok()?, |x| x)
        }
        _ => return None,
    })
}

fn each<T: ArrowPrimitiveType>(array: &dyn Array, convert: impl Fn(T::Native) -> f64) -> Vec<f64> {
    array.as_primitive::<T>().iter().map(|cell| cell.map_or(f64::NAN, &convert)).collect()
}

/// Each cell as a name, spelt as a text table would have it. A missing one is empty.
pub(super) fn spelt(array: &dyn Array) -> Result<Vec<String>, ArrowError> {
    match array.data_type() {
        DataType::Dictionary(_, levels) => spelt(&cast(array, levels)?),
        // In UTC, so that one moment has one name.
        DataType::Timestamp(unit, Some(_)) => {
            spelt(&cast(array, &DataType::Timestamp(*unit, None))?)
        }
        DataType::Timestamp(..) | DataType::Date64 => {
            shown(array, |moment| moment.trim_end_matches("T00:00:00").into())
        }
        DataType::Binary
        | DataType::LargeBinary
        | DataType::BinaryView
        | DataType::FixedSizeBinary(_) => {
            let cells = cast(array, &DataType::LargeBinary)?;
            Ok(cells.as_binary::<i64>().iter().map(|cell| of_bytes(cell.unwrap_or(b""))).collect())
        }
        // A list, such as an embedding, names nothing, and its text would be long.
        DataType::List(_) | DataType::LargeList(_) | DataType::FixedSizeList(..) => {
            Ok(vec![String::new(); array.len()])
        }
        kind if kind.is_floating() || *kind == DataType::Boolean => {
            Ok(numbers(array).unwrap_or_default().into_iter().map(of_number).collect())
        }
        kind if kind.is_numeric() => shown(array, |number| match number.contains('.') {
            true => number.trim_end_matches('0').trim_end_matches('.').into(),
            false => number.into(),
        }),
        _ => shown(array, |text| name(text.trim())),
    }
}

/// Each cell as Arrow displays it, and then tidied.
fn shown(array: &dyn Array, tidy: impl Fn(&str) -> String) -> Result<Vec<String>, ArrowError> {
    let cells = ArrayFormatter::try_new(array, &FormatOptions::new())?;
    (0..array.len()).map(|row| Ok(tidy(&cells.value(row).try_to_string()?))).collect()
}

pub(super) fn of_number(number: f64) -> String {
    if number.is_nan() { String::new() } else { number.to_string() }
}

/// As text if they are text, as a UUID if there are 16, and otherwise in hexadecimal.
fn of_bytes(bytes: &[u8]) -> String {
    match (str::from_utf8(bytes), Uuid::from_slice(bytes)) {
        (Ok(text), _) if !text.contains(char::is_control) => name(text),
        (_, Ok(uuid)) => uuid.to_string(),
        _ => bytes.iter().map(|byte| format!("{byte:02x}")).collect(),
    }
}
