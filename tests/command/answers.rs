//! Answers in each format.

use serde_json::json;

use crate::*;

#[test]
fn flags_choose_how_many_solutions() {
    for (flags, count, listed) in
        [("", 1, Some(1)), ("-n 4", 4, Some(4)), ("-n 9", 6, Some(6)), ("--all", 6, Some(6)), ("--count", 6, None)]
    {
        let answer = run(&format!("solve - --json {flags}"), &ordered_pair(4)).json();
        assert_eq!((&answer["ok"], &answer["status"]), (&json!(true), &json!("satisfiable")), "{flags}");
        assert_eq!((&answer["count"], &answer["complete"]), (&json!(count), &json!(count == 6)), "{flags}");
        assert_eq!(answer.get("solutions").map(|list| list.as_array().unwrap().len()), listed, "{flags}");
    }
}

#[test]
fn no_solution_is_an_answer() {
    let [text, json, ccl] = ["text", "json", "ccl"]
        .map(|format| run(&format!("solve - --conflict none --format {format}"), &ordered_pair(1)));
    assert_eq!([text.status, json.status, ccl.status], [0; 3]);
    assert_eq!(text.out, "unsatisfiable: there is no solution\n");
    assert_eq!(
        json.json(),
        json!({"ok": true, "status": "unsatisfiable", "complete": true, "count": 0, "solutions": []})
    );
    assert!(ccl.out.contains(r#"<CSP-insoluble><CSP-identifier href="pair"/>"#), "{}", ccl.out);
}

#[test]
fn an_answer_in_ccl_is_a_valid_document() {
    for (flags, object, solutions) in [("", "CSP-solution", 1), ("--all", "CSP-solution-list", 3)] {
        let answer = run(&format!("solve - --format ccl {flags}"), &ordered_pair(3)).out;
        assert!(answer.contains(&format!(r#"<Object Name="{object}">"#)), "{answer}");
        assert_eq!(answer.matches(r#"<CSP-solution href="pair">"#).count(), solutions);
        assert_eq!(run("check -", &answer).status, 0);
        assert_eq!(run("solve -", &answer).status, 2);
    }
}

#[test]
fn awkward_terms_are_escaped() {
    let problem = r#"<CSP><CSP-variable Name='a"b' Type="t, t"><Domain><CSP-value Npart="2">
        <Elements Value='x, "y"'/><Elements Value="\&lt;"/></CSP-value></Domain></CSP-variable></CSP>"#;
    assert_eq!(run("solve - --json", problem).json()["solutions"], json!([{"a\"b": ["x, \"y\"", "\\<"]}]));
    assert_eq!(run("solve -", problem).out.lines().next(), Some(r#"a"b = ("x, \"y\"", \<)"#));
}

#[test]
fn the_name_or_else_the_content_tells_the_format() {
    let utf16: Vec<u8> = ordered_pair(2).replace('\n', "\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect();
    for name in ["PAIR.CCL", "pair.txt", "pair"] {
        let done = Run::of(command("solve --json").arg(scratch_file(name, &utf16)).spawn().unwrap());
        assert_eq!(done.json()["solutions"], json!([{"x": ["1"], "y": ["2"]}]), "{name}");
    }
}

#[test]
fn statistics_leave_the_answer_alone() {
    let [plain, text, json] =
        ["", "--stats", "--stats --json"].map(|flags| run(&format!("solve examples/map.ccl --seed 7 {flags}"), ""));
    assert_eq!(plain.out, text.out);
    assert!(text.err.contains("decisions: "), "{}", text.err);
    assert!(json.json()["statistics"]["decisions"].as_u64().unwrap() > 0);
}
