//! How this program was started, so that workers and Slurm jobs can start it again.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::OnceLock;

/// A command line that another program runs within itself, as Python does.
struct Hosted {
    program: Vec<OsString>,
    arguments: Vec<OsString>,
}

static HOSTED: OnceLock<Hosted> = OnceLock::new();

/// Takes these in place of the process's own. False if that was done before.
pub(crate) fn host(program: Vec<OsString>, arguments: Vec<OsString>) -> bool {
    HOSTED.set(Hosted { program, arguments }).is_ok()
}

/// The words that start this program, up to its subcommand.
pub(crate) fn program() -> io::Result<Vec<OsString>> {
    match HOSTED.get() {
        Some(hosted) => Ok(hosted.program.clone()),
        None => Ok(vec![std::env::current_exe()?.into()]),
    }
}

/// The same for a child of this process. On Linux it stays the running program even if a build
/// replaces its file.
pub(crate) fn running_program() -> io::Result<Vec<OsString>> {
    let running = Path::new("/proc/self/exe");
    if HOSTED.get().is_none() && running.exists() { Ok(vec![running.into()]) } else { program() }
}

/// The words from the subcommand on.
pub(crate) fn arguments() -> Vec<OsString> {
    match HOSTED.get() {
        Some(hosted) => hosted.arguments.clone(),
        None => std::env::args_os().skip(1).collect(),
    }
}
