//! The `key=value,key=value` of a regularizer or a step on `G`.
//!
//! A value is a number, or the source of [side information](crate::side). The type that reads the
//! parameters decides which.

mod fields;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use self::fields::Fields;
use crate::side::{EXAMPLE, Kind, Side};

/// In the order of their keys.
#[derive(Debug, Clone)]
pub(crate) struct Parameters(pub Vec<Parameter>);

#[derive(Debug, Clone)]
pub(crate) struct Parameter {
    pub key: String,
    /// The value as it was written, without quotes.
    pub text: String,
    pub number: Option<f64>,
    pub is_percent: bool,
    /// Set when a field first asks it for side information.
    kind: OnceLock<Kind>,
    side: Option<Arc<Side>>,
}

impl Parameter {
    fn new(key: &str, text: &str) -> Self {
        let percent = text.strip_suffix('%');
        let number = percent.unwrap_or(text).trim().parse().ok();
        Self {
            key: key.to_owned(),
            text: text.to_owned(),
            number,
            is_percent: percent.is_some() && number.is_some(),
            kind: OnceLock::new(),
            side: None,
        }
    }

    pub(crate) fn is_source(&self) -> bool {
        self.kind.get().is_some()
    }
}

impl Parameters {
    /// The error is the pair that has no value.
    pub(crate) fn parse(list: &str) -> Result<Self, &str> {
        let mut parameters = Vec::new();
        for pair in split_outside_quotes(list, |rest| rest.starts_with(',')) {
            if pair.trim().is_empty() {
                continue;
            }
            let (key, value) = pair.split_once('=').ok_or(pair)?;
            let value = value.trim();
            let unquoted = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let value = Some(unquoted.unwrap_or(value)).filter(|value| !value.is_empty());
            parameters.push(Parameter::new(key.trim(), value.ok_or(pair)?));
        }
        parameters.sort_by(|a, b| a.key.cmp(&b.key));
        Ok(Self(parameters))
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.0.iter().any(|parameter| parameter.key == key)
    }

    /// Gives `key` this plain number.
    pub(crate) fn set(&mut self, key: &str, number: f64) {
        self.0.retain(|parameter| parameter.key != key);
        self.0.push(Parameter::new(key, &number.to_string()));
        self.0.sort_by(|a, b| a.key.cmp(&b.key));
    }

    /// The sources that are not bound yet.
    pub(crate) fn unbound(&self) -> impl Iterator<Item = &str> {
        let open = self.0.iter().filter(|one| one.is_source() && one.side.is_none());
        open.map(|one| one.text.as_str())
    }

    /// Binds each open source for which `read` has information of the kind that it is asked for.
    pub(crate) fn bind<E>(
        &mut self,
        mut read: impl FnMut(&str, Kind) -> Result<Option<Side>, E>,
    ) -> Result<(), E> {
        for parameter in self.0.iter_mut().filter(|one| one.side.is_none()) {
            if let Some(&kind) = parameter.kind.get() {
                let side = read(&parameter.text, kind)?;
                parameter.side = side.filter(|side| side.kind() == kind).map(Arc::new);
            }
        }
        Ok(())
    }

    /// Binds each [`EXAMPLE`] at this size.
    pub(crate) fn bind_examples(&mut self, items: usize) {
        let example = |source: &str, kind| (source == EXAMPLE).then(|| Side::example(kind, items));
        let Ok(()) =
            self.bind::<std::convert::Infallible>(|source, kind| Ok(example(source, kind)));
    }

    /// Replaces each source by [`EXAMPLE`], unless it is to be `kept`.
    pub(crate) fn make_examples(&mut self, kept: impl Fn(&str) -> bool) {
        for parameter in self.0.iter_mut().filter(|one| one.is_source() && !kept(&one.text)) {
            parameter.text = EXAMPLE.into();
            parameter.side = None;
        }
    }

    /// Cuts what is bound down to these items.
    pub(crate) fn pick(&mut self, items: &[usize]) {
        for side in self.0.iter_mut().filter_map(|one| one.side.as_mut()) {
            *side = Arc::new(side.pick(items));
        }
    }

    /// The number of items of each bound source.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|one| Some(one.side.as_ref()?.items()))
    }
}

/// With the colon that follows a name.
impl fmt::Display for Parameters {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, parameter) in self.0.iter().enumerate() {
            let Parameter { key, text, number, is_percent, .. } = parameter;
            write!(out, "{}{key}=", if at == 0 { ':' } else { ',' })?;
            match number.filter(|_| !parameter.is_source()) {
                Some(number) => write!(out, "{number}{}", if *is_percent { "%" } else { "" })?,
                None if text.contains([',', '+']) => write!(out, "\"{text}\"")?,
                None => out.write_str(text)?,
            }
        }
        Ok(())
    }
}

/// Cuts `text` at each one-byte character outside double quotes from which on it `is_cut`.
pub(crate) fn split_outside_quotes(text: &str, is_cut: impl Fn(&str) -> bool) -> Vec<&str> {
    let (mut parts, mut first, mut is_quoted) = (Vec::new(), 0, false);
    for (at, character) in text.char_indices() {
        is_quoted ^= character == '"';
        if !is_quoted && is_cut(&text[at..]) {
            parts.push(&text[first..at]);
            first = at + 1;
        }
    }
    parts.push(&text[first..]);
    parts
}

/// What other libraries call things, and our name for each, which spelling would not find.
const OTHER_NAMES: [(&str, &str); 7] = [
    ("l2", "ridge"),
    ("tikhonov", "ridge"),
    ("lasso", "l1"),
    ("group-lasso", "l21"),
    ("elastic-net", "elastic-l1"),
    ("elasticnet", "elastic-l1"),
    ("gaussian", "rbf"),
];

/// The one of `entries` that is called `name`. They are `what`, in the plural.
pub(crate) fn find<E: Copy>(name: &str, entries: &[(&str, E)], what: &str) -> Result<E, String> {
    match entries.iter().filter(|(known, _)| *known == name).collect::<Vec<_>>()[..] {
        [(_, entry)] => Ok(*entry),
        [] => {
            let names: Vec<&str> = entries.iter().map(|(known, _)| *known).collect();
            let name = name.to_lowercase().replace('_', "-");
            let other = OTHER_NAMES.iter().find(|(other, _)| *other == name);
            let meant = other.map_or(name.as_str(), |(_, ours)| ours);
            let nearest =
                names.iter().min_by_key(|known| strsim::damerau_levenshtein(known, meant));
            Err(format!(
                "unknown name; did you mean `{}`? The names are {}",
                nearest.unwrap_or(&"none"),
                names.join(", ")
            ))
        }
        _ => Err(format!("two {what} are registered under this name; rename one")),
    }
}
