//! The solvers that can be named, from this crate and from any other in the program.

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::Solver;
use crate::{Error, Result};

/// A solver's own keys, as a table.
pub type Keys<'a> = ValueDeserializer<'a>;

type Made = Result<Box<dyn Solver>, toml::de::Error>;

/// A registered solver. [`crate::register_solver!`] makes one.
#[derive(Debug)]
pub struct Entry {
    /// The name that experiment files and specs use.
    pub name: &'static str,
    /// What it does, and its keys.
    pub about: &'static str,
    #[doc(hidden)]
    pub make: fn(Keys<'_>) -> Made,
}

inventory::collect!(Entry);

/// Every solver in this program, by name.
pub fn registered() -> Vec<&'static Entry> {
    let mut entries: Vec<_> = inventory::iter::<Entry>().collect();
    entries.sort_by_key(|entry| entry.name);
    entries
}

/// The solver of a spec: its name, then any of its keys, as in `altmaxvar:steps=10,gamma=0.5`.
pub fn parse(spec: &str) -> Result<Box<dyn Solver>> {
    parse_with(spec, &[]).map(|(_, solver)| solver)
}

/// [`parse`], with the solver's name. It also gets those of the `offered` keys that it has.
pub fn parse_with(
    spec: &str,
    offered: &[(&str, String)],
) -> Result<(&'static str, Box<dyn Solver>)> {
    let refuse = |reason: String| Error::Solver { spec: spec.into(), reason };
    let (name, pairs) = spec.split_once(':').unwrap_or((spec, ""));
    let entry = find(name.trim()).map_err(refuse)?;
    let mut keys = DeTable::new();
    for pair in pairs.split(',').filter(|pair| !pair.trim().is_empty()) {
        let Some((key, value)) = pair.split_once('=') else {
            return Err(refuse(format!("`{pair}` has no value; write it as key=value")));
        };
        if !insert(&mut keys, key.trim(), value.trim()) {
            return Err(refuse(format!("`{key}` is given twice; remove one")));
        }
    }
    let make =
        |keys: &DeTable<'_>| (entry.make)(Spanned::new(0..0, DeValue::Table(keys.clone())).into());
    for (key, value) in offered {
        let mut alone = DeTable::new();
        insert(&mut alone, key, value);
        let has_it = !make(&alone).is_err_and(|error| error.message().starts_with("unknown field"));
        if has_it && !insert(&mut keys, key, value) {
            return Err(refuse(format!("`{key}` is also given as an option; remove one")));
        }
    }
    let solver = make(&keys).map_err(|error| refuse(explain(error.message(), entry)))?;
    solver.check().map_err(|failure| refuse(failure.to_string()))?;
    Ok((entry.name, solver))
}

fn find(name: &str) -> Result<&'static Entry, String> {
    let all = registered();
    match all.iter().filter(|entry| entry.name == name).collect::<Vec<_>>()[..] {
        [entry] => Ok(entry),
        [] => {
            let names: Vec<_> = all.iter().map(|entry| entry.name).collect();
            Err(format!("there is no such solver; choose one of {}", names.join(", ")))
        }
        _ => Err("it is registered twice; rename one".into()),
    }
}

/// Tells whether `key` is new. A value that is no number and no truth is text.
fn insert<'a>(keys: &mut DeTable<'a>, key: &'a str, value: &'a str) -> bool {
    let text = || Spanned::new(0..0, DeValue::String(value.into()));
    let value = DeValue::parse(value).unwrap_or_else(|_| text());
    keys.insert(Spanned::new(0..0, key.into()), value).is_none()
}

/// serde's `message`, for someone who does not read Rust.
fn explain(message: &str, entry: &Entry) -> String {
    let message = message.replace("field", "key").replace("f64", "a number");
    let message = message.replace("a nonzero ", "1 or more, as ");
    let message = message.replace("usize", "a whole number").replace("u64", "a whole number");
    format!("{message}; write {}:key=value, with a comma between keys", entry.name)
}

/// Fills the fields of `S` from its keys.
pub fn make<S: Solver + DeserializeOwned + 'static>(keys: Keys<'_>) -> Made {
    Ok(Box::new(S::deserialize(keys)?))
}

/// Makes a [`Solver`] available by name: its type, which derives `Deserialize`, its name, and a
/// line for `maxvar list`.
#[macro_export]
macro_rules! register_solver {
    ($type:ty, $name:expr, $about:expr $(,)?) => {
        $crate::inventory::submit! {
            $crate::solvers::Entry { name: $name, about: $about, make: $crate::solvers::make::<$type> }
        }
    };
}
