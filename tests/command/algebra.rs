//! Answers with algebraic variables.

use serde_json::json;

use crate::*;

#[test]
fn text_has_values_then_relations_then_what_is_free() {
    let model = "var z, x[1..2], y: algebraic; constraint x[2]^2 == y and 3 * x[1] == 1;";
    assert!(run("solve -", model).out.starts_with("x = [1/3, ?]\nx[2]^2 == y\nz is free\n\nsatisfiable"));
}

#[test]
fn each_solution_has_its_own_basis() {
    let model = "var k: 1..3; var x: algebraic; constraint k == 2 -> x^2 == 2;";
    let answer = run("solve - --all --json", model).json();
    assert_eq!((&answer["count"], answer["bases"].as_array().unwrap().len()), (&json!(3), 3));
    for (solution, basis) in answer["solutions"].as_array().unwrap().iter().zip(answer["bases"].as_array().unwrap()) {
        assert_eq!(basis, &if solution["k"] == 2 { json!(["x^2 == 2"]) } else { json!([]) });
        assert_eq!(&solution["x"]["equations"], basis);
    }
}

#[test]
fn ccl_has_no_equations() {
    for args in ["ccl export -", "solve - --format ccl"] {
        let refused = run(args, "var x: algebraic; constraint x == 1;");
        assert!(refused.status == 2 && refused.err.contains("algebraic"), "{}", refused.err);
    }
}
