//! Strings and reals in answers, replies and flags.

use serde_json::json;

use crate::*;

#[test]
fn a_real_has_its_exact_digits_or_else_an_enclosure() {
    let model = r#"var x, y: real; var s: string;
        constraint x == 0.1 + 1e-20 and 3 * y == 1 and s == "a\"" ++ to_string(7, 2);"#;
    let solved = run("solve - --json", model);
    assert!(solved.out.contains(r#""x": 0.10000000000000000001,"#), "{}", solved.out);
    let found = &solved.json()["solutions"][0];
    let [min, max] = ["min", "max"].map(|end| found["y"][end].as_f64().unwrap());
    assert!(min <= 1.0 / 3.0 && 1.0 / 3.0 <= max && min < max && max - min < 1e-6, "{found}");
    assert_eq!(found["s"], "a\"07");
}

#[test]
fn a_box_that_is_not_refuted_is_approximate_and_an_answer() {
    let model = "var x: 1.0..2.0; constraint x * x == 2 and x * x * x * x == 4;";
    let solved = run("solve - --json --precision 1e-6", model);
    assert_eq!((solved.status, &solved.json()["status"]), (0, &json!("approximate")));
    assert!(run("solve -", model).out.contains("approximate: 1 solution"));
    assert!(run("shell --json", &format!("{model} solve;")).out.contains(r#""status": "approximate""#));
}

#[test]
fn a_real_objective_comes_with_its_gap() {
    let model = "var x: -2.0..2.0; minimize (x - 0.3) ^ 2 + 1;";
    let answer = run("solve - --json --gap 0.001", model).json();
    let (best, gap) = (answer["objective"].as_f64().unwrap(), answer["gap"].as_f64().unwrap());
    assert!(answer["status"] == "optimal" && best >= 1.0 && best - gap <= 1.0 && gap <= 0.0011, "{answer}");
    assert_eq!(run("solve - --count", model).status, 2);
}

#[test]
fn a_tolerance_is_a_number_above_zero() {
    for flag in ["solve - --precision", "solve - --gap", "shell --precision"] {
        for value in ["NaN", "0", "-1e-3", "inf", "fine"] {
            let refused = run(&format!("{flag} {value}"), "");
            assert!(refused.status == 2 && refused.err.contains("above zero"), "{flag} {value}: {}", refused.err);
        }
    }
}

#[test]
fn constants_from_outside_may_be_strings_and_reals() {
    let data = scratch_file("rates.json", br#"{"names": ["red", "a b"], "rates": [1, 0.10000000000000000001]}"#);
    let model = r#"type Colour = {red}; const names: string; const rates; const title = "none"; const share = 0.5;
        var s: string; var x: real;
        constraint s == concat(names) ++ title and x == rates[1] / 2 + rates[2] + share / 2;"#;
    let file = scratch_file("rates.tenon", model.as_bytes());
    let mut solve = command("solve -D title=Dr. -D share=1 --data");
    let shown = Run::of(solve.arg(data).arg(file).spawn().unwrap());
    assert!(shown.out.starts_with("s = \"reda bDr.\"\nx = 1.10000000000000000001\n"), "{}{}", shown.out, shown.err);
}

#[test]
fn names_of_strings_and_reals_outlive_saving() {
    let file = scratch_file("domains.json", b"");
    let model = format!(
        r#"type Word = difference(r"[ab]+", {{"a"}}) where len(this) < 3; type Share = {{0.1..1.0 / 3, 2.0}};
        const root = [-sqrt(2) ^ 3, 1]; const tag = "b\n"; var w[1..1]: Word; var x[1..1]: Share; save {file:?};"#
    );
    let saved = run("shell", &model);
    assert_eq!(saved.out, "ok\n".repeat(7), "{}", saved.err);
    let questions = r#"var v: Word; var y: Share; var n: int; constraint 3 * y >= 1 and y < 2 and x[1] == 2;
        constraint n == floor(100 * root[1]) and v ++ "\n" == tag and w[1] == v ++ v; output n, v, w; solve all;"#;
    let mut child = command("shell").arg(file).spawn().unwrap();
    child.stdin.take().unwrap().write_all(questions.as_bytes()).unwrap();
    let replies = Run::of(child).out;
    assert!(replies.ends_with("n = -283, v = \"b\", w = [\"bb\"]\nsatisfiable: 1 solution in all\n"), "{replies}");
}
