//! Models, and the shell over pipes.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::*;

#[test]
fn amounts_are_about_the_optimal_solutions() {
    let model = "var x, y, z: 1..3; constraint x != y; maximize x + y;";
    for (flags, count, complete) in [("", 1, true), ("--all", 6, true), ("-n 2", 2, false), ("--count", 6, true)] {
        let answer = run(&format!("solve - --json {flags}"), model).json();
        let summary = json!([answer["status"], answer["objective"], answer["count"], answer["complete"]]);
        assert_eq!(summary, json!(["optimal", 5, count, complete]), "{flags}");
        let listed = answer["solutions"].as_array().map_or(&[][..], Vec::as_slice);
        assert_eq!(listed.len(), if flags == "--count" { 0 } else { count });
        assert!(listed.iter().all(|found| found["x"].as_i64().unwrap() + found["y"].as_i64().unwrap() == 5));
    }
}

#[test]
fn values_keep_their_sorts_and_shapes_in_json() {
    let model =
        "// A comment first.\nvar m[0..1, 1..1]: {7}; var c: {red}; var b: bool; var e[1..0]: int; constraint b;";
    let expected = json!([{"m": [[7], [7]], "c": "red", "b": true, "e": []}]);
    assert_eq!(run("solve - --all --json", model).json()["solutions"], expected);
}

#[test]
fn a_conflict_has_the_names_and_places_of_the_model() {
    let model = "var x, y: 1..9;\nconstraint order: x < y;\nconstraint spare: x != 2;\nconstraint y < 2;";
    assert_eq!(run("solve - --json", model).json()["conflict"], json!(["order", "<stdin>:4:1"]));
}

#[test]
fn bad_models_and_bad_constants_end_with_status_2() {
    let checked = run("check - --json", "var x: 1..3; constraint a; constraint b;");
    assert_eq!((checked.status, &checked.json()["error"]["further"][0]["column"]), (2, &json!(39)));
    for (args, words) in [
        ("solve examples/workshop.tenon -D dedline=3", "did you mean `deadline`?"),
        ("shell examples/bicycle.tenon -D n=3", "no constant `n`"),
        ("shell -D n=3", "no constant `n`"),
        ("solve examples/map.ccl -D n=3", "has no constants"),
        ("check examples/workshop.tenon --data nowhere.json", "no such file"),
        ("shell examples/map.ccl", "cannot edit"),
    ] {
        let refused = run(args, "");
        assert!(refused.status == 2 && refused.err.contains(words), "{args}: {}", refused.err);
    }
}

#[test]
fn each_statement_is_answered_before_any_more_is_sent() {
    let mut child = command("shell --json").spawn().unwrap();
    let (mut input, mut replies) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (sent, key, value) in [
        (&b"var x:\r\n 1..3;"[..], "/ok", json!(true)),
        (b" constraint x +* 2;", "/error/column", json!(22)),
        (b"constraint caf\xE9 > 1;", "/error/message", json!("the text is not valid UTF-8")),
        (b"include \"lost;\n", "/ok", json!(false)),
        (b"var y: {1, 2;", "/error/line", json!(3)),
        (b"constraint x != 1 / 0 or x > 1;", "/warnings/0/message", json!("this divides by zero")),
        (b"options x; cou", "/domain", json!([[2, 3]])),
        (b"nt;", "/count", json!(2)),
    ] {
        input.write_all(sent).unwrap();
        let reply: Value = serde_json::from_str(&replies.next().unwrap().unwrap()).unwrap();
        assert_eq!(reply.pointer(key), Some(&value), "{reply}");
    }
    input.write_all(b"count").unwrap();
    drop(input);
    assert!(replies.next().unwrap().unwrap().contains("end the statement with `;`"));
    assert!(replies.next().is_none() && child.wait().unwrap().success());
}
