//! Finding metrics and data sources by name.

use maxvar::suggest;
use serde::de::DeserializeOwned;
use toml::de::ValueDeserializer;

/// Something that an experiment file can name. The `register_*` macros make these.
#[allow(missing_docs, reason = "the fields are as they are named")]
pub struct Entry<T> {
    pub name: &'static str,
    pub about: &'static str,
    pub make: T,
}

/// Reads a data source's own keys.
pub fn settings<T: DeserializeOwned>(keys: ValueDeserializer<'_>) -> Result<T, toml::de::Error> {
    T::deserialize(keys)
}

pub(crate) fn all<T>() -> Vec<&'static Entry<T>>
where
    Entry<T>: inventory::Collect,
{
    let mut entries: Vec<_> = inventory::iter::<Entry<T>>().collect();
    entries.sort_by_key(|entry| entry.name);
    entries
}

/// The entry called `name`, or what to tell the user about this kind of thing.
pub(crate) fn find<T>(kind: &str, name: &str) -> Result<&'static Entry<T>, String>
where
    Entry<T>: inventory::Collect,
{
    let entries = all::<T>();
    match entries.iter().filter(|entry| entry.name == name).collect::<Vec<_>>()[..] {
        [entry] => Ok(entry),
        [] => Err(suggest(kind, name, entries.iter().map(|entry| entry.name))),
        _ => Err(format!("the {kind} `{name}` is registered twice; rename one")),
    }
}
