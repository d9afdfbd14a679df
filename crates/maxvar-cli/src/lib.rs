//! The `maxvar` command line, as a library.
//!
//! A crate that registers its own regularizers, solvers, metrics or data sources gets every
//! command, with its additions, from this `main`:
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     maxvar_cli::main()
//! }
//! ```
//!
//! It installs a counting global allocator, for the `peak_mb` metric.

mod arguments;
mod check;
mod common;
mod completions;
mod evaluate;
mod fetch;
mod init;
mod invocation;
mod library;
mod list;
mod modelling;
mod progress;
mod stop;
mod sweep;

use std::alloc::System;
use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use maxvar_lab::{Experiment, Profile};
use peakmem_alloc::{INSTRUMENTED_SYSTEM, PeakMemAlloc};

use crate::arguments::{Arguments, Command, Data};
use crate::library::Shelf;
use crate::stop::Stop;

#[global_allocator]
static ALLOCATOR: &PeakMemAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Runs the command in this process's arguments. Exits 0 when done, 1 on a failure while running,
/// and 2 on bad input.
pub fn main() -> ExitCode {
    run(Arguments::parse().command).map_or_else(Stop::log, |()| 0).into()
}

/// [`main`] within another program, once. `program` is the words that start it again, such as
/// `python -m maxvar`, and `arguments` are those that follow them. Returns the exit code.
pub fn main_within(program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    if !invocation::host(program, arguments.clone()) {
        return Stop::failed("a process runs one command; start another for the next").log();
    }
    let words = ["maxvar".into()].into_iter().chain(arguments);
    run(Arguments::parse_from(words).command).map_or_else(Stop::log, |()| 0)
}

/// The experiment that a command would take `name` for, which may be a file's path, and the command
/// that runs it.
pub fn experiment(name: &str, profile: Profile) -> Result<(Experiment, &'static str), String> {
    maxvar_lab::internal::set_shelf(library::shelved);
    library::one(name, profile).map_err(|stop| stop.message)
}

fn run(command: Command) -> Result<(), Stop> {
    maxvar_lab::internal::set_shelf(library::shelved);
    match command {
        Command::Reproduce { names, options } => {
            sweep::run(Shelf::Paper.select(&names, options.scope.place.profile())?, &names, options)
        }
        Command::Ablate { names, options } => sweep::run(
            Shelf::Ablations.select(&names, options.scope.place.profile())?,
            &names,
            options,
        ),
        Command::Run { file, options } => {
            let experiment = library::file(&file, options.scope.place.profile())?;
            sweep::run(vec![experiment], &[file], options)
        }
        Command::Fit(arguments) => modelling::fit::run(&arguments),
        Command::Transform(arguments) => modelling::transform::run(&arguments),
        Command::Predict(arguments) => modelling::predict::run(&arguments),
        Command::Generate(arguments) => modelling::generate::run(&arguments),
        Command::Init { out, force } => init::run(&out, force),
        Command::Completions { shell } => completions::run(shell),
        Command::List => list::run(),
        Command::Status { names, scope } => {
            sweep::status(library::any(&names, scope.place.profile())?, scope)
        }
        Command::Report { names, place, mirror } => {
            sweep::report::run(library::any(&names, place.profile())?, place, &mirror)
        }
        Command::Diff(arguments) => sweep::diff::run(&arguments),
        Command::Verify(arguments) => sweep::verify::run(&arguments),
        Command::Worker => maxvar_lab::serve().map_err(Stop::failed),
        Command::Check { specs, steps } => check::run(&specs, &steps),
        Command::Data(Data::Fetch { collection, mirror }) => fetch::run(collection, mirror),
        Command::Evaluate { file, tasks, mirror } => evaluate::run(&file, tasks, mirror),
    }
}
