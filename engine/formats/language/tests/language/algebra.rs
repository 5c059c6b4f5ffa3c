//! Algebraic variables and Boolean algebra.

use tenon_language::{Reply, Session, Verdict};
use tenon_network::Status;
use tenon_text::Input;

use crate::{answer, domain, faults, replies, run};

/// Each basis with its equations sorted, and joined by `; `.
#[track_caller]
fn bases_of(session: &mut Session, text: &str) -> Vec<String> {
    let solved = answer(session, &format!("{text} solve all;"));
    assert!(solved.complete, "{text}");
    let line = |mut basis: Vec<String>| {
        basis.sort();
        basis.join("; ")
    };
    let mut lines: Vec<String> = solved.bases.into_iter().map(line).collect();
    lines.sort();
    lines
}

#[track_caller]
fn bases(text: &str) -> Vec<String> {
    bases_of(&mut Session::new(), text)
}

#[test]
fn constants_are_exact_within_an_equation_only() {
    for (equation, value) in [
        ("x == 1/2", "1/2"),
        ("1/3*x == 1", "3"),
        ("x / (1/2) == 1", "1/2"),
        ("x == 1 / (1/3)", "3"),
        ("0.1 * x == 0.3", "3"),
        ("x == 2^-2", "1/4"),
        ("10^20 == x", "100000000000000000000"),
        ("100000000000000000000 * x == 1", "1/100000000000000000000"),
        ("x == sum(1/i for i in 1..7/2)", "11/6"),
        ("sum([x, 1/2, 0.25]) == 1", "1/4"),
        ("x == [5, 6, 7][5/2] / 4", "3/2"),
        ("[x] == [1/2]", "1/2"),
        ("x in {1/2}", "1/2"),
        ("x == if 1/2 == 0 then 1/4 else 1", "1/4"),
        ("forall p in [x - 1/2]: p == 0", "1/2"),
        ("x == 1 and 7/2 == 3", "1"),
    ] {
        let mut session = Session::new();
        assert_eq!(
            bases_of(&mut session, &format!("var x: algebraic; constraint {equation};")),
            [format!("x == {value}")]
        );
        assert!(session.take_warnings().is_empty(), "{equation}");
    }
}

#[test]
fn a_basis_pasted_back_is_its_own_basis() {
    let mut random = fastrand::Rng::with_seed(8);
    for round in 0..30 {
        let head = format!("var x[1..3]: algebraic; order {};", ["lex", "grlex", "grevlex"][round % 3]);
        let mut term =
            || format!("{}/{}*x[{}]*x[{}]", random.i32(-99..99), random.u32(1..99), random.u32(1..4), random.u32(1..4));
        let system: String = (0..2).map(|_| format!("constraint {} + {} == 1 + {};", term(), term(), term())).collect();
        for basis in bases(&format!("{head} {system}")) {
            assert_eq!(bases(&format!("{head} constraint {};", basis.replace(';', " and"))), [basis]);
        }
    }
}

fn formula(random: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 {
        return ["p[1]", "p[2]", "p[3]", "p[4]", "true", "false"][random.usize(..6)].into();
    }
    let [a, b, c] = [(); 3].map(|()| formula(random, depth - 1));
    match random.usize(..12) {
        0 => format!("(not {a})"),
        1 => format!("(if {a} then {b} else {c})"),
        2 => format!("exists([{a}, {b}, {c}])"),
        3 => format!("(forall i in 1..2: p[i] or {a})"),
        4 => format!("({a} <-> {b} <-> {c})"),
        sign => format!("({a} {} {b})", ["and", "or", "xor", "->", "<->", "==", "!="][sign - 5]),
    }
}

#[test]
fn a_canonical_form_has_the_models_of_its_formula() {
    let mut random = fastrand::Rng::with_seed(8);
    let models = |text: &str| crate::solutions(&format!("var p[1..4]: bool; constraint {text};"));
    for _ in 0..100 {
        let formula = formula(&mut random, 3);
        let form = match &bases(&format!("var p[1..4]: algebraic bool; constraint {formula};"))[..] {
            [] => "false".into(),
            [basis] if basis.is_empty() => "true".into(),
            [basis] => basis.replace(';', " and"),
            several => panic!("{formula}: {several:?}"),
        };
        assert_eq!(models(&form), models(&formula), "{formula}");
    }
}

#[test]
fn alternatives_have_bases_of_their_own() {
    assert_eq!(bases("var x: algebraic; constraint x == 1 or x^2 == 2;"), ["x == 1", "x^2 == 2"]);
    assert_eq!(bases("var b: bool; var p: algebraic bool; constraint b <-> p;"), ["p == false", "p == true"]);
    assert_eq!(
        bases("var k: 1..2; var x: algebraic; constraint if k == 1 then x == 3 else x == 4;"),
        ["x == 3", "x == 4"]
    );
}

