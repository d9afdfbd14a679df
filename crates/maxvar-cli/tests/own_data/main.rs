//! The commands for the user's own data, run in an empty folder.

mod analysing;
mod findings;
mod fitting;
mod losses;
mod methods;
mod misreads;
#[cfg(feature = "mpi")]
mod mpi;
mod pairing;
mod refusals;
mod setup;

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With three generated views and their further rows.
    fn with_views() -> Self {
        let scratch = Self::new();
        scratch.run("generate --rows 60 --features 5 --held-out 4 --out .", 0);
        scratch
    }

    /// With the files of this folder under `fixtures`.
    fn with_fixtures(folder: &str) -> Self {
        let (scratch, tests) = (Self::new(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests"));
        for file in fs::read_dir(tests.join("own_data/fixtures").join(folder)).unwrap() {
            let file = file.unwrap();
            fs::copy(file.path(), scratch.0.path().join(file.file_name())).unwrap();
        }
        scratch
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_maxvar"));
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    /// Standard output and standard error of a run that exits with `code`.
    fn run(&self, arguments: &str, code: i32) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [out, error] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "{arguments}\n{out}{error}");
        (out, error)
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.0.path().join(file), text).unwrap();
    }

    fn text(&self, file: &str) -> String {
        fs::read_to_string(self.0.path().join(file))
            .unwrap_or_else(|error| panic!("{file}: {error}"))
    }

    fn json(&self, file: &str) -> serde_json::Value {
        serde_json::from_str(&self.text(file)).unwrap()
    }

    /// The rows of a file that has a header, then a name and numbers on each line.
    fn numbers(&self, file: &str) -> Vec<Vec<f64>> {
        let mut reader = csv::Reader::from_path(self.0.path().join(file)).unwrap();
        let row = |record: csv::StringRecord| {
            record.iter().skip(1).map(|cell| cell.parse().unwrap()).collect()
        };
        reader.records().map(Result::unwrap).map(row).collect()
    }

    fn listing(&self, folder: &str) -> String {
        let entries = fs::read_dir(self.0.path().join(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.retain(|name| name != ".maxvar.json");
        names.sort();
        names.join(" ")
    }
}

#[track_caller]
fn assert_close(found: &[Vec<f64>], expected: &[Vec<f64>]) {
    let (found, expected) = (found.concat(), expected.concat());
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-9),
        "{found:?}\n{expected:?}"
    );
}
