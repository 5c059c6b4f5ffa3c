//! A thread that keeps the command responsive, whatever the main thread is busy with or waiting for.

use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use tenon_network::Cancel;

use crate::failure::{Exit, Failure};
use crate::print::{End, Printer};

/// The longest that a solution waits in the buffer, and that the main thread gets to stop by itself.
const PATIENCE: Duration = Duration::from_millis(50);

/// The answer in progress, which either thread may finish.
pub(crate) struct Watched {
    /// `None` once it is finished.
    printer: Mutex<Option<Printer>>,
    alarm: OnceLock<End>,
}

impl Watched {
    /// Starts to watch. At `deadline` or on Ctrl-C, `cancel` is triggered; if the answer is not finished soon after, it
    /// is finished with what it has, and the process ends.
    pub fn start(printer: Printer, deadline: Option<Instant>, cancel: Cancel) -> Arc<Self> {
        let watched = Arc::new(Self { printer: Mutex::new(Some(printer)), alarm: OnceLock::new() });
        let (interrupt, interrupts) = mpsc::channel();
        let mut first = Some(interrupt.clone());
        // Where no handler can be installed, Ctrl-C still ends the process, only without an answer.
        _ = ctrlc::set_handler(move || match first.take() {
            Some(interrupt) => _ = interrupt.send(()),
            None => process::exit(Exit::NoAnswer as i32),
        });
        let shared = Arc::clone(&watched);
        thread::spawn(move || {
            let _keeps_the_channel_open = interrupt;
            let result = shared.wait(&interrupts, deadline).map(|end| {
                shared.alarm.get_or_init(|| end);
                cancel.trigger();
                thread::sleep(PATIENCE);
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

    pub fn printer(&self) -> MutexGuard<'_, Option<Printer>> {
        self.printer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Why the search was cancelled, if it was.
    pub fn alarm(&self) -> Option<End> {
        self.alarm.get().copied()
    }

    /// Flushes solutions until it is time to stop.
    fn wait(&self, interrupts: &Receiver<()>, deadline: Option<Instant>) -> Result<End, Failure> {
        loop {
            let left = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
            if interrupts.recv_timeout(left.min(PATIENCE)).is_ok() {
                return Ok(End::Interrupted);
            } else if left <= PATIENCE {
                return Ok(End::TimeLimit);
            } else if let Some(printer) = self.printer().as_mut() {
                printer.flush().map_err(Failure::Output)?;
            }
        }
    }
}
