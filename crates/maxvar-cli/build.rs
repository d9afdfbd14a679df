//! Finds the built-in experiments, and records the commit, which every trial carries.

use std::path::Path;
use std::process::Command;

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git")
        .args(arguments)
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned())
}

fn main() {
    // `cargo package` copies the experiments through this link. A checkout without links, as on
    // Windows, has a file in its place.
    let experiments =
        if Path::new("experiments").is_dir() { "experiments" } else { "../../experiments" };
    let manifest = std::env::var("CARGO_MANIFEST_DIR").expect("Cargo sets it");
    println!("cargo::rustc-env=MAXVAR_EXPERIMENTS={manifest}/{experiments}");
    println!("cargo::rerun-if-changed={experiments}");

    // A package is no checkout, though it may be unpacked inside someone else's.
    if Path::new("Cargo.toml.orig").exists() {
        let record = std::fs::read_to_string(".cargo_vcs_info.json").unwrap_or_default();
        let commit = record.split('"').skip_while(|&word| word != "sha1").nth(2);
        let commit = commit.and_then(|commit| commit.get(..10)).unwrap_or("unknown");
        return stamp(commit, record.contains("\"dirty\": true"));
    }
    // Nor is the Python package's source distribution.
    if Path::new("../../PKG-INFO").exists() {
        return stamp("unknown", false);
    }
    let commit = git(&["rev-parse", "--short=10", "HEAD"]).unwrap_or_else(|| "unknown".into());
    let changes = git(&["status", "--porcelain", "--", ":/crates", ":/Cargo.lock"]);
    stamp(&commit, changes.is_some_and(|changes| !changes.is_empty()));

    let history = git(&["rev-parse", "--path-format=absolute", "--git-path", "logs/HEAD"]);
    for path in history.iter().map(String::as_str).chain([".."]) {
        println!("cargo::rerun-if-changed={path}");
    }
}

fn stamp(commit: &str, is_modified: bool) {
    println!(
        "cargo::rustc-env=MAXVAR_COMMIT={commit}{}",
        if is_modified { "-modified" } else { "" }
    );
}
