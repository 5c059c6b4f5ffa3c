//! Why there is no solution.

use serde_json::json;

use crate::*;

/// `x < y < x`, with a constraint on either side that has no part in it.
pub const CYCLE: &str = "var 1..9: x :: output_var; var 1..9: y; var 1..9: z;
constraint int_ne(x, z);
constraint int_lt(x, y);
constraint int_lt(y, x);
constraint int_plus(x, y, z);
solve satisfy;";

/// `length` variables in ascending order, with one value too few, so that each relation is needed.
pub fn chain(length: usize) -> String {
    let domain = format!(r#"<Domain><CSP-range Range="2..{length}"/></Domain>"#);
    let variables =
        (0..length).map(|index| format!(r#"<CSP-variable Name="v{index}" Type="n">{domain}</CSP-variable>"#));
    let relations = (1..length).map(|index| {
        format!(r#"<CSP-relation Variables="v{} v{index}" Relation-type="Intensional-LessThan"/>"#, index - 1)
    });
    format!("<CSP>\n{}\n</CSP>", variables.chain(relations).collect::<Vec<_>>().join("\n"))
}

#[test]
fn a_small_file_gets_a_minimal_conflict_by_its_places() {
    let answer = run("solve examples/talks.ccl --json", "").json();
    let places = [9, 10, 14].map(|line| format!("examples/talks.ccl:{line}:3"));
    assert_eq!((&answer["conflict"], answer.get("minimal")), (&json!(places), None));
    let answer = run("solve - --json", CYCLE).json();
    assert_eq!((&answer["conflict"], answer.get("minimal")), (&json!(["<stdin>:3:12", "<stdin>:4:12"]), None));
}

#[test]
fn a_declaration_can_be_the_conflict() {
    assert_eq!(run("solve - --json", "var 1..0: x;\nsolve satisfy;").json()["conflict"], json!([]));
    let answer = run("solve - --json", "var 1..2: y;\nvar 1..2: x = 3;\nsolve satisfy;").json();
    assert!(answer["conflict"][0].as_str().unwrap().starts_with("<stdin>:2:"), "{answer}");
}

#[test]
fn the_flag_sets_the_effort() {
    let answer = |flags: &str| run(&format!("solve - --json {flags}"), &chain(120)).json();
    assert_eq!(answer("--conflict none").get("conflict"), None);
    assert_eq!(answer("")["minimal"], false);
    let minimal = answer("--conflict minimal");
    assert_eq!((minimal["conflict"].as_array().unwrap().len(), minimal.get("minimal")), (119, None));
    assert!(run("solve -", &chain(120)).out.ends_with("  and 99 more\n"));
}

#[test]
fn a_time_limit_only_costs_minimality() {
    let done = run("solve - --json --conflict minimal --time-limit 2", &chain(5000));
    let answer = done.json();
    assert_eq!((done.status, &answer["status"], &answer["minimal"]), (0, &json!("unsatisfiable"), &json!(false)));
    assert_eq!(answer["conflict"].as_array().unwrap().len(), 4999);
}

#[test]
fn an_answer_in_ccl_has_its_conflict_on_standard_error_on_request() {
    let [plain, asked] = ["", "--conflict quick"].map(|flags| run(&format!("solve - --format ccl {flags}"), &chain(3)));
    assert_eq!((&plain.out, &*plain.err), (&asked.out, ""));
    assert!(asked.err.contains("<stdin>:6:1: v1 < v2"), "{}", asked.err);
}
