//! SMT-LIB scripts.

use serde_json::json;

use crate::*;

const PAIRS: &str = r#"; One or two letters.
(declare-const x String)
(assert (! (str.in_re x ((_ re.loop 1 2) (re.range "a" "b"))) :named letters))
"#;

#[test]
fn the_example_gets_the_replies_that_the_page_shows() {
    let blocks: Vec<&str> = include_str!("../../docs/smtlib.md").split("```").collect();
    let block = |language| blocks.iter().find_map(|block| block.strip_prefix(language)).unwrap();
    let run = run("solve -", block("smt2\n"));
    assert_eq!((run.status, &*run.out, &*run.err), (0, block("text\n"), ""));
}

#[test]
fn json_is_the_usual_answer() {
    let answer =
        run("solve - --json", &format!("{PAIRS}(assert (str.prefixof \"ba\" x))(check-sat)(get-model)")).json();
    assert_eq!((&answer["status"], &answer["solutions"]), (&json!("satisfiable"), &json!([{"x": "ba"}])));
    assert_eq!(run("solve - --json --count", PAIRS).json()["count"], 6);
    let answer = run("solve - --json", &format!("{PAIRS}(assert (= x \"c\"))(check-sat)")).json();
    assert_eq!(answer["conflict"], json!(["letters", "<stdin>:4:1"]));
}

#[test]
fn unknown_has_its_cause_and_its_exit_status() {
    let run = run("solve -", "(assert (> (* 4000000000 4000000000) 0)) (check-sat)");
    assert_eq!((run.status, &*run.out), (3, "unknown\n"));
    assert!(run.err.contains("outside the supported range"), "{}", run.err);
}

#[test]
fn an_operator_outside_the_fragment_is_refused_before_any_reply() {
    let run = run("solve -", &format!("{PAIRS}(check-sat)\n(assert (str.< x \"b\"))"));
    assert_eq!((run.status, &*run.out), (2, ""));
    assert!(run.err.contains("<stdin>:5:10") && run.err.contains("`str.<` is not supported"), "{}", run.err);
}

#[test]
fn a_script_from_windows_is_known_by_its_content() {
    let text = format!("\u{feff}{PAIRS}(check-sat)").replace('\n', "\r\n");
    let path = scratch_file("script.txt", &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let output = |args| Run::of(command(args).arg(&path).spawn().unwrap()).out;
    assert_eq!(output("solve"), "sat\n");
    assert!(output("check").ends_with("ok: 1 constant, 1 assertion, 1 check\n"));
}
