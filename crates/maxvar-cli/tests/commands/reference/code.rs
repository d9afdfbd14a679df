//! Doc comments and docstrings, as Markdown. Paths start from `crates/`, and rustfmt's layout is relied on.

use crate::{files_under, project, text};

fn read(path: &str) -> String {
    text(&project().join("crates"), path)
}

pub(super) fn table<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let line = |cells: [String; N]| {
        format!("| {} |", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
    };
    let top = [line(headings.map(String::from)), line(["---"; N].map(String::from))];
    Vec::from_iter(top.into_iter().chain(rows.into_iter().map(line))).join("\n")
}

/// The `lines` of a comment, without its marks and without the brackets of links to other items.
fn prose(lines: &[&str]) -> String {
    let unmarked = lines.iter().map(|line| line.trim_start().get(4..).unwrap_or_default());
    let text = Vec::from_iter(unmarked).join("\n");
    text.replace("[`crate::", "`").replace("[`Self::", "`").replace("[`", "`").replace("`]", "`")
}

/// The doc comment above line `at`, past any attributes.
fn comment_above(lines: &[&str], at: usize) -> String {
    let is_part = |line: &&&str| !line.is_empty() && !line.ends_with(['{', ';']);
    let is_doc = |line: &&str| line.trim_start().starts_with("///");
    let ends_member = |line: &str| line.ends_with(',') && !is_doc(&line);
    let above = lines[..at].iter().rev().take_while(is_part).take_while(|line| !ends_member(line));
    let mut comment = Vec::from_iter(above.copied().filter(is_doc));
    comment.reverse();
    prose(&comment)
}

/// The `//!` comment of a file, or the docstring of a Python module.
pub(super) fn module(path: &str) -> String {
    let source = read(path);
    if path.ends_with(".py") {
        return source.split("\"\"\"").nth(1).unwrap().trim().into();
    }
    prose(&Vec::from_iter(source.lines().take_while(|line| line.starts_with("//!"))))
}

/// The lines of a file, and the one that declares the struct or enum `name`.
fn declaration<'s>(source: &'s str, name: &str) -> (Vec<&'s str>, usize) {
    let lines = Vec::from_iter(source.lines());
    let declares = |line: &&str| {
        let words = Vec::from_iter(line.split([' ', '<', ';']));
        !line.starts_with('/')
            && words.windows(2).any(|two| two == ["struct", name] || two == ["enum", name])
    };
    let at = lines.iter().position(declares).unwrap_or_else(|| panic!("no type is called {name}"));
    (lines, at)
}

/// The comment of the type `name`.
pub(super) fn about(path: &str, name: &str) -> String {
    let source = read(path);
    let (lines, at) = declaration(&source, name);
    comment_above(&lines, at)
}

/// A table of its fields or variants as files spell them, or nothing if it has none.
pub(super) fn keys(path: &str, name: &str) -> String {
    let source = read(path);
    let (lines, first) = declaration(&source, name);
    if !lines[first].ends_with('{') {
        return String::new();
    }
    let (mut rows, mut heading) = (Vec::new(), "Key");
    for at in (first + 1..).take_while(|&at| lines[at] != "}") {
        let line = lines[at].trim_start();
        if line.starts_with(['/', '#']) || lines[at - 1].contains("serde(skip)") {
            continue;
        }
        let member = line.split([':', ',']).next().unwrap().rsplit(' ').next().unwrap();
        let mut key = String::new();
        for letter in member.chars() {
            if letter.is_uppercase() {
                heading = "Value";
                key.extend((!key.is_empty()).then_some('-'));
            }
            key.push(letter.to_ascii_lowercase());
        }
        let meaning = comment_above(&lines, at).replace('\n', " ");
        assert!(!meaning.is_empty(), "{path}: give `{member}` a comment, for the reference");
        rows.push([format!("`{key}`"), meaning]);
    }
    table([heading, "Meaning"], rows)
}

/// Both of those.
pub(super) fn item(path: &str, name: &str) -> String {
    format!("{}\n\n{}", about(path, name), keys(path, name)).trim().into()
}

/// What a file registers.
pub(super) struct Entry {
    /// The first text after the registration's opening: a name, or an example of a spec.
    pub name: String,
    pub type_name: String,
    pub path: String,
}

/// All that the files under `folder` register with `opening`, by name.
pub(super) fn entries(folder: &str, opening: &str) -> Vec<Entry> {
    let (crates, mut entries) = (project().join("crates"), Vec::new());
    for file in files_under(&crates.join(folder)) {
        let path = file.strip_prefix(&crates).unwrap().to_str().unwrap().replace('\\', "/");
        for rest in read(&path).split(&format!("\n{opening}")).skip(1) {
            entries.push(Entry {
                name: rest.split('"').nth(1).unwrap().into(),
                type_name: rest.split([',', '<']).next().unwrap().trim().into(),
                path: path.clone(),
            });
        }
    }
    entries.sort_by(|one, other| one.name.cmp(&other.name));
    entries
}

/// The docstring of the Python class or function `name`, and those of a class's public methods.
pub(super) fn docstrings(path: &str, name: &str) -> String {
    let source = read(path);
    let openings = ["\nclass NAME(", "\nclass NAME:", "\ndef NAME("];
    let start = openings.iter().find_map(|opening| source.find(&opening.replace("NAME", name)));
    let definition = source[start.unwrap()..].split("\n\n\n").next().unwrap();
    let docstring = |code: &str, indent: &str| {
        let text = code.split("\"\"\"").nth(1)?.trim().replace(&format!("\n{indent}"), "\n");
        let (words, lists) = text
            .split_at(text.find(":\n ").map_or(text.len(), |at| text[..at].rfind('\n').unwrap()));
        Some(if lists.is_empty() { text } else { format!("{words}\n```text{lists}\n```") })
    };
    let mut parts = definition.split("\n    def ");
    let mut sections =
        vec![format!("## `{name}`\n\n{}", docstring(parts.next().unwrap(), "    ").unwrap())];
    for method in
        parts.filter(|method| definition.starts_with("\nclass") && !method.starts_with('_'))
    {
        let heading = format!("### `{name}.{}`", method.split('(').next().unwrap());
        sections.extend(docstring(method, "        ").map(|text| format!("{heading}\n\n{text}")));
    }
    sections.join("\n\n")
}