#[test]
fn the_meetings_have_the_answers_of_the_paper() {
    let manual = include_str!("../../../../../docs/rules.md");
    let model =
        manual.split("```text\n").nth(1).unwrap().split("```").next().unwrap().replace("bool", "algebraic bool");
    assert_eq!(bases(&format!("{model} query meeting1;")), ["c[1] == false; c[2] == false; c[3] == true"]);
    assert_eq!(bases(&format!("{model} query meeting2;")), ["c[1] == false; c[2] == true; c[3] == false"]);
}

#[test]
fn the_triangle_answers_in_any_direction() {
    let rules = include_str!("../../../../../examples/triangle.tenon").split("query").next().unwrap();
    for (query, basis) in [
        ("triangle(3, 4, 5, s)", "s^2 == 36"),
        ("triangle(3, 4, s, 6)", "s^4 == 50*s^2 - 625"),
        ("triangle(3/2, 2, 5/2, s)", "s^2 == 9/4"),
        ("surface(s + 1/2, 2, 1)", "s == 1/2"),
        ("s = 1/2", "s == 1/2"),
    ] {
        assert_eq!(bases(&format!("{rules} query {query};")), [basis]);
    }
    assert_eq!(bases("var x: algebraic; rule half(1/2); query half(x);"), ["x == 1/2"]);
}

#[test]
fn edits_are_undone_and_saved() {
    let file = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("algebra.json");
    let mut session = Session::new();
    let model =
        "type Root = algebraic where this^2 == 2; type Bit = algebraic bool; var x[1..1]: algebraic; var y: Root;";
    run(&mut session, &format!("{model} var p[1..1]: Bit; constraint c: x[1] == y^3;"));
    assert_eq!(domain(&mut session, "push; constraint y == 1; show y;"), "{}");
    assert_eq!(domain(&mut session, "pop; show x;"), "[{x[1] == 2*y}]");
    run(&mut session, &format!("save {file:?};"));
    let mut opened = Session::new().load(Input::open(&file).unwrap()).unwrap();
    assert_eq!(domain(&mut opened, "retract c; show x;"), "[free]");
    let more = "var z: Root; var q: Bit; constraint p[1] and not q;";
    assert_eq!(bases_of(&mut opened, more), ["p[1] == true; q == false; y^2 == 2; z^2 == 2"]);
}

#[test]
fn why_tells_what_the_equations_force() {
    let mut session = Session::new();
    run(&mut session, "var x: algebraic; var p, q: algebraic bool; constraint a: x^2 == 0; constraint b: p and q;");
    for (claim, reasons) in [("x == 0", Some("a")), ("p or q", Some("b")), ("x == 1", None), ("p xor q", None)] {
        match run(&mut session, &format!("why {claim};")) {
            Reply::Why(Verdict::Forced(because)) => assert_eq!(Some(&*because.constraints.join(" ")), reasons),
            Reply::Why(Verdict::Refuted(_)) => assert_eq!(reasons, None),
            other => panic!("{other:?}"),
        }
    }
    assert_eq!(session.network().variables().len(), 3);
}

#[test]
fn a_basis_that_explodes_is_unknown() {
    let mut session = Session::new();
    let solved = answer(&mut session, "var x: algebraic; constraint x^100000 == 2; solve;");
    assert_eq!(solved.status, Status::Unknown);
    assert!(solved.cause.unwrap().contains("degree"));
    assert!(replies(&mut session, "show x;")[0].as_ref().unwrap_err().to_string().contains("degree"));
}

#[test]
fn faults_have_their_place_and_reason() {
    for (text, wanted) in [
        ("constraint x < 1;", "2:14: algebraic variables take no inequality"),
        ("constraint 1 >= x * x;", "2:14: algebraic variables take no inequality"),
        ("constraint x in 1..3;", "2:17: algebraic variables take no inequality"),
        ("constraint x != 1;", "2:14: algebraic variables take only equations"),
        ("constraint all_different([x, x]);", "2:12: algebraic variables take only equations"),
        ("constraint not x == 1;", "2:12: "),
        ("constraint x + k == 1;", "2:14: a polynomial holds algebraic variables and constants"),
        ("constraint 1 / x == 1;", "2:14: a polynomial cannot divide"),
        ("constraint x^(1/2) == 1;", "2:13: an exponent in a polynomial"),
        ("constraint x == sqrt(2);", "2:14: the coefficients of a polynomial are rational"),
        ("constraint abs(x) == 1;", "2:16: expected an integer or a real, but this is an algebraic number"),
        ("constraint [x, x][k] == 1;", "2:19: a variable cannot choose among algebraic values"),
        ("constraint p == 1;", "2:14: an algebraic Boolean cannot be compared with an integer"),
        ("constraint k == 10^30;", "2:19: 10 ^ 30 is outside the supported range"),
        ("minimize x;", "2:10: an algebraic value cannot be an objective"),
        ("widen x: 1..2;", "2:7: `x` is algebraic"),
        ("order best;", "2:7: expected a monomial order"),
    ] {
        let shown = faults(&format!("var x: algebraic; var p: algebraic bool; var k: 1..2;\n{text}"));
        assert!(shown.contains(wanted), "{shown}");
    }
}
