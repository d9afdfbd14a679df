//! What the binary prints of itself, as Markdown.

use super::code::table;
use crate::{project, run};

fn output(arguments: &str) -> String {
    run(&project(), arguments, 0).0
}

/// The indented `lines` of a section as terms with their meanings. A meaning may start on a line of its own.
fn rows(lines: &str) -> Vec<[String; 2]> {
    let mut rows: Vec<[String; 2]> = Vec::new();
    for line in lines.lines() {
        if line.starts_with("        ") {
            rows.last_mut().unwrap()[1] += line.trim();
        } else {
            let (term, meaning) = line.trim().split_once("  ").unwrap_or((line.trim(), ""));
            rows.push([format!("`{term}`"), meaning.trim().into()]);
        }
    }
    rows
}

/// The help of the command with these `words`, and of all under it.
pub(super) fn help(words: &str) -> String {
    let (text, mut parts, mut below) = (output(&format!("{words} -h")), Vec::new(), Vec::new());
    parts.push(format!("## `{}`", format!("maxvar {words}").trim()));
    for block in text.trim().split("\n\n") {
        let Some((heading, lines)) = block.split_once(":\n") else {
            parts.push(
                block
                    .strip_prefix("Usage: ")
                    .map_or(format!("{block}."), |usage| format!("    {usage}")),
            );
            continue;
        };
        let mut rows = rows(lines);
        rows.retain(|[term, _]| !["`help`", "`-h, --help`"].contains(&term.as_str()));
        if heading == "Commands" {
            below
                .extend(rows.iter().map(|[term, _]| format!("{words} {}", term.trim_matches('`'))));
        }
        parts.extend((!rows.is_empty()).then(|| table([heading, "Meaning"], rows)));
    }
    parts.extend(below.iter().map(|words| help(words.trim())));
    parts.join("\n\n")
}

/// The section of `maxvar list` with this `heading`.
pub(super) fn listed(heading: &str) -> String {
    let text = output("list");
    let section = text.split("\n\n").find_map(|section| section.strip_prefix(heading)).unwrap();
    table(["Name", "Meaning"], rows(section.split_once('\n').unwrap().1))
}
