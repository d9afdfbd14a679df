//! A method says how to fit, from the preparation to the checks. The flags of `maxvar fit`, a
//! `method.toml`, a `[methods.NAME]` table of an experiment and Python's arguments are spellings of
//! the same keys.
//!
//! `fit` writes what you asked for, and not what it then chose, to `method.toml` in the model
//! folder. `--method` reads such a file, and any flag overrides its key. With `-k` over `components
//! = "auto"`, the other choices stay automatic. The same lines can stand under `[methods.NAME]`.
//!
//! A key is its flag with `_` for `-`, but `components` is `-k`, and `center` and `check` are
//! turned off by `--no-center` and `--no-check`. What is given once or per view is one value or a
//! list. A solver's own keys, such as `steps`, stand beside the others. A path starts from the
//! current folder for `fit`, and from the file's folder in an experiment. How the views' files are
//! read is no part of a method. One that was saved from Python names the groups, covariates and
//! side information that were given in memory, and needs files in their place.

use std::path::Path;

use clap::Args;
use maxvar::{solvers, suggest};
use toml::{Table, Value};

use super::Method;
use super::values::{Components, Pipeline};
use crate::common::{Error, Result};

/// Raise it when an older program would misread a file. A new key is no reason, since it is refused.
pub(super) const FORMAT_VERSION: u32 = 1;

impl Method {
    /// The name of each field.
    pub fn keys() -> Vec<String> {
        let flags = Self::augment_args(clap::Command::new("fit"));
        let flags = flags.get_arguments().map(|flag| flag.get_id().to_string());
        flags.chain(["format_version".into(), "pipeline".into()]).collect()
    }

    /// The keys that were asked for, with their values.
    pub fn table(&self) -> Table {
        let all = |method: &Self| Table::try_from(method).unwrap_or_default();
        let (mut table, unasked) = (all(self), all(&Self::default()));
        table.retain(|key, value| unasked.get(key) != Some(value));
        table
    }

    /// Gives one of its [keys](Self::keys) this `value`. The error completes "it must be".
    pub fn set(&mut self, key: &str, value: Value) -> std::result::Result<(), String> {
        let mut table = self.table();
        table.insert(key.into(), value);
        *self = table.try_into().map_err(|error: toml::de::Error| {
            match error.message().rsplit("expected ").next().unwrap_or_default() {
                "f64" => "a number".to_owned(),
                "a sequence" => "a list".into(),
                "a boolean" => "true or false".into(),
                "u32" => "a whole number".into(),
                "string only" => "a string".into(),
                expected => expected.into(),
            }
        })?;
        Ok(())
    }

    /// Gives its solver these further keys of its own.
    pub fn add_solver_keys(&mut self, keys: Table) {
        let Some(spec) = self.solver.as_mut().filter(|_| !keys.is_empty()) else { return };
        let pairs = Vec::from_iter(keys.iter().map(|(key, value)| format!("{key}={value}")));
        *spec = if spec.contains(':') {
            format!("{spec},{}", pairs.join(","))
        } else if pairs.iter().any(|pair| pair.contains(',')) {
            format!("{spec}:{}", Value::Table(keys))
        } else {
            format!("{spec}:{}", pairs.join(","))
        };
    }

    /// It, with what `other` asks for wherever it asks for nothing.
    #[must_use]
    pub fn or(&self, other: &Self) -> Self {
        let mut table = other.table();
        table.extend(self.table());
        table.try_into().unwrap_or_else(|_| self.clone())
    }

    /// Reads a `method.toml`. The solver's own keys may stand in it too.
    pub fn read(path: &Path) -> Result<Self> {
        let fail = |problem: String| Error::view(&path.display().to_string(), problem);
        let bytes = std::fs::read(path)
            .map_err(|cause| maxvar_io::Error::Read { path: path.into(), cause })?;
        let table: Table =
            maxvar_io::unicode_text(&bytes).parse().map_err(|error| fail(format!("{error}")))?;
        let (mut method, keys, mut others) = (Self::default(), Self::keys(), Table::new());
        for (key, value) in table {
            if keys.contains(&key) {
                let set = method.set(&key, value.clone());
                set.map_err(|expected| fail(format!("`{key}` is {value}; it must be {expected}")))?;
            } else if value.is_table() {
                return Err(fail(format!(
                    "it has the table `{key}`; give one method's keys, under no [heading]"
                )));
            } else {
                others.insert(key, value);
            }
        }
        let (solver, _) = solvers::read(method.solver.get_or_insert("auto".into()))?;
        if let Some(key) = others.keys().find(|key| !solver.has_key(key)) {
            return Err(fail(suggest("key", key, keys.iter().map(String::as_str))));
        }
        method.add_solver_keys(others);
        Ok(method)
    }

    /// The text of `method.toml`. It also has the defaults that an experiment would fill otherwise.
    pub fn text(&self) -> String {
        let defaults = Self {
            format_version: Some(FORMAT_VERSION),
            pipeline: Some(Pipeline::Fit),
            components: Some(Components::Auto),
            solver: Some("auto".into()),
            seed: Some(0),
            ..Self::default()
        };
        let lines = self.or(&defaults).table().into_iter();
        // One line to a key, whatever its value.
        lines.map(|(key, value)| format!("{key} = {value}\n")).collect()
    }
}
