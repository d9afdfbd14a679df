//! The commands of the README and the guides run as they are written, and print what is shown.
//!
//! In a page, the `sh` blocks run in order in one folder. A `text` block is the output of the block
//! before it, which `just docs` writes. A block whose first line is `# FILE` is saved. A `console`
//! block installs something, takes long or needs a cluster, and is left to the scripts in `.ci`.
//!
//! This binary is its own `maxvar`, with the guides' Rust added. That goes by other names here, so
//! that the tests still pass for someone who has followed a guide.

mod mycontrols;
mod myhuber;
mod myrestarted;
mod myrownet;
mod page;

use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use maxvar::g_steps::{GStep, polar};
use maxvar::regularizers::{RowRegularizer, norm, shrink};
use maxvar::solvers::{Failure, Solver, Task};
use maxvar::{AltMaxVar, Block, Fit, Iterate, Result, Weight};
use maxvar::{register_g_step, register_regularizer, register_solver};

/// Set in the shells of the pages, to this program.
const PROGRAM: &str = "MAXVAR_OF_GUIDES";

/// Each page, a file that following it leaves, and some text in that file.
const PAGES: [(&str, &str, &str); 11] = [
    ("README.md", "results/quick/myrownet.md", "| myrownet |"),
    ("docs/guides/checking.md", "adjusted/fit.json", "\"verdict\": \"shared\""),
    ("docs/guides/cluster.md", "results/quick/table1.md", "(0.486, matches)"),
    ("docs/guides/experiments.md", "results/quick/claims.csv", "holds"),
    ("docs/guides/extending.md", "model/fit.json", "\"solver\": \"myrestarted\""),
    ("docs/guides/first-fit.md", "model/fit.json", "\"shared_components\": 3"),
    ("docs/guides/new-regularizer.md", "results/quick/myhuber.md", "| myhuber |"),
    ("docs/guides/reproducing.md", "results/quick/table1.md", "(0.486, matches)"),
    ("docs/guides/selection.md", "predicted/outcome.csv", "name,level,probability_high,"),
    ("docs/guides/structure.md", "model/fit.json", "\"landmarks\": 50"),
    ("docs/guides/worked-example.md", "diets/outcome.csv", "name,diet,probability_"),
];

fn main() -> ExitCode {
    if std::env::var_os(PROGRAM).is_some() {
        return maxvar_cli::main();
    }
    let trial = |(name, file, expected): (&'static str, &'static str, &'static str)| {
        Trial::test(format!("the_committed_page_{name}"), move || {
            let folder = tempfile::tempdir()?;
            let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
            page::follow(&project, name, folder.path());
            let found = std::fs::read_to_string(folder.path().join(file))?;
            assert!(found.contains(expected), "{file} lacks {expected}");
            Ok(())
        })
        .with_ignored_flag(cfg!(not(unix)))
    };
    libtest_mimic::run(&Arguments::from_args(), PAGES.map(trial).into()).exit_code()
}
