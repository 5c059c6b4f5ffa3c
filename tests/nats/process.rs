//! Processes whose output can be watched, and which end with their test.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::NamedTempFile;

/// Only a test that fails waits this long.
const LONGEST_WAIT: Duration = Duration::from_secs(60);

pub struct Process {
    child: Child,
    out: NamedTempFile,
    err: NamedTempFile,
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Process {
    /// `tenon` with arguments separated by spaces, in the project's folder.
    pub fn start(args: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tenon"));
        command.args(args.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR")).env_remove("TENON_PLUGIN_PATH");
        Self::of(command)
    }

    pub fn of(mut command: Command) -> Self {
        let [out, err] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        command.stdin(Stdio::null()).stdout(out.reopen().unwrap()).stderr(err.reopen().unwrap());
        Self { child: command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}")), out, err }
    }

    /// Standard output so far.
    pub fn out(&self) -> String {
        read(&self.out)
    }

    /// Standard error so far.
    pub fn err(&self) -> String {
        read(&self.err)
    }

    /// Waits until standard output or standard error has `text`.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_for_times(text, 1);
    }

    #[track_caller]
    pub fn wait_for_times(&mut self, text: &str, times: usize) {
        let has_text = |process: &Self| (process.err() + &process.out()).matches(text).count() >= times;
        self.wait_until(has_text);
        assert!(has_text(self), "it ended without {text:?}: {}{}", self.out(), self.err());
    }

    #[track_caller]
    pub fn finish(mut self) -> Run {
        self.wait_until(|_| false);
        let status = self.child.wait().unwrap().code().expect("it was not killed");
        Run { status, out: self.out(), err: self.err() }
    }

    /// Ends it without warning.
    pub fn kill(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }

    /// Also returns when the process has ended.
    #[track_caller]
    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !is_done(self) && self.child.try_wait().unwrap().is_none() {
            assert!(started.elapsed() < LONGEST_WAIT, "it hangs: {}{}", self.out(), self.err());
            sleep(Duration::from_millis(5));
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

#[track_caller]
pub fn run(args: &str) -> Run {
    Process::start(args).finish()
}

fn read(file: &NamedTempFile) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap()).into_owned()
}
