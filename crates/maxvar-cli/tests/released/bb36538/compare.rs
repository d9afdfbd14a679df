//! Whether an output is the release's, up to rounding.

use std::fs;
use std::path::Path;

use maxvar_io::{Options, read};
use serde_json::Value;

use crate::shared::files_in;

/// Times, and sentences for people, whose wording is no promise.
const FREE_KEYS: [&str; 5] = ["seconds", "solver_reason", "reasons", "warnings", "read_as"];

/// The release's levels of chance were wrong. They keep their form, and a verdict is still compared
/// unless it is now undecided.
const CORRECTED_KEYS: [&str; 2] = ["chance", "chance_from"];

/// The work that a solver needs to reach a tolerance moves with the rounding.
const EFFORT_KEYS: [&str; 2] = ["iterations", "residual"];

/// Every file of the folder `expected` is in the folder `found`, with the same content.
pub fn assert_same_folder(found: &Path, expected: &Path, tolerance: f64) {
    for expected in files_in(expected) {
        let found = found.join(expected.file_name().unwrap());
        let place = expected.display().to_string();
        assert!(found.exists(), "{place} is no longer written");
        assert_same(&content(&found), &content(&expected), tolerance, &place);
    }
}

pub fn content(file: &Path) -> Value {
    let text = || fs::read_to_string(file).unwrap();
    match file.extension().unwrap().to_str().unwrap() {
        "json" => serde_json::from_str(&text()).unwrap(),
        "csv" => text().lines().map(|line| Value::from_iter(line.split(','))).collect(),
        "mtx" => text().lines().map(|line| Value::from_iter(line.split(' '))).collect(),
        _ => {
            let matrix = read(file, &Options::default()).unwrap().remove(0).matrix;
            matrix.values().chunks(matrix.columns()).collect()
        }
    }
}

/// `found` has all that `expected` has. It may have further keys.
pub fn assert_same(found: &Value, expected: &Value, tolerance: f64, place: &str) {
    let is_same = match (found, expected) {
        (Value::Object(found), Value::Object(expected)) => {
            let is_undecided = found.get("verdict").is_some_and(|own| own == "undecided");
            for (key, expected) in expected {
                let place = format!("{place}, {key}");
                let found = found.get(key).unwrap_or_else(|| panic!("{place} is gone"));
                let is_effort = EFFORT_KEYS.contains(&key.as_str()) && expected.is_number();
                if CORRECTED_KEYS.contains(&key.as_str()) || (key == "beats_chance" && is_undecided)
                {
                    let length = |value: &Value| value.as_array().map(Vec::len);
                    assert_eq!(length(found), length(expected), "{place}");
                } else if !is_effort && !FREE_KEYS.contains(&key.as_str()) {
                    assert_same(found, expected, tolerance, &place);
                }
            }
            true
        }
        (Value::Array(found), Value::Array(expected)) => {
            for (at, (found, expected)) in found.iter().zip(expected).enumerate() {
                assert_same(found, expected, tolerance, &format!("{place}, {at}"));
            }
            found.len() == expected.len()
        }
        (Value::Number(found), Value::Number(expected)) => {
            is_close(found.as_f64().unwrap(), expected.as_f64().unwrap(), tolerance)
        }
        (Value::String(found), Value::String(expected)) => is_same_text(found, expected, tolerance),
        _ => found == expected,
    };
    assert!(is_same, "{place}: {found}, and {expected} before");
}

/// For a number, a name, or a spec such as `l21:mu=0.4182`.
fn is_same_text(found: &str, expected: &str, tolerance: f64) -> bool {
    let [found, expected] = [found, expected].map(|text| Vec::from_iter(text.split(['=', ','])));
    let is_same = |(found, expected): (&&str, &&str)| match (found.parse(), expected.parse()) {
        (Ok(now), Ok(before)) => found == expected || is_close(now, before, tolerance),
        _ => found == expected,
    };
    found.len() == expected.len() && found.iter().zip(&expected).all(is_same)
}

fn is_close(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * expected.abs().max(1.0)
}
