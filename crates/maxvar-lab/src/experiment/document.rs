//! The TOML tree of an experiment file. Every node keeps its place in the file through profile
//! overrides and axis values, so that any error can name a line.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use super::Profile;
use maxvar::suggest;

pub(super) type Node<'a> = Spanned<DeValue<'a>>;

/// Keys of the whole experiment. TOML gives one that is added further down to the table above it.
const TOP_KEYS: [&str; 8] =
    ["components", "extends", "mean_over", "metrics", "python", "seed", "side_by_side", "trials"];

/// A mistake, and the byte where it is.
#[derive(Debug)]
pub(super) struct Fault {
    pub at: usize,
    pub message: String,
}

impl Fault {
    pub(super) fn at<T>(place: &Spanned<T>, message: impl ToString) -> Self {
        Self { at: place.span().start, message: message.to_string() }
    }

    /// serde's complaint about `node`, whose keys `also_valid` were taken out beforehand.
    pub(super) fn from_serde(
        error: &toml::de::Error,
        node: &Node<'_>,
        also_valid: &[&str],
    ) -> Self {
        let at = error.span().unwrap_or(node.span()).start;
        let mut quoted = error.message().split('`').skip(1).step_by(2);
        let message = match (error.message().split(" `").next(), quoted.next()) {
            (Some("unknown field"), Some(key)) if TOP_KEYS.contains(&key) => format!(
                "`{key}` is for the whole experiment; move it to the top of the file, above every [heading]"
            ),
            (Some("unknown field"), Some(key)) => {
                suggest("key", key, quoted.chain(also_valid.iter().copied()))
            }
            (Some("unknown variant"), Some(value)) => suggest("value", value, quoted),
            (Some("missing field"), Some(key)) => format!("the key `{key}` is missing; add it"),
            _ if error.message().ends_with("expected a map") => {
                "this must be a table, as in { name = value }".into()
            }
            _ => (error
                .message()
                .replace("a nonzero usize", "a whole number, 1 or more")
                .replace(
                    "invalid type: sequence",
                    "this is a list (to sweep it, move it to [[axes]])",
                )
                .replace("usize", "a whole number, 0 or more")
                .replace("f64", "a number"))
            .replace("u32", "a whole number from 0 to 4294967295")
            .replace("a sequence", "a list in [ ]"),
        };
        Self { at, message }
    }
}

/// A code page cannot be told from its bytes, so it is refused wherever it could matter.
fn require_unicode(text: &str) -> Result<(), Fault> {
    let in_comment = |at: usize| line_at(text, at).trim_start().starts_with('#');
    match text.match_indices(char::REPLACEMENT_CHARACTER).find(|&(at, _)| !in_comment(at)) {
        Some((at, _)) => {
            Err(Fault { at, message: "this line is not UTF-8; save the file as UTF-8".into() })
        }
        None => Ok(()),
    }
}

fn line_at(text: &str, at: usize) -> &str {
    let start = text[..text.floor_char_boundary(at)].rfind('\n').map_or(0, |end| end + 1);
    text[start..].lines().next().unwrap_or_default()
}

/// The parser's complaint, and what pasting from a page or a word processor may have left there.
fn syntax_fault(text: &str, error: &toml::de::Error) -> Fault {
    let at = error.span().map_or(0, |span| span.start);
    let advice = match line_at(text, at) {
        line if line.contains('\u{a0}') => "; replace the line's no-break spaces with plain ones",
        line if line.contains(['“', '”', '‘', '’']) => "; use straight quotes",
        line if line.starts_with("```") => "; remove the Markdown fences",
        line if line.contains("= {") && line.matches('=').count() == 1 => {
            "; to use an axis, quote it, as in \"{noise}\""
        }
        _ => "",
    };
    Fault { at, message: format!("this is not valid TOML: {}{advice}", error.message()) }
}

