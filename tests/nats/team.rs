//! Starting the agents of a run, and comparing their answers.

use serde_json::Value;

use crate::*;

/// Only 12 suits all three.
pub const DEAL: [&str; 3] =
    ["var x: 1..20; constraint x > 8;", "var x: 1..20; constraint x % 4 == 0;", "var x: 1..20; constraint x < 15;"];
/// No solution, which takes a hundred nogoods to learn: each rules out one value.
pub const HAGGLE: [&str; 2] = ["var x: 1..200; constraint x % 2 == 0;", "var x: 1..200; constraint x % 2 == 1;"];

/// The agents `a0`, `a1` and so on of one run.
pub struct Team {
    url: String,
    files: Vec<String>,
}

impl Team {
    pub fn new(server: &Server, models: &[impl AsRef<str>]) -> Self {
        let file = |i| server.file(&format!("a{i}.tenon"), AsRef::as_ref(&models[i]));
        Self { url: server.url(), files: (0..models.len()).map(file).collect() }
    }

    pub fn start(&self, position: usize, flags: &str) -> Process {
        let roster = (0..self.files.len()).map(|i| format!("a{i}")).collect::<Vec<_>>().join(",");
        Process::start(&format!("agent {} --roster {roster} --nats {} --json {flags}", self.files[position], self.url))
    }

    /// Starts an agent, and waits until it has written `text`, in its trace or otherwise.
    pub fn start_until(&self, position: usize, text: &str) -> Process {
        let mut agent = self.start(position, "--trace");
        agent.wait_for(text);
        agent
    }

    pub fn start_all(&self) -> Vec<Process> {
        (0..self.files.len()).rev().map(|position| self.start(position, "")).collect()
    }
}

/// All but the conflict, in which each agent names only its own constraints.
pub fn answer(run: &Run) -> [Value; 2] {
    ["status", "solutions"].map(|key| run.json()[key].clone())
}

/// The answer that all of `agents` give, without ever starting over.
#[track_caller]
pub fn agreed(agents: impl IntoIterator<Item = Process>) -> Run {
    let mut runs: Vec<Run> = agents.into_iter().map(Process::finish).collect();
    for run in &runs {
        assert_eq!((run.status, answer(run)), (0, answer(&runs[0])), "{run:?}");
        assert!(!run.err.contains("starts over"), "{run:?}");
    }
    runs.remove(0)
}

#[track_caller]
pub fn assert_deal(agents: impl IntoIterator<Item = Process>) {
    assert_eq!(agreed(agents).json()["solutions"][0]["x"], 12);
}

/// They may have started over.
#[track_caller]
pub fn assert_twelve(agents: impl IntoIterator<Item = Process>) {
    for run in agents.into_iter().map(Process::finish) {
        assert_eq!((run.status, &run.json()["solutions"][0]["x"]), (0, &12.into()), "{run:?}");
    }
}
