//! `tenon solve --nats` and `tenon worker`.

use std::fmt::Write;

use serde_json::{Value, json};
use tenon_calendar as _;
use tenon_network::splitting::Searcher;
use tenon_network::{Cancel, Plugin};

use crate::*;

const QUEENS: &str = "var q[1..n]: 1..n;
    constraint all_different(q);
    constraint forall i, j in 1..n where i < j: abs(q[i] - q[j]) != j - i;";

/// With no budget, it splits each part as soon as it can.
fn worker(server: &Server, flags: &str) -> Process {
    let mut worker = Process::start(&format!("worker --nats {} --budget 0 {flags}", server.url()));
    worker.wait_for("ready");
    worker
}

fn queens(server: &Server, n: u32, more: &str) -> String {
    server.file("queens.tenon", &format!("const n = {n}; {QUEENS} {more}"))
}

/// What all right answers have in common.
fn gist(answer: &Value, lists_all: bool) -> Value {
    let solutions = answer["solutions"].as_array().filter(|_| lists_all);
    let mut solutions: Vec<String> = solutions.into_iter().flatten().map(Value::to_string).collect();
    solutions.sort();
    json!([answer["ok"], answer["status"], answer["complete"], answer["count"], answer["objective"], solutions])
}

/// Returns the statistics of the shared search.
#[track_caller]
fn assert_same(server: &Server, args: &str) -> Value {
    let shared = run(&format!("solve {args} --json --stats --nats {}", server.url()));
    let (local, lists_all) = (run(&format!("solve {args} --json --conflict none")), args.contains("--all"));
    assert_eq!((local.status, shared.status), (0, 0), "{args}: {}{}", local.err, shared.err);
    assert_eq!(gist(&shared.json(), lists_all), gist(&local.json(), lists_all), "{args}");
    shared.json()["statistics"].take()
}

/// Random clauses of three literals.
fn clauses(seed: u64, variables: usize, count: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut text = format!("var b[1..{variables}]: bool;\n");
    for _ in 0..count {
        let literals =
            [(); 3].map(|()| format!("{}b[{}]", if rng.bool() { "not " } else { "" }, rng.usize(1..=variables)));
        writeln!(text, "constraint {};", literals.join(" or ")).unwrap();
    }
    text
}

#[test]
#[ignore = "needs nats-server"]
fn each_format_gets_the_local_answers() {
    let server = Server::start();
    let _workers = [worker(&server, ""), worker(&server, "")];
    let model = "type Colour = {red, green, blue}; var c[1..3]: Colour; var x, y: 0..5; var big: bool;
        constraint c[1] != c[2] and (c[3] == red or x < y) and big == (x > 2); output c, big, y;";
    let flatzinc = "var 1..9: x :: output_var; var 1..9: y :: output_var; constraint int_lin_eq([2, 3], [x, y], 23);
        solve :: int_search([y, x], first_fail, indomain_max, complete)";
    let smtlib = "(declare-const x Int) (declare-const p Bool) (assert (and (< 0 x 5) (= p (> x 2)))) (check-sat)";
    let ccl = include_str!("../../docs/ccl.md").split("```xml").nth(1).unwrap().split("```").next().unwrap();
    let files = [
        server.file("a.tenon", model),
        server.file("best.tenon", &format!("{model} maximize y - x;")),
        server.file("none.tenon", &format!("{model} constraint x + y > 10;")),
        server.file("a.fzn", &format!("{flatzinc} satisfy;")),
        server.file("a.smt2", smtlib),
        server.file("a.ccl", ccl.trim()),
    ];
    for file in &files {
        for amount in ["", "-n 2", "--all", "--count"] {
            assert!(assert_same(&server, &format!("{file} {amount}"))["parts"].as_u64() > Some(0), "{file}");
        }
    }
    assert_same(&server, &server.file("best.fzn", &format!("{flatzinc} minimize y;")));
    assert_eq!(run(&format!("solve {} --nats {}", files[4], server.url())).out, "sat\n");
}

