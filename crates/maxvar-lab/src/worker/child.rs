//! The child's side.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use super::executor::Executor;
use super::protocol::{Briefing, MARK, Reply};
use crate::common::environment::Environment;
use crate::common::error::Failure;
use crate::experiment::Experiment;

/// Runs trials for the sweep that started this process as its [`Environment::worker`]. It ends the
/// process when the sweep goes away, even in the middle of a trial.
pub fn serve() -> Result<(), Failure> {
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        let _ =
            std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line));
        std::process::exit(0)
    });

    let briefing: Briefing = serde_json::from_str(&lines.recv()?)?;
    rayon::ThreadPoolBuilder::new().num_threads(briefing.threads).build_global()?;
    let experiment = Experiment::of_layers(briefing.layers, briefing.profile)?;
    let environment = Environment {
        cache: briefing.cache.map(PathBuf::from),
        mirror: briefing.mirror.map(PathBuf::from),
        memory_budget: briefing.memory_budget,
        ..Environment::default()
    };
    let mut executor = Executor::new(&experiment, &environment, Path::new(&briefing.results));
    let mut reply = Reply::Ready;
    loop {
        writeln!(std::io::stdout(), "{MARK}{}", serde_json::to_string(&reply)?)?;
        reply = executor.answer(&serde_json::from_str(&lines.recv()?)?);
    }
}
