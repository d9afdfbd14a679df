//! The sweep's side: it starts a child when it has none, and watches its time and memory.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

use super::protocol::{Briefing, MARK, Reply, Request};
use crate::common::environment::Environment;
use crate::common::error::{Error, Result};
use crate::experiment::Experiment;
use crate::stored::record::{Ending, Status};

/// The time between two looks at the child.
const TICK: Duration = Duration::from_millis(100);

/// What the program itself may hold beyond the memory budget.
pub(crate) const ALLOWANCE: f64 = 3e8;

pub(super) struct Supervisor {
    command: Vec<OsString>,
    briefing: Briefing,
    worker: Option<Worker>,
}

impl Supervisor {
    pub(super) fn new(
        command: &[OsString],
        experiment: &Experiment,
        environment: &Environment,
        results: &Path,
    ) -> Self {
        let briefing = Briefing {
            layers: experiment.layers.clone(),
            profile: experiment.profile,
            results: results.into(),
            cache: environment.cache.clone().map(Into::into),
            mirror: environment.mirror.clone().map(Into::into),
            memory_budget: environment.memory_budget.min(f64::MAX),
            threads: environment.machine.threads,
        };
        Self { command: command.to_vec(), briefing, worker: None }
    }

    /// The child's reply, or how it ended instead. Only a child that cannot start is an error.
    pub(super) fn ask(&mut self, request: &Request, limit: Option<Duration>) -> Result<Reply> {
        let program = self.command.first().map_or(Path::new(""), Path::new);
        let mut worker = match self.worker.take() {
            Some(worker) => worker,
            None => self.start(program).map_err(Error::io("start a worker from", program))?,
        };
        let reply = worker.ask(request, limit, self.briefing.memory_budget);
        self.worker = reply.is_ok().then_some(worker);
        Ok(reply.unwrap_or_else(Reply::Ended))
    }

    fn start(&self, program: &Path) -> io::Result<Worker> {
        let mut child = Command::new(program)
            .args(self.command.iter().skip(1))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let output = BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        let (sender, replies) = mpsc::channel();
        std::thread::spawn(move || {
            for line in output.split(b'\n').map_while(io::Result::ok) {
                let line = String::from_utf8_lossy(&line);
                let (printed, reply) = line.split_once(MARK).unwrap_or((&line, ""));
                if !printed.is_empty() {
                    let _ = writeln!(io::stderr(), "{printed}");
                }
                let _ = serde_json::from_str(reply).map(|reply| sender.send(reply).is_ok());
            }
        });
        let mut worker = Worker { child, replies, system: System::new() };
        match worker.ask(&self.briefing, None, f64::MAX) {
            Ok(_) => Ok(worker),
            Err(ending) => Err(io::Error::other(ending.message.unwrap_or_default())),
        }
    }
}

struct Worker {
    child: Child,
    replies: Receiver<Reply>,
    system: System,
}

impl Worker {
    fn ask(
        &mut self,
        request: &impl serde::Serialize,
        limit: Option<Duration>,
        budget: f64,
    ) -> std::result::Result<Reply, Ending> {
        // A write fails if the child has died, which the loop below then sees.
        if let (Some(input), Ok(line)) = (&mut self.child.stdin, serde_json::to_string(request)) {
            let _ = input.write_all((line + "\n").as_bytes());
        }
        let began = Instant::now();
        loop {
            match self.replies.recv_timeout(TICK) {
                Ok(reply) => return Ok(reply),
                Err(RecvTimeoutError::Disconnected) => return Err(death(self.child.wait().ok())),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Some(limit) = limit.filter(|&limit| began.elapsed() > limit) {
                let message = format!("it took over {limit:?}; raise --time-limit");
                return Err(Ending::without_readings(Status::Timeout, message));
            }
            if self.resident_bytes() > budget + ALLOWANCE {
                let message = format!(
                    "it took over {:.3} GB; raise --memory-gb, with --retry-failed",
                    budget / 1e9
                );
                return Err(Ending::without_readings(Status::Killed, message));
            }
        }
    }

    fn resident_bytes(&mut self) -> f64 {
        let (pid, memory) =
            (Pid::from_u32(self.child.id()), ProcessRefreshKind::nothing().with_memory());
        self.system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            true,
            memory.without_tasks(),
        );
        self.system.process(pid).map_or(0.0, |process| process.memory() as f64)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn death(status: Option<ExitStatus>) -> Ending {
    #[cfg(unix)]
    if status
        .is_some_and(|status| std::os::unix::process::ExitStatusExt::signal(&status) == Some(9))
    {
        let message = "it was killed, most likely by the system for lack of memory";
        return Ending::without_readings(Status::Killed, message);
    }
    let how = status.map_or("no exit status".into(), |status| status.to_string());
    Ending::without_readings(Status::Failed, format!("its process ended with {how}"))
}
