//! The solvers that can be named, from this crate and from any other in the program.

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::Solver;
use crate::{Error, Result};

type Made = Result<Box<dyn Solver>, toml::de::Error>;

/// A registered solver. [`crate::register_solver!`] makes one.
#[derive(Debug)]
pub struct Entry {
    /// The name that experiment files and specs use.
    pub name: &'static str,
    /// What it does, and its keys.
    pub about: &'static str,
    make: fn(ValueDeserializer<'_>) -> Made,
}

inventory::collect!(Entry);

impl Entry {
    /// The entry of `S`, whose fields are its keys.
    pub const fn of<S>(name: &'static str, about: &'static str) -> Self
    where
        S: Solver + DeserializeOwned + 'static,
    {
        Self { name, about, make: |keys| Ok(Box::new(S::deserialize(keys)?)) }
    }

    /// The solver with these `keys`. An error has the place of the key that is at fault.
    pub fn make(&self, keys: DeTable<'_>) -> Made {
        (self.make)(Spanned::new(0..0, DeValue::Table(keys)).into())
    }

    /// Whether the solver has this `key`.
    pub fn has_key(&self, key: &str) -> bool {
        let mut alone = DeTable::new();
        insert(&mut alone, key, "1");
        !self.make(alone).is_err_and(|error| error.message().starts_with("unknown field"))
    }
}

/// Every solver in this program, by name.
pub fn registered() -> Vec<&'static Entry> {
    let mut entries: Vec<_> = inventory::iter::<Entry>().collect();
    entries.sort_by_key(|entry| entry.name);
    entries
}

/// The solver of a spec: its name, then any of its keys, as in `altmaxvar:steps=10,gamma=0.5`.
pub fn parse(spec: &str) -> Result<Box<dyn Solver>> {
    parse_with(spec, &[])
}

/// [`parse`], with these further keys and their values.
pub fn parse_with(spec: &str, options: &[(&str, String)]) -> Result<Box<dyn Solver>> {
    let refuse = |reason: String| Error::Solver { spec: spec.into(), reason };
    let (entry, mut keys) = read(spec)?;
    for (key, value) in options {
        if !insert(&mut keys, key, value) {
            return Err(refuse(format!("`{key}` is also given as an option; remove one")));
        }
    }
    let solver = entry.make(keys).map_err(|error| refuse(explain(error.message(), entry)))?;
    solver.check().map_err(|failure| refuse(failure.to_string()))?;
    Ok(solver)
}

/// The entry that a spec names, and its keys. They may stand in braces, as a TOML table.
pub fn read(spec: &str) -> Result<(&'static Entry, DeTable<'_>)> {
    let refuse = |reason: String| Error::Solver { spec: spec.into(), reason };
    let (name, pairs) = spec.split_once(':').unwrap_or((spec, ""));
    let entry = find(name.trim()).map_err(refuse)?;
    if let Ok(DeValue::Table(keys)) = DeValue::parse(pairs).map(Spanned::into_inner) {
        return Ok((entry, keys));
    }
    let mut keys = DeTable::new();
    for pair in pairs.split(',').filter(|pair| !pair.trim().is_empty()) {
        let Some((key, value)) = pair.split_once('=') else {
            return Err(refuse(format!("`{pair}` has no value; write it as key=value")));
        };
        if !insert(&mut keys, key.trim(), value.trim()) {
            return Err(refuse(format!("`{key}` is given twice; remove one")));
        }
    }
    Ok((entry, keys))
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

/// Makes a [`Solver`] available by name: its type, which derives `Deserialize`, its name, and a
/// line for `maxvar list`.
#[macro_export]
macro_rules! register_solver {
    ($type:ty, $name:expr, $about:expr $(,)?) => {
        $crate::inventory::submit! {
            $crate::solvers::Entry::of::<$type>($name, $about)
        }
    };
}