#[test]
#[ignore = "needs nats-server"]
fn proofs_and_listings_survive_splitting() {
    let server = Server::start();
    let _workers = [worker(&server, ""), worker(&server, "")];
    let weights = "minimize sum(b[i] * (i % 7 + 1) for i in 1..90);";
    let shown = (1..=12).map(|index| format!("b[{index}]")).collect::<Vec<_>>().join(", ");
    let cases = [
        server.file("none.tenon", &clauses(1, 190, 860)),
        server.file("best.tenon", &(clauses(2, 90, 220) + weights)),
        server.file("projected.tenon", &format!("{} output {shown};", clauses(3, 100, 280))) + " --all",
        queens(&server, 10, "output q[2], q[5], q[9];") + " --all",
        server.file("many.tenon", "var x[1..6]: 1..7; constraint x[1] <= x[2];") + " --count",
    ];
    let parts = cases.map(|args| assert_same(&server, &args)["parts"].as_u64().unwrap());
    assert!(parts.iter().sum::<u64>() > 10, "{parts:?}");
}

#[test]
#[ignore = "needs nats-server"]
fn a_killed_worker_and_a_restarted_server_change_nothing() {
    let mut server = Server::start();
    let mut first = worker(&server, "");
    let file = queens(&server, 12, "");
    let mut solve = Process::start(&format!("solve {file} --all --json --nats {}", server.url()));
    first.wait_for("working on job");
    first.kill();
    let _others = [worker(&server, ""), worker(&server, "")];
    solve.wait_for("\"q\"");
    server.restart();
    let run = solve.finish();
    let mut solutions: Vec<String> = run.json()["solutions"].as_array().unwrap().iter().map(Value::to_string).collect();
    solutions.sort();
    solutions.dedup();
    assert_eq!((solutions.len(), &run.json()["count"], &run.json()["complete"]), (14200, &json!(14200), &json!(true)));
    assert!(run.err.contains("is back"), "the search ended before the restart: {}", run.err);
}

#[test]
#[ignore = "needs nats-server"]
fn models_and_results_may_be_larger_than_a_message() {
    let server = Server::start();
    let _worker = worker(&server, "");
    let name = "x".repeat(200);
    let model = format!("var {name}[1..6000]: 0..1; constraint forall i in 3..6000: {name}[i] == {name}[2];");
    let figures = assert_same(&server, &(server.file("large.tenon", &model) + " --count"));
    assert!(figures["model_bytes"].as_u64() > Some(1 << 20), "{figures}");

    let narrow = Server::with("max_payload: 2048");
    let _worker = worker(&narrow, "");
    let figures = assert_same(&narrow, &(narrow.file("wide.tenon", "var b[1..600]: bool;") + " -n 400"));
    assert!(["mean_report_bytes", "mean_part_bytes"].iter().all(|key| figures[key].as_u64() > Some(2048)), "{figures}");
}

#[test]
#[ignore = "needs nats-server"]
fn a_worker_calls_only_the_plugins_that_were_named() {
    let server = Server::start();
    let file = server.file("a.tenon", "use calendar; var t: 0..200; constraint calendar.minute(t) == 2;");
    let mut strict = worker(&server, "");
    let refused = run(&format!("solve {file} --nats {}", server.url()));
    assert_eq!((refused.status, &*refused.out), (1, ""));
    assert!(refused.err.contains("needs a worker with `--allow calendar`"), "{}", refused.err);
    assert_same(&server, &queens(&server, 5, ""));
    strict.kill();

    let _lenient = worker(&server, "--allow calendar");
    assert_same(&server, &format!("{file} --count"));
    let objects = server.file("objects.tenon", "use files(root = \".\"); var f: files.File;");
    let refused = run(&format!("solve {objects} --nats {}", server.url()));
    assert!(refused.status == 2 && refused.err.contains("objects of a plugin"), "{}", refused.err);
}

