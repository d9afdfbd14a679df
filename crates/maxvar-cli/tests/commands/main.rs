//! The binary, run as a user would in an empty folder.

mod changes;
mod checkout;
mod claims;
mod committed;
mod languages;
mod layers;
mod layouts;
mod manual;
mod outputs;
mod published;
mod reference;
mod reproduce;
mod slurm;
mod sweeps;
mod tools;
mod verify;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use self::checkout::{keep_current, project};

type Row = HashMap<String, String>;

/// The files under `folder`, at any depth and in order.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let each = entries.map(|path| if path.is_dir() { files_under(&path) } else { vec![path] });
    let mut files = Vec::from_iter(each.flatten());
    files.sort();
    files
}

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_maxvar"));
    command.args(arguments.split_whitespace()).current_dir(folder);
    command.env("MAXVAR_CACHE", folder.join("cache")).env_remove("MAXVAR_MIRROR");
    command
}

/// Standard output and standard error of a run that exits with `code`.
fn run(folder: &Path, arguments: &str, code: i32) -> (String, String) {
    let output = command(folder, arguments).output().unwrap();
    let [out, error] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{out}{error}");
    (out, error)
}

fn text(folder: &Path, file: &str) -> String {
    std::fs::read_to_string(folder.join(file)).unwrap_or_else(|error| panic!("{file}: {error}"))
}

fn rows(folder: &Path, file: &str) -> Vec<Row> {
    csv::Reader::from_path(folder.join(file)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The first row that has all these values.
fn find<'a>(rows: &'a [Row], wanted: &[(&str, &str)]) -> &'a Row {
    let fits = |row: &&Row| wanted.iter().all(|(column, value)| row[*column] == *value);
    rows.iter().find(fits).unwrap_or_else(|| panic!("no row has {wanted:?}"))
}

/// A sweep over two axes, of which one method uses only the first.
const SWEEP: &str = r#"
trials = 3
components = 2
metrics = ["cost", "cost_by_iteration"]
data = { source = "synthetic", rows = 40, features = 6, noise = "{noise}" }
axes = [{ noise = [0.5, 1] }, { mu = [1, 30] }]
methods.plain = { solver = "eigen" }
methods.ridge = { solver = "altmaxvar", reg = "ridge:mu={mu}", label = '$\ell_{2}$ at $5 or $6' }
"#;

/// A folder in which [`SWEEP`] has run as `a.toml`, with these further `lines`.
fn swept(lines: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), SWEEP.to_owned() + lines).unwrap();
    run(folder.path(), "run a.toml", 0);
    folder
}

fn assert_figure(folder: &Path, stem: &str) {
    for (extension, magic) in [("svg", &b"<svg"[..]), ("png", b"\x89PNG"), ("pdf", b"%PDF")] {
        let bytes = std::fs::read(folder.join(format!("figures/{stem}.{extension}"))).unwrap();
        assert!(bytes.starts_with(magic), "{stem}.{extension}");
    }
}
