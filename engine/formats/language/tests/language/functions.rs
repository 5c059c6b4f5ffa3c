//! Functions that are written in the model.

use fastrand::Rng;

use super::*;

const FEE: &str = "function fee(weight: int): int {
  value(weight) = $ 5 + 2 * (weight / 10) $;
  [value]([weight]) = [$ 5 + 2 * (weight.min / 10) $, $ 5 + 2 * (weight.max / 10) $];
}";

/// The error of the last statement.
#[track_caller]
fn failure(session: &mut Session, text: &str) -> String {
    replies(session, text).pop().unwrap().expect_err("the last statement fails").to_string()
}

#[test]
fn methods_narrow_in_every_form_and_direction() {
    for (methods, asked, left) in [
        ("value(x) = $ 2 * x $", "constraint x == 4; show y;", "{8}"),
        ("[value]([x]) = [$ 2 * x.min $, $ 2 * x.max $]", "show y;", "{2..18}"),
        ("[value]([x]) := $ [2 * x.min, 2 * x.max] $", "show y;", "{2..18}"),
        ("[value]([x]) = [$ 2 * x.min $, ]", "show y;", "{2..99}"),
        ("[value]([x]) = [(), $ 2 * x.max $]", "show y;", "{0..18}"),
        ("[value](n = [x]) = [$ () $, $ 2 * n.max $]", "show y;", "{0..18}"),
        ("{value}({x}) = $ x.map(|v| 2 * v) $", "narrow x: {1, 5}; show y;", "{2, 10}"),
        ("{value}() = {$ [1..3, 7..=8, 20] $}", "show y;", "{1..2, 7..8, 20}"),
        ("{value}(x) = $ fn f(k) { k * x } [1, 2].map(|v| f(v) + x) $", "constraint x == 3; show y;", "{6, 9}"),
        ("x(value) = $ value / 2 $", "constraint y == 6; show x;", "{3}"),
        ("{x}([value]) = $ value.min / 2 ..= value.max / 2 $", "narrow y: 4..8; show x;", "{2..4}"),
        ("value(x) = $ if x == 4 { no_value } else { x } $", "options x;", "{1..3, 5..9}"),
        ("{value}(x) = $ if x > 2 { return []; } [x] $", "options x;", "{1..2}"),
    ] {
        let model = format!("function f(x: int): int {{ {methods} }} var x: 1..9; var y: 0..99; constraint y == f(x);");
        let plain = |text: &str| text.replace(['{', '}'], "");
        assert_eq!(plain(&domain(&mut Session::new(), &(model + asked))), plain(left), "{methods}");
    }
}

#[test]
fn a_function_means_what_its_formula_does_under_any_connective() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..60 {
        let (a, b, m) = (rng.i64(0..4), rng.i64(-3..4), rng.i64(1..4));
        let bounds = format!("[value]([x], [y]) = [$ {a} * x.min + y.min + {b} $, $ {a} * x.max + y.max + {b} $];");
        let sets = format!("{{value}}({{x}}, y) = $ let all = []; for v in x {{ all += {a} * v + y + {b}; }} all $;");
        let function = format!(
            "function f(x: int, y: int): int {{
               value(x, y) = $ if (x + y) % {m} == 1 {{ no_value }} else {{ {a} * x + y + {b} }} $; {}
             }}",
            [&*bounds, &*sets, ""][rng.usize(..3)]
        );
        let condition = ["@ <= z", "not (@ == z)", "@ != z or x < y", "(@ > 3) <-> z == 1"][rng.usize(..4)];
        let formula = format!("({a} * x + y + {b}) / ((x + y) % {m} != 1)");
        let model = |term: &str| format!("var x, y, z: 0..4; constraint {};", condition.replace('@', term));
        assert_eq!(solutions(&(function.clone() + &model("f(x, y)"))), solutions(&model(&formula)), "{function}");
    }
}

