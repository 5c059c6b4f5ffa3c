//! Runs that would not end by themselves.

use std::io::{BufRead, BufReader, Read};

use serde_json::json;

use crate::*;

const ENDLESS: u64 = 1_000_000_000;

#[test]
fn a_time_limit_ends_with_what_was_found() {
    let done = run("solve - --count --json --time-limit 1", &ordered_pair(ENDLESS));
    let answer = done.json();
    assert_eq!((done.status, &answer["status"], &answer["complete"]), (0, &json!("satisfiable"), &json!(false)));
}

#[test]
fn a_time_limit_holds_while_the_input_stalls() {
    let mut child = command("solve - --json --time-limit 0.1").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"<CSP>").unwrap();
    let done = Run::of(child);
    assert_eq!(done.json(), json!({"ok": true, "status": "unknown", "complete": false, "count": 0, "solutions": []}));
    assert_eq!(done.status, 3);
}

#[test]
fn the_time_limit_of_the_shell_holds_for_a_query_in_its_file() {
    let model = "rule p(0); rule p(N) :- N > 0, p(N - 1); rule p(N) :- N > 0, p(N - 1); query p(60), false;";
    let file = scratch_file("wide.tenon", model.as_bytes());
    let mut child = command("shell --json --time-limit 0.05").arg(file).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"solve;").unwrap();
    assert_eq!(Run::of(child).json()["cause"], "the query reached the time limit");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = start("solve - --all", &ordered_pair(ENDLESS));
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.starts_with("x = "), "{first}");
    let done = Run::of(child);
    assert_eq!((done.status, &*done.err), (0, ""));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_a_whole_answer() {
    let mut child = start("solve - --all --json", &ordered_pair(ENDLESS));
    let mut first = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
    assert!(Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap().success());
    let mut done = Run::of(child);
    done.out.insert(0, first[0].into());
    let answer = done.json();
    assert_eq!((done.status, &answer["complete"]), (0, &json!(false)));
    assert_eq!(answer["count"], answer["solutions"].as_array().unwrap().len());
}
