//! `--threads` and `-p`.

use serde_json::json;

use crate::*;

const FEE: &str = "function fee(weight: int): int { value(weight) = $ 1000 / weight + weight $; }";

#[test]
fn every_thread_calls_the_attachments() {
    let model = format!("{FEE} var a, b: 1..60; constraint a + b == 70; minimize fee(a) + fee(b);");
    let least = (10..=60).map(|a| 1000 / a + 1000 / (70 - a) + 70).min().unwrap();
    let answer = run("solve - --json --threads 4", &model).json();
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(least)));

    let tiles = r#"use tiles; var t: tiles.Tile; constraint t.product == "MOD09GA" and t.year == 2003 and t.day == 123;
        constraint t.covers(149.05, -25.43); maximize t.h;"#;
    assert_eq!(run("solve - --json --threads 3", tiles).json()["solutions"], json!([{"t": "MOD09GA.A2003123.h31v11"}]));
}

#[test]
fn a_failing_attachment_ends_the_run_as_it_does_on_one_thread() {
    let failed = run("solve - --json --threads 3", &format!("{FEE} var w: 0..0; constraint fee(w) > 1;"));
    assert_eq!((failed.status, &failed.json()["ok"]), (1, &json!(false)));
}

#[test]
fn strings_and_conflicts_are_answered() {
    let model = r#"var s: string; constraint matches(s, "(ab|ccc)+d"); constraint len(s) > 7; minimize len(s);"#;
    assert_eq!(run("solve - --json --threads 2", model).json()["objective"], 8);
    let answer = run("solve - --json --threads 2", "var x: 1..9; constraint a: x > 5; constraint b: x < 3;").json();
    assert_eq!(answer["conflict"], json!(["a", "b"]));
}

#[test]
fn flatzinc_prints_one_optimum_under_its_own_search_too() {
    let model = "var 1..9: x :: output_var; var 1..9: y; constraint int_lt(x, y);
        solve :: int_search([x, y], input_order, indomain_min, complete) maximize x;";
    for flags in ["-p 3", "-p 3 -f"] {
        assert_eq!(run(&format!("fzn - {flags}"), model).out, "x = 8;\n----------\n==========\n");
    }
}

#[test]
fn an_impossible_number_is_bad_usage() {
    for count in ["0", "-1", "100000", "many"] {
        let refused = run(&format!("solve examples/map.ccl --threads {count}"), "");
        assert!(refused.status == 2 && refused.err.contains("threads from 1 to 256"), "{}", refused.err);
    }
}
