//! The same edits through the Rust API, through `tenon shell --json`, and through Z3.

use std::ffi::OsStr;
use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::ops::Range;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Duration;

use tenon::{Consistency, Constraint, Network, Var};

use crate::plan::{HORIZON, Plan, Precedence};

pub trait Driver {
    /// Declares the plan and propagates it.
    fn build(plan: &Plan) -> Self;
    /// For each edit, retracts one precedence, posts another and propagates.
    fn edit(&mut self, edits: impl Iterator<Item = (usize, Precedence)>);
    /// In each round, adds a point with constraints that no other round has, propagates, and removes it.
    fn add_and_remove(&mut self, rounds: Range<usize>);
    fn process(&self) -> u32;

    /// Linux only.
    fn peak_megabytes(&self) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.process())).expect("this needs Linux");
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok());
        peak.expect("the status has the peak") * 1024.0 / 1e6
    }
}

pub struct Api {
    net: Network,
    points: Vec<Var<i64>>,
    posted: Vec<Constraint>,
}

impl Api {
    fn post(&mut self, index: usize, Precedence { from, delay, to }: Precedence) -> Constraint {
        self.net.post_named(&format!("p{index}"), (self.points[from] + delay).le(self.points[to])).unwrap()
    }

    fn propagate(&mut self) {
        assert_eq!(self.net.propagate().unwrap(), Consistency::Consistent);
    }
}

impl Driver for Api {
    fn build(plan: &Plan) -> Self {
        let mut net = Network::new();
        let points = (0..plan.points).map(|point| net.int(&format!("t{point}"), 0..=HORIZON).unwrap()).collect();
        let mut api = Self { net, points, posted: Vec::new() };
        api.posted =
            plan.precedences.iter().enumerate().map(|(index, &precedence)| api.post(index, precedence)).collect();
        api.propagate();
        api
    }

    fn edit(&mut self, edits: impl Iterator<Item = (usize, Precedence)>) {
        for (index, precedence) in edits {
            self.net.retract(self.posted[index]).unwrap();
            self.posted[index] = self.post(index, precedence);
            self.propagate();
        }
    }

    fn add_and_remove(&mut self, rounds: Range<usize>) {
        for round in rounds {
            let (old, n) = (self.points[round % self.points.len()], round as i64);
            let new = self.net.int(&format!("new{round}"), 0..=HORIZON + n).unwrap();
            self.net.post((new + 50).le(old) & (new.ne(n) | old.ge(n % HORIZON))).unwrap();
            self.propagate();
            self.net.remove(new).unwrap();
        }
    }

    fn process(&self) -> u32 {
        std::process::id()
    }
}

pub struct Shell {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Shell {
    /// Sends lines in batches that fit in the pipes with their replies.
    fn send_all(&mut self, lines: impl Iterator<Item = String>) {
        let mut lines = lines.peekable();
        while lines.peek().is_some() {
            self.send(&lines.by_ref().take(200).collect::<String>());
        }
    }

    /// Sends a few statements at once, and waits for all their replies.
    fn send(&mut self, statements: &str) {
        self.input.write_all(statements.as_bytes()).unwrap();
        let mut reply = String::new();
        for _ in statements.matches(';') {
            reply.clear();
            self.output.read_line(&mut reply).unwrap();
            assert!(reply.contains("true") && !reply.contains("unsatisfiable"), "{reply}");
        }
    }
}

fn statement(index: usize, Precedence { from, delay, to }: Precedence) -> String {
    format!("constraint p{index}: t{from} + {delay} <= t{to};\n")
}

impl Driver for Shell {
    fn build(plan: &Plan) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tenon"));
        let mut child = command.args(["shell", "--json"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
        let mut shell = Self { child, input, output };
        let points = (0..plan.points).map(|point| format!("var t{point}: 0..{HORIZON};\n"));
        shell.send_all(points.chain(plan.precedences.iter().enumerate().map(|(index, &p)| statement(index, p))));
        shell.send("propagate;\n");
        shell
    }

    fn edit(&mut self, edits: impl Iterator<Item = (usize, Precedence)>) {
        self.send_all(edits.map(|(index, new)| format!("retract p{index}; {} propagate;\n", statement(index, new))));
    }

    fn add_and_remove(&mut self, rounds: Range<usize>) {
        self.send_all(rounds.map(|n| {
            let (new, old) = (format!("new{n}"), format!("t{}", n % 1000));
            let (top, least) = (HORIZON + n as i64, n as i64 % HORIZON);
            let constraint = format!("constraint {new} + 50 <= {old} and ({new} != {n} or {old} >= {least})");
            format!("var {new}: 0..{top}; {constraint}; propagate; retract {new};\n")
        }));
    }

    fn process(&self) -> u32 {
        self.child.id()
    }
}

impl Drop for Shell {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The mean time of Z3's check after each of the plan's next `count` edits.
pub fn z3_edit(python: &OsStr, mut plan: Plan, count: usize) -> Duration {
    let mut lines = format!("{} {HORIZON} {}\n", plan.points, plan.precedences.len());
    let stated: Vec<(usize, Precedence)> = plan.precedences.iter().copied().enumerate().collect();
    for (index, Precedence { from, delay, to }) in stated.into_iter().chain((0..count).map(|_| plan.next_edit())) {
        writeln!(lines, "{index} {from} {delay} {to}").unwrap();
    }
    let mut command = Command::new(python);
    let mut child =
        command.args(["-c", include_str!("z3_edits.py")]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(lines.as_bytes()).unwrap();
    let seconds = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    Duration::from_secs_f64(seconds.trim().parse().expect("Z3 ended with an error"))
}
