//! `docs/reference` is generated from the code, and `just docs` writes it.
//!
//! Each page has an outline in `outlines/`. A line of it such as `{{module PATH}}` is replaced as
//! [`expanded`] says.

mod code;
mod printed;
mod support;

use crate::{files_under, keep_current, project};

/// How every generated page begins.
pub(crate) const OPENING: &str = "*This page is generated from the code by `just docs`";

fn expanded(line: &str) -> String {
    let Some(inner) = line.strip_prefix("{{").and_then(|rest| rest.strip_suffix("}}")) else {
        return line.into();
    };
    match Vec::from_iter(inner.split(' '))[..] {
        ["module", path] => code::module(path),
        ["about", path, name] => code::about(path, name),
        ["keys", path, name] => code::keys(path, name),
        ["item", path, name] => code::item(path, name),
        ["python", path, name] => code::docstrings(path, name),
        ["help"] => printed::help(""),
        ["list", heading] => printed::listed(heading),
        ["support"] => support::solvers(),
        ["conflicts"] => support::conflicts(),
        ["each-module", folder, ref opening @ ..] => {
            sections(folder, &opening.join(" "), |entry| code::module(&entry.path))
        }
        ["each-item", folder, opening] => sections(folder, opening, item_with_keys),
        _ => panic!("an outline has the unknown line {line}"),
    }
}

/// A section for each entry of a registry.
fn sections(folder: &str, opening: &str, body: fn(&code::Entry) -> String) -> String {
    let section = |entry: &code::Entry| format!("### `{}`\n\n{}", entry.name, body(entry));
    let entries = code::entries(folder, opening);
    assert!(!entries.is_empty(), "{folder} has no {opening}");
    Vec::from_iter(entries.iter().map(section)).join("\n\n")
}

/// A type whose fields are not its keys has those in `keys.rs` beside it.
fn item_with_keys(entry: &code::Entry) -> String {
    let beside = entry.path.replace("mod.rs", "keys.rs");
    if beside != entry.path && project().join("crates").join(&beside).exists() {
        return code::about(&entry.path, &entry.type_name) + "\n\n" + &code::keys(&beside, "Keys");
    }
    code::item(&entry.path, &entry.type_name)
}

#[test]
fn the_committed_reference_follows_from_the_code() {
    let outlines = project().join("crates/maxvar-cli/tests/commands/reference/outlines");
    for outline in files_under(&outlines) {
        let lines = std::fs::read_to_string(&outline).unwrap();
        let body = Vec::from_iter(lines.lines().map(expanded)).join("\n");
        let page = project().join("docs/reference").join(outline.file_name().unwrap());
        keep_current(&page, &format!("{OPENING}, so edit the code and not the page.*\n\n{body}\n"));
    }
}
