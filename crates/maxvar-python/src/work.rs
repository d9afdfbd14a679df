//! Long work on threads of its own. The calling thread waits without the GIL, and takes it only to
//! show progress and to look for Ctrl-C, which Python tells to no other thread.

use std::mem::discriminant;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use maxvar_model::Event;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::calls::raised;
use crate::errors::exception;

/// The time between two looks for Ctrl-C, and the least between two reports of one stage.
const INTERVAL: Duration = Duration::from_millis(50);

/// That of a process's first thread, on which the command line works.
const STACK_BYTES: usize = 8 << 20;

enum News<T> {
    Progress(Event),
    /// The outer error is a panic, or an exception in a Python regularizer.
    Done(std::thread::Result<maxvar_model::Result<T>>),
}

type Watcher<'a> = dyn FnMut(Event) -> ControlFlow<()> + Send + 'a;

/// Does `work` on this many `threads`, or on all cores.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce() -> maxvar_model::Result<T> + Send + 'static,
) -> PyResult<T> {
    run_watched(py, threads, |_| Ok(()), |_| work())
}

/// The same, passing what `work` tells its watcher to `show`.
///
/// Ctrl-C, or an error from `show`, returns at once. The watcher then breaks, and so the work ends
/// by itself: it owns all that it reads.
pub(crate) fn run_watched<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    show: impl Fn(Event) -> PyResult<()>,
    work: impl FnOnce(&mut Watcher<'_>) -> maxvar_model::Result<T> + Send + 'static,
) -> PyResult<T> {
    // The global pool would not do: a process that is forked from this one lacks its threads.
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK_BYTES)
        .build()
        .map_err(|error| PyRuntimeError::new_err(format!("{error}; pass fewer threads")))?;
    let (sender, receiver) = mpsc::channel();
    let stop = Arc::new(AtomicBool::new(false));
    let mut watcher = watcher(sender.clone(), Arc::clone(&stop));
    pool.spawn(move || {
        let result = catch_unwind(AssertUnwindSafe(|| work(&mut watcher)));
        let _ = sender.send(News::Done(result));
    });
    let result = wait(py, receiver, show);
    stop.store(true, Ordering::Relaxed);
    result
}

/// Sends each new stage and some of the events within it, and breaks once `stop` is set.
fn watcher<T>(
    sender: Sender<News<T>>,
    stop: Arc<AtomicBool>,
) -> impl FnMut(Event) -> ControlFlow<()> {
    let (mut last_stage, mut last_sent) = (None, Instant::now());
    move |event| {
        let stage = Some(discriminant(&event));
        if stage != last_stage || last_sent.elapsed() >= INTERVAL {
            let _ = sender.send(News::Progress(event));
            last_stage = stage;
            last_sent = Instant::now();
        }
        if stop.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

fn wait<T: Send>(
    py: Python<'_>,
    mut receiver: Receiver<News<T>>,
    show: impl Fn(Event) -> PyResult<()>,
) -> PyResult<T> {
    loop {
        // `detach` takes only what may go to another thread, and a shared receiver may not.
        let receiver = &mut receiver;
        let news = py.detach(move || receiver.recv_timeout(INTERVAL));
        py.check_signals()?;
        match news {
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => unreachable!("the work always sends its end"),
            Ok(News::Progress(event)) => show(event)?,
            Ok(News::Done(Ok(result))) => return result.map_err(exception),
            Ok(News::Done(Err(panic))) => return Err(raised(panic)),
        }
    }
}
