//! The values of a method's keys, as files and flags write them.

use std::fmt;
use std::str::FromStr;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// `K`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Components {
    /// As many as agree on held-out rows beyond chance.
    Auto,
    /// This many.
    Count(usize),
}

impl FromStr for Components {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "auto" { Ok(Self::Auto) } else { text.parse().map(Self::Count) }
    }
}

impl fmt::Display for Components {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => out.write_str("auto"),
            Self::Count(count) => count.fmt(out),
        }
    }
}

/// The stages that run around the solver.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Pipeline {
    /// Those of `maxvar fit`. A weight in % refers to a pilot fit, and the components get an order.
    Fit,
    /// Only those that are asked for, as in the paper. A weight in % refers to the start.
    Solver,
}

/// A whole number. One that is past TOML's largest is written as text, like a word.
pub(super) mod whole {
    use super::{Deserialize, Deserializer, Error, FromStr, Serializer, fmt};

    pub fn serialize<T: fmt::Display, S: Serializer>(
        value: &Option<T>,
        out: S,
    ) -> Result<S::Ok, S::Error> {
        let Some(text) = value.as_ref().map(T::to_string) else { return out.serialize_none() };
        match text.parse() {
            Ok(number) => out.serialize_i64(number),
            Err(_) => out.serialize_str(&text),
        }
    }

    pub fn deserialize<'de, T: FromStr, D: Deserializer<'de>>(
        given: D,
    ) -> Result<Option<T>, D::Error> {
        let value = match toml::Value::deserialize(given)? {
            toml::Value::Integer(number) => number.to_string().parse().ok(),
            toml::Value::String(text) if text.parse::<i64>().is_err() => text.parse().ok(),
            _ => None,
        };
        value.map(Some).ok_or_else(|| Error::custom("expected a whole number, 0 or more"))
    }
}

/// One text for all views, or a list with one for each.
pub(super) mod one_or_many {
    use super::{Deserialize, Deserializer, Serialize, Serializer};

    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a string, or a list of those")]
    enum Texts {
        One(String),
        Many(Vec<String>),
    }

    pub fn serialize<S: Serializer>(texts: &[String], out: S) -> Result<S::Ok, S::Error> {
        if let [one] = texts { one.serialize(out) } else { texts.serialize(out) }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(given: D) -> Result<Vec<String>, D::Error> {
        Ok(match Texts::deserialize(given)? {
            Texts::One(text) => vec![text],
            Texts::Many(texts) => texts,
        })
    }
}

/// The same, where a whole number may stand for a text.
pub(super) mod counts {
    pub use super::one_or_many::serialize;
    use super::{Deserialize, Deserializer, Error};

    pub fn deserialize<'de, D: Deserializer<'de>>(given: D) -> Result<Vec<String>, D::Error> {
        let text = |value: toml::Value| match value {
            toml::Value::Integer(number) => Ok(number.to_string()),
            toml::Value::String(text) => Ok(text),
            _ => Err(Error::custom("expected a whole number, `10%`, `auto`, or a list of those")),
        };
        match toml::Value::deserialize(given)? {
            toml::Value::Array(values) => values.into_iter().map(text).collect(),
            value => Ok(vec![text(value)?]),
        }
    }
}
