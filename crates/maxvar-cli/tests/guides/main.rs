//! The commands of the README and the guides run as they are written, and print what is shown.
//!
//! In a page, the `sh` blocks run in order in one folder. A `text` block is the output of the block
//! before it, which `just docs` writes. A block whose first line is `# FILE` is saved. A `console`
//! block installs something, takes long or needs a cluster, and is left to the scripts in `.ci`.
//!
//! This binary is its own `maxvar`, with the guides' Rust added. That goes by other names here, so
//! that the tests still pass for someone who has followed a guide.

#[path = "../commands/checkout.rs"]
mod checkout;
mod mycontrols;
mod myhuber;
mod myrestarted;
mod myrownet;
mod page;
mod results;

use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use maxvar::g_steps::{GStep, polar};
use maxvar::regularizers::{RowRegularizer, norm, shrink};
use maxvar::solvers::{Failure, Solver, Task};
use maxvar::{AltMaxVar, Block, Fit, Iterate, Result, Weight};
use maxvar::{register_g_step, register_regularizer, register_solver};

use self::results::{Check, PAGES};

/// Set in the shells of the pages, to this program.
const PROGRAM: &str = "MAXVAR_OF_GUIDES";

fn main() -> ExitCode {
    if std::env::var_os(PROGRAM).is_some() {
        return maxvar_cli::main();
    }
    let trial = |(name, check): (&'static str, Check)| {
        Trial::test(format!("the_committed_page_{name}"), move || {
            let folder = tempfile::tempdir()?;
            page::follow(name, folder.path());
            check(folder.path());
            Ok(())
        })
        .with_ignored_flag(cfg!(not(unix)))
    };
    libtest_mimic::run(&Arguments::from_args(), PAGES.map(trial).into()).exit_code()
}
