//! Bad input is named, with its place.

use crate::read;

const DECLARATIONS: &str = "var 1..3: x; var bool: b; array [1..2] of var int: xs = [x, 2];\n";

#[track_caller]
fn refuses(text: &str, words: &str) {
    let error = read(text).err().unwrap_or_else(|| panic!("it was accepted: {text}"));
    assert!(error.contains(words), "{error}\nlacks {words}");
}

#[test]
fn a_bad_item_is_refused() {
    for (item, words) in [
        ("constraint int_lee(x, 1);", "f:2:12: the predicate `int_lee` is unknown\n  help: did you mean `int_le`?"),
        ("constraint int_le(x);", "f:2:12: `int_le` takes 2 arguments, not 1"),
        ("constraint int_le_reif(x, 1);", "`int_le_reif` takes 3 arguments, not 2"),
        ("constraint array_bool_or([b]);", "`array_bool_or` takes 2 arguments, not 1"),
        ("constraint int_le(x, b);", "f:2:22: argument 2 of `int_le` must be an integer, not a Boolean variable"),
        ("constraint int_lin_le(xs, xs, 1);", "constant integers, but it holds an integer variable"),
        ("constraint int_lin_le([1], xs, 1);", "different lengths: 1 and 2"),
        ("constraint tenon_table_int(xs, [1, 2, 3]);", "`tenon_table_int` cannot be stated"),
        ("constraint int_le(x, z);", "f:2:22: `z` is not declared"),
        ("constraint int_le(x, xs[3]);", "the index 3 is outside 1..2"),
        ("constraint int_le(x, 4611686018427387904);", "f:2:22: `4611686018427387904` is outside the supported"),
        ("var 0..99999999999999999999999: y;", "`99999999999999999999999` is outside"),
        ("var 0..1_000: y;", "`1_000` is not a number"),
        ("constraint int_le(x, 1)", "f:3:1: expected `;`, and found `solve`"),
        ("constraint int_le(x, 1) :: mzn_path(\"é\") ?", "f:2:42: unexpected character `?`"),
        ("constraint int_le(x, 1) :: mzn_path(x];", "expected `)`, and found `]`"),
        ("var bool: x;", "f:2:11: `x` is declared twice"),
        ("var bool: y = x;", "expected a Boolean, as declared"),
        ("int: k;", "the parameter's value"),
        ("array [1..3] of int: a = [1, 2];", "expected an array of length 3, and found one of 2"),
        ("array [1..2] of var int: a :: output_array([1..3]) = xs;", "do not fit the array's 2 elements"),
        ("array [1..9999999999] of var bool: a;", "--limit array-size=N"),
        ("var set of int: s;", "needs a universe"),
        ("var float: y = x;", "expected a float, as declared, and found an integer variable"),
        ("var 1..3: y = 1.5;", "expected an integer, as declared, and found a float"),
        ("var set of float: y;", "a set of floats cannot be a variable"),
        ("set of float: y :: output_var = {0.5};", "a set of floats cannot be an output"),
        ("constraint int_le(x, 2.0);", "argument 2 of `int_le` must be an integer, not a float"),
        ("constraint float_le(x, 2.0);", "argument 1 of `float_le` must be a float, not an integer variable"),
        ("constraint float_le(1.0, 1e999);", "f:2:26: "),
        ("constraint float_le(1.0, NaN);", "`NaN` is not declared"),
        ("constraint float_lin_le([1.0], [], 2.0);", "different lengths: 1 and 0"),
        ("constraint float_dom(1.0, [2.0]);", "needs two ends for each range"),
        ("constraint float_gamma(1.0, 1.0);", "the predicate `float_gamma` is unknown"),
        ("solve satisfy;", "f:3:1: expected the end of the file"),
    ] {
        refuses(&format!("{DECLARATIONS}{item}\nsolve satisfy;"), words);
    }
}

#[test]
fn a_bad_ending_is_refused() {
    let deep = format!("solve :: {} satisfy;", "seq_search([".repeat(100_000));
    for (item, words) in [
        ("", "the file ends without a `solve` item"),
        ("solve minimize xs;", "the objective must be a number, not an array"),
        ("solve :: int_search(xs) satisfy;", "`int_search` has the wrong number of arguments"),
        ("solve :: int_search([q], smallest, indomain) satisfy;", "f:2:22: `q` is not declared"),
        ("solve :: restart_luby(0) satisfy;", "an integer from 1 up"),
        (&deep, "levels deep"),
    ] {
        refuses(&format!("{DECLARATIONS}{item}"), words);
    }
}

#[test]
fn bad_json_is_refused() {
    for (section, words) in [
        (r#""constraint": []"#, "f:2:1: the key `constraint` is unknown here\n  help: did you mean `constraints`?"),
        (r#""solve": {}"#, "the key `solve` comes twice"),
        (r#""constraints": [{"id": "nope", "args": []}]"#, "f:2:24: the predicate `nope` is unknown"),
        (r#""constraints": [{"id": "int_le", "args": [1]}]"#, "f:2:24: `int_le` takes 2 arguments, not 1"),
        (r#""variables": {"x": {}}"#, "lacks the key `type`"),
        (r#""variables": {"x": {"domain": [[0.5, 1.0]], "type": "int"}}"#, "must hold integers"),
        (r#""output": ["x"]"#, "`x` is not declared"),
        (r#""variables": {"x": {"type": "int", "rhs": "y"}, "y": {"type": "int", "rhs": "z"}}"#, "`z` is not declared"),
        (r#""variables": {"x": {"type": "int", "rhs": "y"}, "y": {"type": "int", "rhs": "x"}}"#, "cycle of `rhs`"),
    ] {
        refuses(&format!("{{\"solve\": {{\"method\": \"satisfy\"}},\n{section}}}"), words);
    }
}

#[test]
fn places_stay_right_in_a_long_file() {
    let filler = "constraint int_le(x, 3);".repeat(10_000);
    refuses(&format!("{DECLARATIONS}{}{filler}?", filler.replace(';', ";\n")), "f:10002:240001: unexpected");
}

#[test]
fn an_unknown_annotation_is_one_warning() {
    let text = "var 1..3: x :: shiny(1.5, [a, b]);\nvar 1..3: y :: shiny;\n\
        solve :: int_search([x], impact, indomain_min) :: relax_and_reconstruct([x], 80) satisfy;";
    let model = read(text).unwrap();
    let warnings: Vec<String> = model.warnings().iter().map(ToString::to_string).collect();
    assert_eq!(warnings.len(), 3);
    assert_eq!(warnings[0], "f:1:16: the annotation `shiny` is not supported: it is ignored");
    assert!(warnings[1].contains("`impact`") && warnings[2].contains("`relax_and_reconstruct`"));
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let text = format!("{DECLARATIONS}constraint int_le(x, -0x1) :: a(\"é\\\"\", 1.5e-3); solve :: b([1..2]) satisfy;");
    let json = r#"{"variables": {"é": {"type": "int", "domain": [[1, 2]]}}, "solve": {"method": "satisfy"}}"#;
    for whole in [&text, json] {
        assert!(read(whole).is_ok());
        assert!(whole.char_indices().all(|(length, _)| read(&whole[..length]).is_err()));
    }
}
