//! The estimator's arguments as a [`Method`], and a method's keys as those arguments.

use maxvar_lab::Environment;
use maxvar_model::{Context, Method, Spelling};
use pyo3::prelude::*;
use pyo3::types::PyString;
use toml::Value;

use crate::arguments::{Argument, Arguments};
use crate::regularizers;

/// How messages name options in Python.
pub(crate) const ARGUMENTS: Spelling =
    Spelling { option: spell, counting: " (counted from 1)", ..Spelling::KEYS };

/// The argument that a method's `key` is.
fn argument(key: &str) -> &str {
    match key {
        "components" => "n_components",
        "seed" => "random_state",
        key => key,
    }
}

fn spell(key: &str, value: Option<&str>) -> String {
    match (key, value) {
        // What the command line does to files, Python leaves to the caller.
        ("transpose", _) => "the views transposed".into(),
        ("id_column", _) => "set_index".into(),
        ("drop_columns", _) => "drop, or a slice".into(),
        ("only", _) => "None for any that you lack".into(),
        ("outcome", _) => "supervised=True and y".into(),
        ("out", _) => "folder".into(),
        ("covariates", Some(_)) => "covariates=frame[['age', 'batch']]".into(),
        (key, None) => argument(key).into(),
        (key, Some("true")) => format!("{key}=True"),
        (key, Some("false")) => format!("{key}=False"),
        (key, Some(text)) if Spelling::is_text(text) => format!("{}='{text}'", argument(key)),
        (key, Some(number)) => format!("{}={number}", argument(key)),
    }
}

/// The method of those `arguments` that are given. Regularizers that are objects go to `context`.
pub(crate) fn read(arguments: &Arguments<'_>, context: &mut Context) -> PyResult<Method> {
    let mut method = Method::default();
    for key in Method::keys().iter().filter(|key| *key != "reg") {
        set(&mut method, key, arguments)?;
    }
    for given in arguments.each("reg")? {
        let (text, foreign) = match given.extract::<String>() {
            Ok(text) => (text, Vec::new()),
            Err(_) if given.hasattr("family")? => regularizers::given(&given)?,
            Err(_) => {
                let expected = "a string, an object with value and prox, a list of those, or None";
                return Err(arguments.refuse("reg", expected));
            }
        };
        method.reg.push(text);
        context.foreign.push(foreign);
    }
    match arguments.get("auto")? {
        Some(false) if method.components.is_none() => {
            return Err(arguments.refuse("n_components", "a number under auto=False"));
        }
        Some(_) => {}
        None => method.auto = !method.has_weights(context),
    }
    Ok(method)
}

/// Gives `method` the argument of this `key`, unless that is absent or `None`.
pub(crate) fn set(method: &mut Method, key: &str, arguments: &Arguments<'_>) -> PyResult<()> {
    let name = argument(key);
    let Some(given) = arguments.given(name)? else { return Ok(()) };
    // Where a key takes none of Python's types, an empty table makes it say what it does take.
    let value = value(&given, key).unwrap_or(Value::Table(Default::default()));
    method.set(key, value).map_err(|expected| {
        arguments
            .refuse(name, &expected.replace('`', "'").replace("true or false", "True or False"))
    })
}

fn value(given: &Bound<'_, PyAny>, key: &str) -> Option<Value> {
    if given.is_none() && key == "kernel" {
        Some("none".into())
    } else if given.is_instance_of::<PyString>() {
        String::read(given).map(Value::from)
    } else if let Some(truth) = bool::read(given) {
        Some(truth.into())
    } else if let Some(number) = u64::read(given) {
        Some(i64::try_from(number).map_or(number.to_string().into(), Value::from))
    } else if let Ok(items) = given.extract::<Vec<Bound<'_, PyAny>>>() {
        items.iter().map(|item| value(item, key)).collect::<Option<Vec<_>>>().map(Value::from)
    } else {
        f64::read(given).map(Value::from)
    }
}

/// In bytes.
pub(crate) fn memory_budget(arguments: &Arguments<'_>) -> PyResult<f64> {
    match arguments.get::<Option<f64>>("memory_gb")? {
        None => Ok(Environment::default().memory_budget),
        Some(size) if size > 0.0 => Ok(size * 1e9),
        Some(_) => Err(arguments.refuse("memory_gb", "above 0")),
    }
}

/// `None` for all cores.
pub(crate) fn threads(arguments: &Arguments<'_>) -> PyResult<Option<usize>> {
    match arguments.get::<Option<usize>>("threads") {
        Ok(threads @ (None | Some(1..=1024))) => Ok(threads),
        _ => Err(arguments.refuse("threads", "1 to 1024, or None for all cores")),
    }
}
