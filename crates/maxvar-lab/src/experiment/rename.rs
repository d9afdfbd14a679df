//! The key `rename`, with which a profile that changes a method can name it for what it runs.

use std::collections::BTreeMap;

use toml::Spanned;
use toml::de::DeValue;

use super::Name;
use super::document::{Fault, Node, read, table, take};

/// Takes `rename` out of `root`, and gives each method its new name wherever `root` names it.
pub(super) fn apply(root: &mut Node<'_>) -> Result<(), Fault> {
    let Some(node) = take(root, "rename") else { return Ok(()) };
    for (old, new) in read::<BTreeMap<String, Name>>(&node, &[])? {
        let methods = root.get_ref().get("methods").map(|methods| table(methods, "methods"));
        let methods = methods.transpose()?.into_iter().flat_map(|methods| methods.keys());
        let names: Vec<&str> = methods.map(|key| key.get_ref().as_ref()).collect();
        new.beside(&old).among("method", names.iter().copied())?;
        if names.contains(&new.as_str()) {
            return Err(
                new.fault(format!("`{}` is a method already; choose another name", new.as_str()))
            );
        }
        replace(root, &old, new.as_str(), false);
    }
    Ok(())
}

/// In the keys and strings under `node`. It `names_methods` if it is under a key that does.
fn replace(node: &mut Node<'_>, old: &str, new: &str, names_methods: bool) {
    const NAMING: [&str; 7] =
        ["start", "score_against", "method", "checks", "levels", "colours", "dashes"];
    match node.get_mut() {
        DeValue::Table(table) => {
            for (key, mut child) in std::mem::take(table) {
                let name = key.get_ref().as_ref();
                if ["methods", "values"].contains(&name) {
                    rename_key(&mut child, old, new);
                }
                replace(&mut child, old, new, names_methods || NAMING.contains(&name));
                table.insert(key, child);
            }
        }
        DeValue::Array(items) => {
            items.iter_mut().for_each(|item| replace(item, old, new, names_methods))
        }
        DeValue::String(text) if names_methods && text == old => *text = new.to_owned().into(),
        // A method comes first in the brackets of a term, as in `cost[exact, noise=0.1]`.
        DeValue::String(text) if names_methods => {
            for end in ["]", ","] {
                *text = text.replace(&format!("[{old}{end}"), &format!("[{new}{end}")).into();
            }
        }
        _ => {}
    }
}

/// The keys keep their order.
fn rename_key(node: &mut Node<'_>, old: &str, new: &str) {
    let DeValue::Table(table) = node.get_mut() else { return };
    for (key, child) in std::mem::take(table) {
        let is_old = key.get_ref() == old;
        table.insert(
            if is_old { Spanned::new(key.span(), new.to_owned().into()) } else { key },
            child,
        );
    }
}
