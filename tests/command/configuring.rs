//! `tenon agents`.

use serde_json::json;

use crate::*;

/// Runs an agent for each of `models`, whose files are named after `test`.
fn agents(test: &str, models: &[&str], flags: &str) -> Run {
    let files = (1..).zip(models).map(|(number, text)| scratch_file(&format!("{test}{number}.tenon"), text.as_bytes()));
    Run::of(command(&format!("agents {flags}")).args(files).spawn().unwrap())
}

#[test]
fn arrays_private_values_and_outputs_are_shown_as_solve_shows_them() {
    let first = r#"var q[1..2]: 1..3; var note: string; var r: real; constraint note == "hi" and 2.0 * r == 1.0;"#;
    let second = "var q[1..2]: 1..3; var on, kept: bool; constraint q[1] == q[2] + 2 and on; output on;";
    let answer = agents("shown", &[first, second], "--json").json();
    assert_eq!(answer["solutions"], json!([{"q": [3, 1], "note": "hi", "r": 0.5, "on": true}]));
}

#[test]
fn a_nogood_brings_a_link_to_a_type_that_its_receiver_never_declared() {
    let rack = "component Rack limit 9 { var slots: {4, 8}; }";
    let first = format!("{rack} constraint count(Rack) == 1;");
    let third = format!("{rack} var n: 0..9; constraint forall r in Rack: 2 * n == r.slots + 2;");
    let run = agents("link", &[&first, "var n: 0..9; constraint n == 5;", &third], "--json --trace");
    assert_eq!(run.json()["solutions"], json!([{"n": 5, "Rack": [{"slots": 8}]}]));
    assert!(run.err.contains("link2 -> link1: addlink Rack"), "{}", run.err);
}

#[test]
fn ports_are_configured_without_walking_the_limit() {
    let types = "component Rack limit 100000 { var slots: {4, 8}; } component Card limit 100000 { var rack: Rack; }";
    let first = format!("{types} constraint count(Card) == 19;");
    let fits = "forall r in Rack: count(c for c in Card where c.rack == r) <= r.slots";
    let answer = agents("ports", &[&first, &format!("{types} constraint {fits};")], "--json --stats").json();
    let [racks, cards] = ["Rack", "Card"].map(|name| answer["solutions"][0][name].as_array().unwrap());
    for (index, rack) in (1..).zip(racks) {
        assert!(cards.iter().filter(|card| card["rack"] == index).count() as u64 <= rack["slots"].as_u64().unwrap());
    }
    assert!(cards.len() == 19 && answer["statistics"]["nogood"].as_u64().unwrap() <= 4, "{answer}");
}

#[test]
fn no_solution_comes_with_the_constraints_behind_it() {
    let models = ["var x: 0..9; constraint low: x < 3;", "var x, y: 0..9; constraint high: x > 5; constraint y > 0;"];
    let run = agents("refuted", &models, "--json");
    assert_eq!((run.status, &run.json()["status"]), (0, &json!("unsatisfiable")));
    assert_eq!(run.json()["conflict"], json!(["low", "high"]));
}

#[test]
fn what_agents_cannot_honour_is_bad_input() {
    let cases = [
        ("var x: 0..9;", "var x: 0..8;", "bad1: var x: 0..9;\n  bad2: var x: 0..8;"),
        ("var x: bool;", "component x limit 2 { var on: bool; }", "bad2: component x limit 2 { var on: bool; }"),
        ("var q[1..3]: bool;", "var q[1..4]: bool;", "bad2: var q[1] to q[4]: bool;"),
        ("var s: string;", "var s: string;", "can share only integers, Booleans and symbols"),
        ("var x: 0..9;", "var x: 0..9; minimize x;", "cannot honour an objective"),
        ("var x: 0..9; prefer 0 small: x < 2;", "", "cannot honour preferences"),
    ];
    for (first, second, cause) in cases {
        let run = agents("bad", &[first, second], "--json");
        assert_eq!((run.status, &run.json()["ok"]), (2, &json!(false)));
        assert!(run.err.contains(cause), "{}", run.err);
    }
    assert!(run("agents examples/map.ccl", "").err.contains("Tenon's own language"));
}

#[test]
fn the_time_limit_ends_the_run() {
    let pigeons =
        "var p[1..40]: 1..39; constraint forall i, j in 1..40 where i < j: (p[i] - p[j]) * (p[i] - p[j]) > 0;";
    let run = agents("late", &["var x: bool;", pigeons], "--time-limit 0.3");
    assert_eq!((run.status, &*run.out), (3, "unknown: the time limit came before any answer\n"));
}
