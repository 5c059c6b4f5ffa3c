//! Rules and queries, with the examples of the manual.

use tenon_language::{Derived, Reply, Session};
use tenon_network::{Cancel, Status};
use tenon_text::Input;

use crate::{answer, faults, replies, run, solutions, solutions_of};

fn example(number: usize) -> &'static str {
    let manual = include_str!("../../../../../docs/rules.md");
    manual.split("```text\n").nth(number).unwrap().split("```").next().unwrap()
}

/// What becomes of the query that `text` ends with.
#[track_caller]
fn derived(text: &str) -> String {
    match run(&mut Session::new(), text) {
        Reply::Derived(Derived::Found(terms)) => terms.iter().map(|(name, term)| format!("{name}={term};")).collect(),
        Reply::Derived(Derived::Impossible) => "impossible".into(),
        Reply::Derived(Derived::Unknown(cause)) => cause,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_meetings_have_the_answers_of_the_paper() {
    let mut session = Session::new();
    run(&mut session, example(1));
    assert_eq!(solutions_of(&mut session, "push; query meeting1;"), ["c=[false, false, true]"]);
    assert!(answer(&mut session, "solve;").violated.unwrap().is_empty());
    assert_eq!(solutions_of(&mut session, "pop; query meeting2;"), ["c=[false, true, false]"]);
    assert_eq!(answer(&mut session, "solve;").violated.unwrap(), ["manager[2]"]);
}

#[test]
fn rules_answer_in_any_direction() {
    for (arguments, wanted) in [("4, 3, x", 6.0), ("x, 3, 6", 4.0), ("4, x, 6", 3.0)] {
        let found = solutions(&format!("{} query triangle({arguments});", example(2)));
        let [only] = &found[..] else { panic!("{found:?}") };
        assert_eq!(only["x=".len()..].parse(), Ok(wanted), "{only}");
    }
    assert_eq!(solutions(&format!("{} query factorial(n, 120);", example(3))), ["n=5"]);
    assert_eq!(solutions(&format!("{} query factorial(3, n);", example(3))), ["n=6"]);
    assert!(solutions(&format!("{} query factorial(n, 100);", example(3))).is_empty());
}

#[test]
fn terms_unify() {
    for (query, wanted) in [
        ("append(X, [c], [a, b, c])", "X=[a, b];"),
        ("append([1], T, L)", "T=_;L=[1 | _];"),
        ("append(_, [X], [i * i for i in 1..4])", "X=16;"),
        ("f(X, g(Y)) = f(\"a\", g(X))", "X=\"a\";Y=\"a\";"),
        ("append([1], [2], L), S = sum(L)", "L=[1, 2];S=3;"),
        ("X = f(X)", "impossible"),
        ("a = b", "impossible"),
        ("1 = a", "impossible"),
    ] {
        assert_eq!(derived(&format!("{} query {query};", example(3))), wanted, "{query}");
    }
}

#[test]
fn local_variables_do_not_tell_solutions_apart() {
    assert_eq!(solutions("var x: 1..3; rule big(X) :- var Q[1..2]: 1..9, sum(Q) <= X; query big(x);"), ["x=2", "x=3"]);
}

#[test]
fn a_branch_that_only_search_refutes_is_given_up() {
    let rules = "rule p :- a != b, b != c, a != c; rule p :- a < b, b == c;";
    assert_eq!(solutions(&format!("var a, b, c: 1..2; {rules} query p;")), ["a=1 b=2 c=2"]);
}

#[test]
fn the_first_derivation_is_that_of_brute_force() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..100 {
        let mut text = "var x, y: 0..4; rule all([]); rule all([K | T]) :- step(K), all(T);".to_owned();
        let mut branches = vec![(0..25).map(|pair| (pair / 5, pair % 5)).collect::<Vec<_>>()];
        for step in 1..=3 {
            let clauses = [(); 3].map(|()| (random.i32(-2..3), random.i32(-2..3), random.i32(1..4)));
            for (a, b, c) in clauses {
                text += &format!("rule step({step}) :- {a} * x + {b} * y >= {c}, x != {c};");
            }
            let split = |pairs: &Vec<(i32, i32)>| {
                clauses.map(|(a, b, c)| pairs.iter().copied().filter(|&(x, y)| a * x + b * y >= c && x != c).collect())
            };
            branches = branches.iter().flat_map(split).collect();
        }
        let first = branches.into_iter().find(|pairs| !pairs.is_empty()).unwrap_or_default();
        let wanted: Vec<String> = first.iter().map(|(x, y)| format!("x={x} y={y}")).collect();
        assert_eq!(solutions(&format!("{text} query all([1, 2, 3]);")), wanted, "{text}");
    }
}

#[test]
fn endless_recursion_stops() {
    for rule in ["p(X) :- p(X)", "p(X) :- p(s(X))", "p(X) :- p(X), p(X)", "p(X) :- var Y: 0..1, Y <= x, p(Y)"] {
        let cause = derived(&format!("var x: 0..9; rule {rule}; query p(x);"));
        assert!(cause.contains("more than 10000 deep"), "{rule}: {cause}");
    }
    assert!(derived("var x: 0..9; rule p(X) :- prefer 0 X > 0, p(abs(X)); query p(x);").contains("400 levels deep"));
    assert!(derived("var x: 0..9; rule p(X) :- X >= 0, p(X * x + 1); query p(x);").contains("400 levels deep"));
    let wide = "rule p(0); rule p(N) :- N > 0, p(N - 1); rule p(N) :- N > 0, p(N - 1);";
    assert!(derived(&format!("{wide} set time_limit 0.05; query p(60), false;")).contains("time limit"));

    let (mut session, cancel) = (Session::new(), Cancel::new());
    session.cancel_on(&cancel);
    run(&mut session, wide);
    cancel.trigger();
    assert!(matches!(run(&mut session, "query p(60), false;"), Reply::Derived(Derived::Unknown(_))));
}

#[test]
fn recursion_whose_argument_overflows_stops() {
    for rules in ["p(X) :- p(2 * X)", "p(X) :- twice(X, Y), Y > 0, p(Y); rule twice(X, 0); rule twice(X, X + X)"] {
        let cause = derived(&format!("rule {rules}; query p(1);"));
        assert!(cause.starts_with("with calls nested 6") && cause.contains("supported range"), "{cause}");
    }
    assert!(faults("rule p(X) :- X * X > 0; query p(2 ^ 40);").contains("supported range"));
}

#[test]
fn a_query_stops_at_the_limit_of_steps() {
    // The term doubles with each call, and each unification goes through all of it.
    assert!(derived("rule p(X) :- p(f(X, X)); query p(_);").starts_with("the query takes more than 10000000 steps"));
}

#[test]
fn a_model_whose_query_was_stopped_has_no_answer() {
    let model = Input::new("m.tenon", "var x: 1..2; rule p :- p; query p;".as_bytes());
    let mut session = Session::new().load(model).unwrap();
    let solved = answer(&mut session, "solve;");
    assert_eq!((solved.status, solved.count), (Status::Unknown, 0));
    assert!(solved.cause.unwrap().contains("10000 deep"));
    assert!(replies(&mut session, "options x;")[0].is_err());
    assert_eq!(solutions_of(&mut session, "retract query;"), ["x=1", "x=2"]);
}

#[test]
fn faults_have_their_place() {
    for (text, wanted) in [
        ("rule p(X) :- X > Y;\nquery p(1);", "2:1: in the rule at m.tenon:1:18: `Y` has no value yet"),
        ("rule hard(X);\nquery hart(1);", "2:7: no rule or constraint is named `hart`"),
        ("rule p(X);\nquery p(1, 2);", "2:7: the rule `p` takes 1 argument, not 2"),
        ("rule p(X) = X > 1;", "1:11: expected `:-` or `;`"),
        ("rule p([X | Y, Z]);", "1:14: expected `]`"),
        ("query X = f(1), X > 1;", "1:17: `X` holds a compound term"),
    ] {
        assert!(faults(text).contains(wanted), "{}", faults(text));
    }
}

#[test]
fn rules_are_saved_and_popped() {
    let file = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("rules.json");
    let mut session = Session::new();
    run(&mut session, &format!("{} push; rule gone; pop; query var K: 3..4, n > K; save {file:?};", example(3)));
    let mut opened = Session::new().load(Input::open(&file).unwrap()).unwrap();
    assert!(replies(&mut opened, "query gone;")[0].is_err());
    assert_eq!(solutions_of(&mut opened, "query factorial(n, 24);"), ["n=4"]);
}
