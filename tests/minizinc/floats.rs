//! Models with floats, through the compiler's folding and back through its output.

use crate::minizinc;

fn tenon(flags: &str, model: &str) -> String {
    minizinc(&format!("--solver tenon --solver-time-limit 20000 {flags} -"), model)
}

#[test]
#[ignore = "needs minizinc"]
fn folded_constants_and_inferred_bounds_lose_no_solution() {
    for (constraint, expected) in [
        ("0.1 * n = 0.1 * 3", "3"),
        ("0.1 * n + 0.2 * x = 0.3 /\\ x >= 1", "1"),
        ("n / 7 + x / 3 = 1 /\\ x in {0.0, 1.0}", "7"),
        ("let { var 0.1..0.7: p = n / 10 } in p * p >= 0.36", "67"),
        ("let { var 1..2: m = n } in x = sqrt(m)", "12"),
        ("acos(-1.0) * n = 7 * acos(-1.0)", "7"),
        ("array1d(-1..2, [0.5, x, 0.1 + 0.2, 9.5])[n - 3] = 0.3", "34"),
        ("x = n / 4 /\\ (x < 0.5 \\/ x * x > 3.9 \\/ x = 1.25)", "1589"),
        ("x = n / 4 /\\ max([x, 1.0, 2 - x]) = if n > 4 then 1.5 else 1.25 endif", "36"),
    ] {
        let model = format!("var 1..9: n; var 0.0..5.0: x; constraint {constraint}; output [\"\\(n)\\n\"];");
        let out = tenon("-a", &model);
        let mut found: Vec<&str> = out.lines().filter(|line| line.parse::<u8>().is_ok()).collect();
        found.sort_unstable();
        assert_eq!(found.concat(), expected, "{constraint}\n{out}");
    }
}

/// MiniZinc evaluates the function on the solution that it reads back.
#[test]
#[ignore = "needs minizinc"]
fn each_function_is_solved_for_its_argument() {
    let rising = "abs sqrt exp ln log2 log10 sin tan asin atan sinh cosh tanh asinh atanh";
    for function in rising.split(' ').chain(["cos", "acos"]) {
        let model = format!(
            "var 0.1..0.9: x; constraint {function}(x) = {function}(0.6);
            output [\"\\(abs(fix(x) - 0.6) < 1e-6)\\n\"];"
        );
        assert!(tenon("", &model).lines().any(|line| line == "true"), "{function}");
    }
}

#[test]
#[ignore = "needs minizinc"]
fn only_what_is_proved_is_claimed() {
    assert_eq!(tenon("", "var 0.0..9.0: x; constraint x * x = 2.25;"), "x = 1.5;\n----------\n");
    assert_eq!(tenon("", "var 0.0..9.0: x; constraint sin(x) + x * x < -0.5;"), "=====UNSATISFIABLE=====\n");
    let best = tenon("", "var 0.0..9.0: x; constraint x * x <= 2; solve maximize x;");
    assert!(best.starts_with("x = 1.414") && best.ends_with("----------\n==========\n"), "{best}");
    let unsure = tenon("-a", "var 1..9: n; constraint acos(-1.0) * n = 7 * acos(-1.0) /\\ sin(acos(-1.0) * n) = 0;");
    assert!(unsure.contains("% approximate") && !unsure.contains("=========="), "{unsure}");
}
