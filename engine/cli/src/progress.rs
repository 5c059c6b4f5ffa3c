//! A line on the terminal that tells how a long search is going, and is gone before anything else is written.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, thread};

use tenon_network::Value;

use crate::print::counted;

/// A run that is shorter shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

/// What is on the terminal's last line. Whoever writes to the terminal holds the lock.
static LAST_LINE: Mutex<Line> = Mutex::new(Line::Empty);

#[derive(PartialEq, Eq)]
enum Line {
    Empty,
    Progress,
    /// The start of a line of the answer, which progress would overwrite.
    Output,
}

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Reading,
    Searching,
    Explaining,
    Drawing,
    /// A statement of the shell, which may or may not be a search.
    Running,
}

struct State {
    stage: Stage,
    count: u64,
    objective: Option<Value>,
    is_over: bool,
}

/// Shows progress until it is dropped, if standard error is a terminal.
pub(crate) struct Progress(Option<Arc<Mutex<State>>>);

impl Progress {
    pub fn start(stage: Stage) -> Self {
        if !io::stderr().is_terminal() || env::var_os("TERM").is_some_and(|term| term == "dumb") {
            return Self(None);
        }
        let state = Arc::new(Mutex::new(State { stage, count: 0, objective: None, is_over: false }));
        let (shared, start) = (Arc::clone(&state), Instant::now());
        thread::spawn(move || {
            thread::sleep(DELAY);
            while show(&shared, start.elapsed()) {
                thread::sleep(INTERVAL);
            }
        });
        Self(Some(state))
    }

    /// Progress that shows nothing, for while the user types.
    pub fn hidden() -> Self {
        Self(None)
    }

    pub fn enter(&self, stage: Stage) {
        self.0.iter().for_each(|state| lock(state).stage = stage);
    }

    pub fn solution(&self, objective: Option<&Value>) {
        self.0.iter().for_each(|state| lock(state).count(objective));
    }

    /// [`solution`](Self::solution), for a search that cannot borrow this.
    pub fn observer(&self) -> impl FnMut(Option<&Value>) + Send + use<> {
        let state = self.0.clone();
        move |objective| state.iter().for_each(|state| lock(state).count(objective))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(state) = &self.0 {
            lock(state).is_over = true;
            drop(erase());
        }
    }
}

impl State {
    fn count(&mut self, objective: Option<&Value>) {
        (self.count, self.objective) = (self.count + 1, objective.cloned().or(self.objective.take()));
    }

    fn describe(&self) -> String {
        match (self.stage, self.count, &self.objective) {
            (Stage::Reading, ..) => "reading".into(),
            (Stage::Drawing, ..) => "drawing".into(),
            (Stage::Explaining, ..) => "no solution; narrowing down the conflict".into(),
            (Stage::Searching, 0, _) => "no solution yet".into(),
            (Stage::Running, 0, _) => "running".into(),
            (_, count, None) => counted(count, "solution"),
            (_, count, Some(best)) => format!("{}, best objective {best}", counted(count, "solution")),
        }
    }
}

/// Redraws the line, and returns whether the run goes on.
fn show(state: &Mutex<State>, elapsed: Duration) -> bool {
    let mut line = lock(&LAST_LINE);
    let Some(news) = Some(lock(state)).filter(|state| !state.is_over).map(|state| state.describe()) else {
        return false;
    };
    if *line != Line::Output && is_in_foreground() {
        // Wrapping is off meanwhile: only one row can be erased.
        let text = format!("\r\x1b[?7l{:.1} s: {news} (Ctrl-C stops)\x1b[K\x1b[?7h", elapsed.as_secs_f64());
        _ = io::stderr().write_all(text.as_bytes());
        *line = Line::Progress;
    }
    true
}

/// A job in the background would write over its shell's prompt.
fn is_in_foreground() -> bool {
    #[cfg(unix)]
    if let Ok(group) = nix::unistd::tcgetpgrp(io::stderr()) {
        return group == nix::unistd::getpgrp();
    }
    true
}

fn erase() -> MutexGuard<'static, Line> {
    let mut line = lock(&LAST_LINE);
    if *line == Line::Progress {
        _ = io::stderr().write_all(b"\r\x1b[K");
        *line = Line::Empty;
    }
    line
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A standard stream that takes turns with the line of progress.
pub(crate) struct Shared<W>(pub W);

impl<W: Write + IsTerminal> Write for Shared<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut line = erase();
        if !self.0.is_terminal() {
            drop(line);
            return self.0.write(bytes);
        }
        self.0.write_all(bytes)?;
        *line = if bytes.ends_with(b"\n") { Line::Empty } else { Line::Output };
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
