//! Finding solvers, metrics and data sources by name.

use serde::de::DeserializeOwned;
use toml::de::ValueDeserializer;

/// Something that an experiment file can name. The `register_*` macros make these.
#[doc(hidden)]
pub struct Entry<T> {
    pub name: &'static str,
    pub about: &'static str,
    pub make: T,
}

/// Reads a data source's own keys.
pub fn settings<T: DeserializeOwned>(keys: ValueDeserializer<'_>) -> Result<T, toml::de::Error> {
    T::deserialize(keys)
}

/// What any registry holds.
pub(crate) trait Listed: inventory::Collect {
    fn name(&self) -> &'static str;
    fn about(&self) -> &'static str;
}

impl<T> Listed for Entry<T>
where
    Self: inventory::Collect,
{
    fn name(&self) -> &'static str {
        self.name
    }

    fn about(&self) -> &'static str {
        self.about
    }
}

impl Listed for maxvar::solvers::Entry {
    fn name(&self) -> &'static str {
        self.name
    }

    fn about(&self) -> &'static str {
        self.about
    }
}

pub(crate) fn all<E: Listed>() -> Vec<&'static E> {
    let mut entries: Vec<_> = inventory::iter::<E>().collect();
    entries.sort_by_key(|entry| entry.name());
    entries
}

/// The entry called `name`, or what to tell the user about this kind of thing.
pub(crate) fn find<E: Listed>(kind: &str, name: &str) -> Result<&'static E, String> {
    let entries = all::<E>();
    match entries.iter().filter(|entry| entry.name() == name).collect::<Vec<_>>()[..] {
        [entry] => Ok(entry),
        [] => Err(suggest(kind, name, entries.iter().map(|entry| entry.name()))),
        _ => Err(format!("the {kind} `{name}` is registered twice; rename one")),
    }
}

/// The message for a `name` of some `kind` that is not among those `known`, with the nearest one.
pub fn suggest<'a>(kind: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |other: &str| {
        let name = name.to_lowercase();
        strsim::normalized_damerau_levenshtein(&name, other) + strsim::jaro_winkler(&name, other)
    };
    match known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) => format!(
            "unknown {kind} `{name}`; did you mean `{nearest}`? Valid here: {}",
            known.join(", ")
        ),
        None => format!("unknown {kind} `{name}`; none is defined here, so remove or define it"),
    }
}