pub(super) struct Document<'a> {
    base: Node<'a>,
    profiles: DeTable<'a>,
}

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, Fault> {
        require_unicode(text)?;
        let syntax = |error| syntax_fault(text, &error);
        let start = text.len() - text.trim_start_matches(' ').len();
        let mut base = Spanned::new(
            start..start,
            DeValue::Table(DeTable::parse(text).map_err(syntax)?.into_inner()),
        );
        let profiles = take(&mut base, "profiles")
            .map(|node| table(&node, "profiles").cloned())
            .transpose()?
            .unwrap_or_default();
        for (name, overrides) in &profiles {
            let known = Profile::ALL.iter().map(|profile| profile.as_str());
            if !known.clone().any(|known| known == name.get_ref()) {
                return Err(Fault::at(name, suggest("profile", name.get_ref(), known)));
            }
            table(overrides, name.get_ref())?;
        }
        Ok(Self { base, profiles })
    }

    /// The file with a profile's overrides applied.
    fn under(&self, profile: Profile) -> Node<'a> {
        let mut merged = self.base.clone();
        if let Some(overrides) = self.profiles.get(profile.as_str()) {
            merge(&mut merged, overrides);
        }
        merged
    }
}

/// All `layers` under a `profile`, each over those before it. A layer that is changed by another loses
/// what it says of the paper.
pub(super) fn stack<'a>(layers: &[Document<'a>], profile: Profile) -> Result<Node<'a>, Fault> {
    let mut root = layers[0].under(profile);
    for layer in &layers[1..] {
        forget_the_paper(&mut root);
        let mut changes = layer.under(profile);
        if changes.get_ref().get("axes").is_some_and(|axes| axes.get_ref().is_table()) {
            take(&mut changes, "axes").iter().try_for_each(|axes| set_axes(&mut root, axes))?;
        }
        merge(&mut root, &changes);
    }
    if let Some(parent) = take(&mut root, "extends") {
        read::<String>(&parent, &[])?;
    }
    Ok(root)
}

fn forget_the_paper(root: &mut Node<'_>) {
    take(root, "published");
    let DeValue::Table(root) = root.get_mut() else { return };
    for (list, mark) in [("claims", "paper"), ("tables", "distance")] {
        if let Some(DeValue::Array(items)) = root.get_mut(list).map(Spanned::get_mut) {
            *items =
                items.iter().filter(|item| item.get_ref().get(mark).is_none()).cloned().collect();
        }
    }
}

/// Gives each axis in `changes` its values. A new one is crossed with the others.
fn set_axes<'a>(root: &mut Node<'a>, changes: &Node<'a>) -> Result<(), Fault> {
    let old = take(root, "axes");
    let mut groups = Vec::from_iter(
        old.iter().filter_map(|old| old.get_ref().as_array()).flat_map(|all| all.iter().cloned()),
    );
    let list = |items: Vec<Node<'a>>, span| {
        Spanned::new(span, DeValue::Array(items.into_iter().collect()))
    };
    for (name, values) in table(changes, "axes")? {
        let values = if values.get_ref().is_array() {
            values.clone()
        } else {
            list(vec![values.clone()], values.span())
        };
        let own = DeValue::Table([(name.clone(), values)].into_iter().collect());
        let own = Spanned::new(name.span(), own);
        match groups.iter_mut().find(|group| group.get_ref().get(name.get_ref().as_ref()).is_some())
        {
            Some(group) => merge(group, &own),
            None => groups.push(own),
        }
    }
    if let DeValue::Table(root) = root.get_mut() {
        root.insert(Spanned::new(changes.span(), "axes".into()), list(groups, changes.span()));
    }
    Ok(())
}

