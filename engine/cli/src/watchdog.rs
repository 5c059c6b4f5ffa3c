//! A thread that keeps the command responsive, whatever the main thread is busy with or waiting for.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use tenon_network::Cancel;

use crate::failure::{Exit, Failure};
use crate::print::{End, Statistics};

/// The longest that a solution waits in the buffer, and that the main thread gets to stop by itself.
const PATIENCE: Duration = Duration::from_millis(50);

/// An answer that is being written.
pub(crate) trait Report: Send + 'static {
    fn flush(&mut self) -> io::Result<()>;

    /// Whether the answer is known, and the main thread is adding to it what is worth a longer wait.
    fn is_concluding(&self) -> bool {
        false
    }

    /// Ends the answer.
    fn finish(self, result: Result<(End, Statistics), Failure>) -> Exit;
}

/// The answer in progress, which either thread may finish.
pub(crate) struct Watched<R> {
    /// `None` once it is finished.
    printer: Mutex<Option<R>>,
    alarm: OnceLock<End>,
}

impl<R: Report> Watched<R> {
    /// Starts to watch. At `deadline`, on Ctrl-C or on SIGTERM, `cancel` is triggered; if the answer is not finished
    /// soon after, it is finished with what it has, and the process ends.
    pub fn start(printer: R, deadline: Option<Instant>, cancel: Cancel) -> Arc<Self> {
        let watched = Arc::new(Self { printer: Mutex::new(Some(printer)), alarm: OnceLock::new() });
        let interrupted = catch_signals();
        let shared = Arc::clone(&watched);
        thread::spawn(move || {
            // A run that is over at once does not pay for a second thread.
            thread::sleep(deadline.map_or(PATIENCE, |deadline| PATIENCE.min(deadline - Instant::now())) / 2);
            end_when_stuck(Arc::clone(&interrupted));
            let result = shared.wait(&interrupted, deadline).map(|end| {
                shared.alarm.get_or_init(|| end);
                cancel.trigger();
                thread::sleep(PATIENCE);
                if shared.printer().as_ref().is_some_and(R::is_concluding) {
                    thread::sleep(10 * PATIENCE);
                }
                (end, Vec::new())
            });
            // The lock is held to the end, so the main thread prints nothing more.
            let mut printer = shared.printer();
            if let Some(unfinished) = printer.take() {
                process::exit(unfinished.finish(result) as i32);
            }
        });
        watched
    }

    pub fn printer(&self) -> MutexGuard<'_, Option<R>> {
        self.printer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Why the search was cancelled, if it was.
    pub fn alarm(&self) -> Option<End> {
        self.alarm.get().copied()
    }

    /// Flushes solutions until it is time to stop.
    fn wait(&self, interrupted: &AtomicBool, deadline: Option<Instant>) -> Result<End, Failure> {
        loop {
            let left = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
            thread::sleep(left.min(PATIENCE));
            if interrupted.load(Ordering::Relaxed) {
                return Ok(End::Interrupted);
            } else if left <= PATIENCE {
                return Ok(End::TimeLimit);
            } else if let Some(printer) = self.printer().as_mut() {
                printer.flush().map_err(Failure::Output)?;
            }
        }
    }
}

/// Runs `search` with a flag that is triggered after `limit`, or on Ctrl-C.
pub(crate) fn within<T>(limit: Duration, search: impl FnOnce(&Cancel) -> T) -> T {
    let flag = Arc::new(AtomicBool::new(false));
    // Once the flag is set, as it is when the search is over, Ctrl-C ends the process.
    _ = flag::register_conditional_shutdown(SIGINT, Exit::NoAnswer as i32, Arc::clone(&flag));
    _ = flag::register(SIGINT, Arc::clone(&flag));
    let (cancel, (_running, end)) = (Cancel::from(flag), mpsc::channel::<()>());
    let alarm = cancel.clone();
    thread::spawn(move || end.recv_timeout(limit).map_err(|_| alarm.trigger()));
    search(&cancel)
}

/// A flag that Ctrl-C and SIGTERM set.
fn catch_signals() -> Arc<AtomicBool> {
    let interrupted = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        // Where no handler can be installed, the signal still ends the process, only without an answer.
        _ = flag::register(signal, Arc::clone(&interrupted));
    }
    interrupted
}

/// If the answer gets stuck on a full pipe after a signal, the process ends without it.
fn end_when_stuck(interrupted: Arc<AtomicBool>) {
    const LAST_CHANCE: Duration = Duration::from_secs(2);
    thread::spawn(move || {
        while !interrupted.load(Ordering::Relaxed) {
            thread::sleep(PATIENCE);
        }
        thread::sleep(LAST_CHANCE);
        process::exit(Exit::NoAnswer as i32);
    });
}