#[test]
fn a_problem_that_hides_a_call_cannot_reach_a_linked_plugin() {
    let call = json!({"plugin": "calendar", "function": "minute", "arguments": [{"int": {"var": 0}}], "gives": "int"});
    let network = json!({"format": "tenon-network", "version": 1, "variables": [{"domain": {"int": [[0, 200]]}}],
        "constraints": [{"condition": {"eq": [{"call": call}, 2]}}]});
    let problem = json!({"release": env!("CARGO_PKG_VERSION"), "network": network.to_string(), "plugins": [],
        "solutions": 1, "outputs": [], "ignores_objective": false, "seed": 0, "strategy": 0, "guide": [],
        "restarts": "Never", "hints": []});
    let problem = serde_json::from_value(problem).unwrap();
    Searcher::new(&problem, &Plugin::linked(), &Cancel::new()).unwrap();
    assert!(Searcher::new(&problem, &[], &Cancel::new()).is_err());
}

#[test]
#[ignore = "needs nats-server"]
fn what_cannot_be_split_is_solved_in_place() {
    let server = Server::start();
    // A worker stands by, so that a problem which is shared by mistake gets a wrong answer instead of none.
    let _worker = worker(&server, "");
    let cases = [
        ("preferences", "var x: 1..5; prefer 0 low: x < 3;", "--all"),
        ("components", "component Card limit 3 { var on: bool; } constraint count(Card) >= 2;", "--all"),
        ("components", "component Card limit 2 { var on: bool; } var x: 1..2;", "--count"),
        ("reals", "var r: real; constraint r * 4 == 1;", "--all"),
        ("reals", "var x: 1..5; constraint x * 0.5 < 1.2;", "--all"),
        ("strings", r#"var s: string; constraint matches(s, "[ab]c?");"#, "--all"),
        (
            "functions of its own",
            "function f(x: int): int { value(x) = $ x * 2 $; } var x: 1..5; constraint f(x) < 7;",
            "--all",
        ),
        ("a classic algorithm", "var x, y: 1..3; constraint x < y;", "--all --algorithm fc"),
    ];
    for (obstacle, model, flags) in cases {
        let args = format!("{} {flags}", server.file("a.tenon", model));
        assert_eq!(assert_same(&server, &args)["parts"], Value::Null, "{model}");
        let notes = run(&format!("solve {args} --nats {}", server.url())).err;
        assert!(notes.contains(&format!("{obstacle} cannot be split")), "{model}: {notes}");
    }
    assert_eq!(assert_same(&server, "examples/triangle.tenon")["parts"], Value::Null);
}

#[test]
#[ignore = "needs nats-server"]
fn threads_are_refused_beside_workers() {
    let server = Server::start();
    let refused = run(&format!("solve examples/lunch.ccl --threads 2 --nats {}", server.url()));
    assert!(refused.status == 2 && refused.err.contains("start a worker for each core"), "{}", refused.err);
}

#[test]
#[ignore = "needs nats-server"]
fn a_worker_outlives_bad_messages_and_abandoned_jobs() {
    let server = Server::start();
    let endless = queens(&server, 30, "");
    let late = run(&format!("solve {endless} --json --time-limit 0.5 --nats {}", server.url()));
    assert_eq!((late.status, &late.json()["status"]), (3, &json!("unknown")));

    let mut solve = Process::start(&format!("solve {endless} --count --nats {}", server.url()));
    solve.wait_for("waiting for a worker");
    let mut worker = worker(&server, "");
    worker.wait_for("working on job");
    solve.kill();
    server.publish("tenon.search.parts.x", b"\xff{");
    server.publish("tenon.search.parts.x", br#"{"tenon":1,"kind":"search ticket","body":{"job":"a.>","part":0}}"#);
    assert_same(&server, &(queens(&server, 6, "") + " --all"));
    assert_eq!(worker.err().matches("dropped a message").count(), 2, "{}", worker.err());
}
