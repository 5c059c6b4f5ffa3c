//! Bad input.

use fastrand::Rng;

use crate::*;

#[test]
fn each_fault_has_its_place_its_cause_and_a_mend() {
    let prelude = "var width, q[1..3]: 1..9; var on: bool; type Colour = {red, green}; var paint: Colour;\n";
    for (statement, words) in [
        ("constraint widht > 3;", "2:12: `widht` is not declared|did you mean `width`?"),
        ("constraint false and nobody;", "2:22: `nobody`"),
        ("constraint width == \"three\";", "2:21: expected an integer, but this is a string"),
        ("constraint r\"a\" < width;", "2:12: expected an integer, but this is a string"),
        ("constraint paint == \"red\";", "without quotes"),
        ("constraint paint == 1;", "2:18: a symbol cannot be compared with an integer"),
        ("constraint width;", "expected a condition|x != 0"),
        ("constraint width = 3;", "2:18|write `==`"),
        ("constraint 1 < width < 3;", "do not chain"),
        ("constraint on && on;", "2:15|did you mean `and`?"),
        ("constraint alldifferent(q);", "did you mean `all_different`?"),
        ("constraint all_different(q[1], q[2]);", "takes 1 argument, not 2|[x, y]"),
        ("constraint table(q, [[1, 2], [3, 4], [5, 6]]);", "row 1 has length 2, but there are 3 variables"),
        ("constraint q[1, 2] == 1;", "2:17: there are more indices than dimensions"),
        ("constraint sum(q[2..4]) == 1;", "the index 4 is out of range"),
        ("constraint forall i in 1..width: on;", "2:27: expected a constant"),
        ("constraint on", "2:14: expected `;`"),
        ("constriant on;", "did you mean `constraint`?"),
        ("var width: 1..2;", "already the name of a variable"),
        ("var in: 1..2;", "reserved word"),
        ("var z[3]: 1..2;", "`1..3`"),
        ("var z: {red, 1};", "mixes integers with symbols"),
        ("var z: 1..99999999999999999999;", "2:11|supported range"),
        ("const c = 4611686018427387903 + 1;", "2:31|supported range"),
        ("const c = 2 ^ 64;", "supported range"),
        ("const c = [1, 1 / 0];", "2:17: this divides by zero"),
        ("const c;", "has no value|-D c="),
        ("const c[1..2] = [1, 2, 3];", "length 2, not 3"),
        ("const c: 1..3 = 4;", "4 is not of the type"),
        ("type T = 1..3 where this + 1;", "2:21: expected a condition"),
        ("minimize width; maximize width;", "already has an objective"),
        ("output width + 1;", "expected a variable"),
        ("solve;", "belongs to the shell"),
        ("/* open", "never closed"),
        ("var r: 0.0..1e999999999999;", "2:13"),
        ("var r: 0..sqrt(2);", "2:11|real where this <="),
        ("var r: {1..3, 0.5};", "mixes a range of integers with reals"),
        ("const c = 1. / 2;", "2:12: a decimal point needs"),
        ("const c = .5;", "2:11: a decimal point needs"),
        ("var r: float;", "is `real`"),
        ("constraint q[1.0] == 1;", "2:14: expected an integer as an index, but this is a real"),
        ("constraint width % 0.5 == 0;", "2:18: `%` takes integers"),
        ("const c = sqrt(-2);", "not defined for -2.0"),
        ("const c = floor(1e30);", "supported range"),
        ("const c = sum(0.0..1.0);", "cannot be listed"),
        ("const c = [s for s in string];", "too many to list"),
        ("var s: \"a\";", "for one string"),
        ("var s[{\"a\"}]: bool;", "integers or symbols, not strings"),
        ("constraint matches(width, r#\"\"[;]\"#);", "2:20: expected a string|to_string"),
        (r#"constraint matches("", r"é(?=a)");"#, "2:27: bad pattern|look-"),
        (r#"constraint matches("", "\\d\u{e9}\n(a");"#, "2:36: bad pattern"),
        (r#"constraint matches("", "(a)" ++ r"\1");"#, "at character 4"),
        (r#"constraint "a" + "b" == "ab";"#, "`++` joins strings"),
        (r#"constraint "a" < "b";"#, "only numbers have an order"),
        (r#"constraint prefix("a", "ab");"#, "starts_with(s, prefix)"),
        (r#"const c = to_string(1, 1000000);"#, "a width is in"),
        ("use tiles;", "there is no plugin `tiles`"),
        ("prefer on;", "a level"),
        ("prefer 0 weight 0 on;", "a weight must be from 1"),
        ("comparator best;", "`weighted` or `superset`"),
        ("function f(x: int): int { value(x) = $ let y = x; } $; }", "in this script"),
        ("var z[1..100000, 1..100000]: bool;", "more than 5000000 entries"),
        ("constraint forall i, j in 1..100000: on;", "--limit unrolling="),
        ("constraint sum(1 for i in int) > 0;", "--limit unrolling="),
    ] {
        let shown = faults(&format!("{prelude}{statement}"));
        assert!(words.split('|').all(|words| shown.contains(words)), "{shown}");
        assert!(shown.contains(&format!("2 | {statement}")) && !shown.contains("\nerror"), "{shown}");
    }
}

#[test]
fn faults_come_several_at_a_time_but_not_their_consequences() {
    let shown = faults("var x: 1..n;\nconstraint x > 1;\nvar y: 1..3;\nconstraint y < a + b;\nconstraint y +* 2;");
    let places: Vec<&str> = shown.split("m.tenon:").skip(1).filter_map(|rest| rest.split(": ").next()).collect();
    assert_eq!(places, ["1:11", "4:16", "4:20", "5:15"]);
}

#[test]
fn no_nesting_overflows_the_stack() {
    const AS_IN_THE_COMMAND: usize = 8 << 20;
    std::thread::Builder::new().stack_size(AS_IN_THE_COMMAND).spawn(nest_in_every_way).unwrap().join().unwrap();
}

#[test]
fn a_generator_that_only_starts_slowly_is_unrolled_in_full() {
    let run = |top: &str| {
        let text = format!("const n = sum(1 for i in 1..1000, j in 1..{top}); var x: n..n;");
        let mut session = Session::new();
        replies(&mut session, &text).into_iter().try_for_each(|reply| reply.map(drop))?;
        Ok::<_, tenon_text::Diagnostic>(
            session.network().declared(session.network().variable::<i64>("x").unwrap()).unwrap(),
        )
    };
    assert_eq!(run("(if i == 1 then 110000 else 1)").unwrap().ranges(), [(110_999, 110_999)]);
    let lower = tenon_limits::Limits::new().with(tenon_limits::Limit::Unrolling, 1_000_000);
    assert!(lower.apply(|| run("2000")).unwrap().unwrap_err().cause.contains("--limit unrolling="));
}

fn nest_in_every_way() {
    let shapes = [
        ("(", ")"),
        ("-", ""),
        ("[", "]"),
        ("{", "}"),
        ("abs(", ")"),
        ("x ^ ", ""),
        ("x * ", ""),
        ("q[", "]"),
        ("", "[..]"),
        ("sum(", " for i in 1..1)"),
        ("sum(1 for i in 1..1 where ", " > 0)"),
        ("if x > 0 then 1 else ", ""),
        ("(", " ^ 1 * 1 + 1 < 2 and true xor true or true -> true <-> true)"),
    ];
    for (open, close) in shapes {
        for depth in [60, 198, 398, 20_000] {
            let nested = format!("{}x{}", open.repeat(depth), close.repeat(depth));
            let text = format!("var x, q[0..1]: 0..1; constraint ({nested}) + 0 >= 0;");
            let outcome = replies(&mut Session::new(), &text).pop().unwrap();
            assert!(depth < 20_000 || outcome.is_err_and(|fault| fault.cause.contains("levels deep")), "{open}");
        }
    }
    let doubling: String = (1..60).map(|n| format!("const a{n} = [a{0}, a{0}];", n - 1)).collect();
    assert!(faults(&format!("const a0 = [1];{doubling}")).contains("--limit array-size="));
}

#[test]
fn damaged_models_are_errors_and_never_panics() {
    let model = "type C = {é, b}; const m[C, 1..2] = [[1, 2], [3, 4]]; var x[1..2]: 1..2 where this > 0; var c: C; \
        constraint n: forall i in 1..2 where i > 1: m[c, x[i]] in {1..3} -> table(x, m); push; retract x[1]; \
        output x; show x; pop; widen c: {z}; why c == b; minimize sum(x); solve all assuming x[1] > 1; help \"a\\n\";";
    let (characters, mut failures) = (model.chars().collect::<Vec<_>>(), 0);
    for seed in 0..1500 {
        let (mut rng, mut damaged) = (Rng::with_seed(seed), characters.clone());
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..damaged.len()), characters[rng.usize(..characters.len())]);
            if rng.bool() { damaged[at] = other } else { _ = damaged.remove(at) }
        }
        for fault in replies(&mut Session::new(), &String::from_iter(damaged)).into_iter().filter_map(Result::err) {
            assert!(fault.to_string().starts_with("test:1:"), "{fault}");
            failures += 1;
        }
    }
    assert!(failures > 1500);
}

#[test]
fn an_undefined_constant_is_legal_but_gets_a_warning() {
    let mut session = Session::new();
    run(&mut session, "var q[1..2]: 1..2; constraint forall i in 1..2: i < 2 -> q[i] < q[i + 1];");
    assert_eq!(session.take_warnings(), []);
    assert_eq!(solutions_of(&mut session, "constraint forall i in 1..2: q[i] < q[i + 1];"), [""; 0]);
    assert!(session.take_warnings()[0].cause.contains("the index 3 is out of range"));
}
