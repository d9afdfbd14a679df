//! The manual as a whole: its links, its index and its length.

use std::path::PathBuf;

use crate::{files_under, project, text};

/// The Markdown pages of the project, each with its text.
pub(crate) fn pages() -> Vec<(PathBuf, String)> {
    let mut files = files_under(&project().join("docs"));
    files.extend(["README.md", "results/README.md"].map(|file| project().join(file)));
    files.retain(|file| file.extension().is_some_and(|extension| extension == "md"));
    let with_text = |file: PathBuf| (file.clone(), std::fs::read_to_string(file).unwrap());
    files.into_iter().map(with_text).collect()
}

/// The anchor that GitHub gives a line, if that is a heading.
fn anchor(line: &str) -> Option<String> {
    let heading = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase();
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    Some(String::from_iter(heading.chars().filter(is_kept)).replace(' ', "-"))
}

#[test]
fn no_link_is_dead() {
    let mut dead = Vec::new();
    for (page, content) in pages() {
        let links = content.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https://")) {
            let (file, part) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_part =
                |text: String| text.lines().filter_map(anchor).any(|anchor| anchor == part);
            let is_alive = match part {
                "" => target.exists(),
                _ => std::fs::read_to_string(&target).is_ok_and(has_part),
            };
            if !is_alive {
                dead.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(dead.is_empty(), "{dead:#?}");
}

#[test]
fn the_index_has_every_page() {
    let (docs, index) = (project().join("docs"), text(&project(), "docs/README.md"));
    for (page, _) in pages().iter().filter(|(page, _)| !page.ends_with("README.md")) {
        let link = format!("]({})", page.strip_prefix(&docs).unwrap().display());
        assert!(index.contains(&link.replace('\\', "/")), "docs/README.md lacks {link}");
    }
}

#[test]
fn the_written_pages_stay_short() {
    let words = |text: &str| text.split_whitespace().count();
    let mut written = pages();
    written.retain(|(_, content)| !content.starts_with(crate::reference::OPENING));
    let total: usize = written.iter().map(|(_, content)| words(content)).sum();
    assert!(total <= 20_000, "they have {total} words");
    assert!(words(&text(&project(), "README.md")) < 1000);
}