#[test]
fn all_four_types_go_in_and_out() {
    let model = r#"
        function label(n: int, loud: bool): string { value(n, loud) = $ `${n};}` + if loud { "$" } else { "" } $; }
        function half(x: real): real { value(x) = $ x / 2 $; }
        function short(s: string): bool { value(s) = $ s.len() < 4 /* "$ */ && s != '"' $; };
        var n: 1..4; var loud: bool; var s: string;
        constraint s == label(n, loud) and not short(s) and half(n) >= 1.5;"#;
    assert_eq!(solutions(model), [r#"n=3 loud=true s="3;}$""#, r#"n=4 loud=true s="4;}$""#]);
}

#[test]
fn scripts_see_constants_with_their_own_indices() {
    let model = r#"type Day = {mon, tue}; const cost = [3, 5, 9]; const wage[Day] = [10, 20]; const odd = {1, 3};
        const rate = 0.5; const x = 100;
        function f(x: int): int {
          value(x) = $ let all = 0; for c in cost { all += c; }
                       if x in odd { cost[x] + wage[tue] } else { (all * rate).to_int() + cost.len() } $;
        }
        var k: 1..3; var y: int; constraint y == f(k);"#;
    assert_eq!(solutions(model), ["k=1 y=23", "k=2 y=11", "k=3 y=29"]);
}

#[test]
fn a_function_arrives_in_pieces_of_any_size() {
    let text = "function f(x: int): int { {value}({x}) = $ let s = \"$;}\"; // it's }\n `${x}`; x $; } count;";
    let (mut statements, mut found) = (Statements::new("test"), Vec::new());
    for character in text.chars() {
        statements.push(character.encode_utf8(&mut [0; 4]));
        found.extend(statements.take().map(|source| source.text().to_owned()));
    }
    assert_eq!(found, [text.strip_suffix(" count;").unwrap(), " count;"]);
}

#[test]
fn faults_in_a_function_point_into_the_model() {
    for (body, words) in [
        ("value(x) = $ let é = \"é\"; x $;", "2:18"),
        ("value(x) = $ \"é\" +* 2 $;", "2:19: in this script"),
        ("value(x) = $ 1 +\n  rat $;", "3:3: `rat` is not known|did you mean `rate`"),
        ("value(x) = $ x + y $;", "2:18: this method does not read `y`"),
        ("value(x) = $ let k = 1; [1].map(|v| v + k) $;", "no outer `let`"),
        ("value(z) = $ 1 $;", "2:7: `z` is no parameter"),
        ("value(x, x) = $ 1 $;", "two arguments"),
        ("value([s]) = $ 1 $;", "strings have no intervals"),
        ("[value](x) = [,];", "neither end"),
        ("value(x) = [$ 1 $, $ 2 $];", "for bounds"),
        ("value(x) = x;", "a script between"),
        ("value(x) = $ $;", "is empty"),
        ("value(x) = $ 1;", "2:12: this script is never closed"),
        ("value(x) = $ null $;", "no_value"),
        ("value(x) = $ print(x); 1 $;", "2:14|print"),
        ("value(x) = $ eval(\"1\") $;", "2:14|eval"),
        ("value(x) = $ import \"m\"; 1 $;", "2:14|import"),
        ("", "has no method"),
    ] {
        let shown = faults(&format!("const rate = 1; function f(x: int, y: int, s: string): int {{\n{body} }}"));
        assert!(words.split('|').all(|words| shown.contains(words)), "{shown}");
    }
    for (statement, words) in [
        ("constraint fee(1, 2) > 0;", "takes 1 argument, not 2|fee(weight: int): int"),
        ("constraint fee(1.5) > 0;", "`weight` of `fee`: expected an integer"),
        ("constraint fe(1) > 0;", "did you mean `fee`"),
        ("constraint fee > 0;", "call it"),
        ("var fee: int;", "already the name of a function"),
    ] {
        let shown = faults(&format!("{FEE} {statement}"));
        assert!(words.split('|').all(|words| shown.contains(words)), "{shown}");
    }
}

#[test]
fn a_script_that_fails_names_its_function_method_arguments_and_place() {
    for (code, words) in [
        ("1 / (x - 3)", "ivision by zero"),
        ("x * 4611686018427387904", "overflow"),
        ("1.5", "it gave the real 1.5 where an integer is wanted"),
        ("throw \"no such weight\"", "no such weight"),
        ("cost[0]", "the indices are"),
        ("loop {}", "more than 1000000 operations"),
        ("fn f(n) { 1 + f(n + 1) } f(0)", "nest too deep"),
        ("let s = \"a\"; loop { s += s; }", "too large"),
        ("let a = [1]; loop { a += a; }", "too large"),
        ("sleep(9); 1", "not found: sleep"),
        ("timestamp(); 1", "not found: timestamp"),
    ] {
        let mut session = Session::new();
        let function = format!("const cost = [1, 2]; function price(x: int): int {{\nvalue(x) = $ {code} $; }}");
        let shown = failure(&mut session, &(function + "var x: 3..3; constraint c: price(x) > 0; solve;"));
        assert!([words, "price", "`value(x = 3)`", "test:2:"].iter().all(|words| shown.contains(words)), "{shown}");
        assert_eq!(solutions_of(&mut session, "retract c;"), ["x=3"]);
    }
}

#[test]
fn what_no_method_can_tell_is_no_solution() {
    let model = "function f(x: int): int { value(x) = $ () $; } var x: 1..2; constraint f(x) > 0; solve;";
    match replies(&mut Session::new(), model).pop().unwrap() {
        Ok(Reply::Answer(solved)) => assert_eq!((solved.status, solved.count), (tenon_network::Status::Unknown, 0)),
        other => assert!(other.unwrap_err().cause.contains("no method can tell")),
    }
}

#[test]
fn pop_forgets_a_function_and_a_saved_session_keeps_it() {
    let file = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("functions.json");
    let mut session = Session::new();
    run(&mut session, &format!("push; {FEE} pop; const step = [7];"));
    run(
        &mut session,
        "function fee(w: int): int {\n value(w) = $ step[1] / w $; } var x: 1..9; constraint fee(x) == 2;",
    );
    run(&mut session, &format!("save {file:?};"));
    let mut opened = Session::new().load(Input::open(&file).unwrap()).unwrap();
    assert_eq!(solutions_of(&mut opened, "var y: int; constraint y == fee(1);"), ["x=3 y=7"]);
    assert!(failure(&mut opened, "solve assuming fee(0) > 0;").contains("(at test:2:"));
}
