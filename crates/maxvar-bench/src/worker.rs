//! A contender in a process of its own: a Python peer, or our solver when its memory is measured.
//!
//! A worker is given an [`Exchange`] folder. For each line of words on its standard input it does
//! that work once, writes the file `answer`, and prints its seconds and iterations. Starting up
//! and reading the data are not timed.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use maxvar::Block;

use crate::exchange::{Exchange, read_block, write_blocks};
use crate::python;

/// Long enough for a worker's idle BLAS threads to stop spinning before the next contender runs.
const SETTLE: Duration = Duration::from_millis(150);

/// A running worker, which is ended when dropped.
pub struct Worker<'a> {
    folder: &'a Path,
    process: RefCell<(Child, BufReader<ChildStdout>)>,
}

/// What a worker did for one request.
pub struct Reply {
    pub answer: Block,
    pub seconds: f64,
    pub iterations: usize,
}

/// A worker's own end of [`Worker::ask`]. The blocks of its `answer` go one below the other.
pub fn reply(folder: &Path, answer: &[Block], seconds: f64, iterations: usize) -> Result<()> {
    write_blocks(&folder.join("answer"), answer)?;
    println!("{seconds} {iterations}");
    Ok(())
}

impl<'a> Worker<'a> {
    /// Starts a script in `peers`.
    pub fn python(script: &str, exchange: &'a Exchange) -> Result<Self> {
        Self::start(&mut python::script(script)?, exchange)
    }

    /// Starts one that needs MKL or PRIMME.
    pub fn native(script: &str, exchange: &'a Exchange) -> Result<Self> {
        Self::start(&mut python::native_script(script)?, exchange)
    }

    /// Starts one that needs our own package, with the allocator as its users and [`Self::ours`]
    /// have it.
    pub fn package(script: &str, exchange: &'a Exchange) -> Result<Self> {
        let mut command = python::package_script(script)?;
        command.env_remove("MALLOC_MMAP_THRESHOLD_").env_remove("MALLOC_TRIM_THRESHOLD_");
        Self::start(&mut command, exchange)
    }

    /// Starts [`crate::solo::serve`].
    pub fn ours(exchange: &'a Exchange) -> Result<Self> {
        Self::start(Command::new(std::env::current_exe()?).arg(crate::solo::FLAG), exchange)
    }

    fn start(command: &mut Command, exchange: &'a Exchange) -> Result<Self> {
        let folder = exchange.path();
        let mut child = command.arg(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let replies = BufReader::new(child.stdout.take().context("the worker has no output")?);
        Ok(Self { folder, process: RefCell::new((child, replies)) })
    }

    pub fn ask(&self, request: &str) -> Result<Reply> {
        let ((child, replies), mut line) = (&mut *self.process.borrow_mut(), String::new());
        writeln!(child.stdin.as_mut().context("the worker has no input")?, "{request}")?;
        replies.read_line(&mut line)?;
        let (seconds, iterations) = line
            .trim()
            .split_once(' ')
            .with_context(|| format!("a worker failed on `{request}`"))?;
        std::thread::sleep(SETTLE);
        let answer = read_block(&self.folder.join("answer"))?;
        Ok(Reply { answer, seconds: seconds.parse()?, iterations: iterations.parse()? })
    }

    /// The most memory that the whole process has held, data included. Only Linux tells.
    pub fn peak_megabytes(&self) -> Option<f64> {
        peak_megabytes(self.process.borrow().0.id())
    }
}

/// The most memory that the running process with this `id` has held.
pub fn peak_megabytes(id: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(peak.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        let child = &mut self.process.get_mut().0;
        let _ = child.kill().and_then(|()| child.wait());
    }
}