/// The keys of `root` that decide its numbers, with dots between the names of tables, and their values.
pub(super) fn settings(root: &Node<'_>) -> Vec<(String, String)> {
    fn flatten(key: String, node: &Node<'_>, all: &mut Vec<(String, String)>) {
        match node.get_ref() {
            DeValue::Table(table) => {
                for (name, inner) in table.iter().filter(|(name, _)| name.get_ref() != "label") {
                    flatten(format!("{key}.{name}"), inner, all);
                }
            }
            DeValue::Array(groups) if key == "axes" => {
                groups.iter().for_each(|group| flatten(key.clone(), group, all))
            }
            _ => all.extend(read::<toml::Value>(node, &[]).map(|value| (key, value.to_string()))),
        }
    }
    let mut all = Vec::new();
    for key in ["trials", "seed", "components", "python", "data", "axes", "methods"] {
        match root.get_ref().get(key) {
            Some(node) => flatten(key.into(), node, &mut all),
            None if key == "seed" => all.push((key.into(), "0".into())),
            None => {}
        }
    }
    all
}

/// Tables merge key by key, unless the override names another `source` or `solver`, whose keys
/// are different ones. Anything else is replaced.
fn merge<'a>(base: &mut Node<'a>, overrides: &Node<'a>) {
    let swaps = |key: &str| {
        let [old, new] = [&*base, overrides]
            .map(|node| node.get_ref().get(key).and_then(|value| value.get_ref().as_str()));
        new.is_some() && new != old
    };
    let swapped = swaps("source") || swaps("solver");
    match (base.get_mut(), overrides.get_ref()) {
        (DeValue::Table(base), DeValue::Table(overrides)) if !swapped => {
            for (key, value) in overrides {
                match base.get_mut(key.get_ref().as_ref()) {
                    Some(old) => merge(old, value),
                    None => drop(base.insert(key.clone(), value.clone())),
                }
            }
        }
        _ => *base = overrides.clone(),
    }
}

pub(super) fn table<'n, 'a>(node: &'n Node<'a>, name: &str) -> Result<&'n DeTable<'a>, Fault> {
    node.get_ref()
        .as_table()
        .ok_or_else(|| Fault::at(node, format!("`{name}` must be a table of keys and values")))
}

/// Removes `key` from a table.
pub(super) fn take<'a>(node: &mut Node<'a>, key: &str) -> Option<Node<'a>> {
    match node.get_mut() {
        DeValue::Table(table) => table.remove(key),
        _ => None,
    }
}

pub(super) fn read<'a, T: Deserialize<'a>>(
    node: &Node<'a>,
    also_valid: &[&str],
) -> Result<T, Fault> {
    T::deserialize(ValueDeserializer::from(node.clone()))
        .map_err(|error| Fault::from_serde(&error, node, also_valid))
}

/// Calls `visit` on every string under `node`.
pub(super) fn for_strings<'a>(
    node: &mut Node<'a>,
    visit: &mut impl FnMut(&mut Node<'a>, Cow<'a, str>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    match node.get_mut() {
        DeValue::Table(table) => {
            table.iter_mut().try_for_each(|(_, child)| for_strings(child, visit))
        }
        DeValue::Array(items) => items.iter_mut().try_for_each(|child| for_strings(child, visit)),
        DeValue::String(text) => {
            let text = text.clone();
            visit(node, text)
        }
        _ => Ok(()),
    }
}

/// The content of `node` alone: the same whatever the order of keys or the spelling of numbers.
pub(super) fn canonical(node: &Node<'_>) -> Value {
    match node.get_ref() {
        DeValue::Table(table) => {
            let mut pairs: Vec<_> = table
                .iter()
                .map(|(key, child)| (key.get_ref().to_string(), canonical(child)))
                .collect();
            pairs.sort_by(|a, b| a.0.cmp(&b.0));
            Value::Object(pairs.into_iter().collect())
        }
        DeValue::Array(items) => items.iter().map(canonical).collect(),
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Boolean(truth) => (*truth).into(),
        _ => read::<f64>(node, &[]).map_or(Value::Null, Value::from),
    }
}
