//! Following one page.

use std::path::Path;
use std::process::Command;

use crate::checkout::{keep_current, project};

const ADDED: [(&str, &str); 4] = [
    ("controls", include_str!("mycontrols.rs")),
    ("huber", include_str!("myhuber.rs")),
    ("restarted", include_str!("myrestarted.rs")),
    ("rownet", include_str!("myrownet.rs")),
];

fn renamed(text: &str) -> String {
    ADDED.iter().fold(text.into(), |text, (name, _)| text.replace(name, &format!("my{name}")))
}

fn restored(text: &str) -> String {
    ADDED.iter().fold(text.into(), |text, (name, _)| text.replace(&format!("my{name}"), name))
}

/// `text` without its numbers, whose last digits depend on the machine.
fn wording(text: &str) -> String {
    text.replace(|letter: char| letter.is_ascii_digit() || " -.".contains(letter), "")
}

/// Standard output of `script`, after `stand-ins.sh`.
fn shell(folder: &Path, script: &str) -> String {
    let mut shell = Command::new("sh");
    shell.args(["-ec", &(include_str!("stand-ins.sh").to_owned() + script)]).current_dir(folder);
    shell.env(crate::PROGRAM, std::env::current_exe().unwrap()).env("PROJECT", project());
    let output = shell.env("MAXVAR_CACHE", folder.join("cache")).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !log.contains("error: "), "{script}\n{log}");
    String::from_utf8(output.stdout).unwrap()
}

/// Whether this binary has that `code`, but for its layout.
fn is_built(code: &str) -> bool {
    let bare = |code: &str| code.replace([' ', '\n'], "");
    ADDED.iter().any(|(_, built)| bare(built).contains(&bare(&renamed(code))))
}

/// Does in `folder` what the page `name` says.
pub(crate) fn follow(name: &str, folder: &Path) {
    let page = project().join(name);
    let old = std::fs::read_to_string(&page).unwrap();
    let mut parts = Vec::from_iter(old.split("```").map(String::from));
    let mut printed = String::new();
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (language, content) = block.split_once('\n').unwrap();
        let file = content.lines().next().and_then(|line| line.strip_prefix("# "));
        match (language, file) {
            ("sh", _) => printed = restored(&shell(folder, &renamed(content))),
            ("toml", Some(file)) => std::fs::write(folder.join(file), content).unwrap(),
            ("text", _) if wording(content) != wording(&printed) => {
                *block = format!("text\n{printed}")
            }
            ("rust", _) => assert!(is_built(content), "no test builds this:\n{content}"),
            _ => {}
        }
    }
    keep_current(&page, &parts.join("```"));
}
