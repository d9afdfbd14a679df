//! References from one part of an experiment file to another.

use indexmap::IndexMap;
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::Point;
use super::document::Fault;
use crate::common::texts::Texts;
use maxvar::suggest;

/// The name of a method, a metric or an axis, which remembers where it was written.
#[derive(Debug, Clone, PartialEq, Eq, Hash, serde::Deserialize)]
pub struct Name(pub(super) Spanned<String>);

impl Name {
    /// The text.
    pub fn as_str(&self) -> &str {
        self.0.get_ref()
    }

    /// `text`, as if written where this name is.
    pub(super) fn beside(&self, text: &str) -> Self {
        Self(Spanned::new(self.0.span(), text.to_owned()))
    }

    pub(super) fn fault(&self, message: impl ToString) -> Fault {
        Fault::at(&self.0, message)
    }

    pub(super) fn among<'a>(
        &self,
        kind: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Result<(), Fault> {
        let known: indexmap::IndexSet<&str> = known.into_iter().collect();
        if known.contains(self.as_str()) {
            Ok(())
        } else {
            Err(self.fault(suggest(kind, self.as_str(), known)))
        }
    }

    /// Passes for a name that is safe in a file name, a CSV header and a claim.
    pub(super) fn require_plain(&self) -> Result<(), Fault> {
        let name = self.as_str();
        let plain = name.starts_with(char::is_alphanumeric)
            && name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
        let advice = "must begin with a letter or a digit, and hold only those and - _ .";
        if plain { Ok(()) } else { Err(self.fault(format!("the name `{name}` {advice}"))) }
    }
}

/// Reads one name or a list of them.
pub(super) fn names<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Name>, D::Error> {
    let texts = Spanned::<Texts>::deserialize(deserializer)?;
    Ok(texts
        .get_ref()
        .0
        .iter()
        .map(|text| Name(Spanned::new(texts.span(), text.clone())))
        .collect())
}

/// The values allowed on some dimensions, as in `{ method = ["a", "b"], views = 3 }`.
#[derive(Debug, Clone, Default, serde::Deserialize)]
pub struct Selection(pub(super) IndexMap<Name, Texts>);

impl Selection {
    /// Whether `point` has an allowed value on every dimension that both have.
    pub fn allows(&self, point: &Point) -> bool {
        self.iter().all(|(name, values)| point.get(name).is_none_or(|value| values.contains(value)))
    }

    /// Each dimension and its allowed values.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.0.iter().map(|(name, values)| (name.as_str(), values.0.as_slice()))
    }
}
