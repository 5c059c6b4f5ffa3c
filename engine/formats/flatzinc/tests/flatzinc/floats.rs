//! Floats: each builtin against the standard library's function, and literals that were rounded.

use std::time::Duration;

use tenon_flatzinc::Assigned;
use tenon_network::Options;

use crate::{all, first, on_one_line, read, solve};

fn options() -> Options {
    Options::new().time_limit(Duration::from_secs(20))
}

/// The first output of the last solution, as it is printed.
fn number(text: &str) -> Option<f64> {
    let mut values = solve(text, options(), |solution| solution.assignments().next().unwrap().1);
    values.pop().map(|value: Assigned| value.to_string().parse().unwrap())
}

/// `call` gives `y` this value, or none if it is not finite, and its reified forms know that.
#[track_caller]
fn gives(name: &str, arguments: &str, expected: f64) {
    let text = format!("var float: y :: output_var; constraint {name}({arguments}); solve satisfy;");
    match number(&text) {
        Some(found) => assert!((found - expected).abs() < 1e-6, "{text} gives {found}, not {expected}"),
        None => assert!(!expected.is_finite(), "{text} gives nothing, not {expected}"),
    }
    let wrong = if expected.is_finite() { (expected + 2.0).round() } else { 1.0 };
    for suffix in ["reif", "imp"] {
        let constraint = format!("constraint {name}_{suffix}({arguments}, b)");
        let text = format!("float: y = {wrong:?}; var bool: b :: output_var; {constraint}; solve satisfy;");
        assert_eq!(all(&text), ["b = false;"], "{text}");
    }
}

#[test]
fn each_function_of_one_argument_has_its_value() {
    let names = "abs sqrt exp ln log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";
    let functions = [
        f64::abs,
        f64::sqrt,
        f64::exp,
        f64::ln,
        f64::log2,
        f64::log10,
        f64::sin,
        f64::cos,
        f64::tan,
        f64::asin,
        f64::acos,
        f64::atan,
        f64::sinh,
        f64::cosh,
        f64::tanh,
        f64::asinh,
        f64::acosh,
        f64::atanh,
    ];
    for (name, function) in names.split(' ').zip(functions) {
        for x in [-3.5, -1.0, -0.3, 0.0, 0.7, 1.0, 8.0] {
            gives(&format!("float_{name}"), &format!("{x:?}, y"), function(x));
        }
    }
}

#[test]
fn each_function_of_several_arguments_has_its_value() {
    for (x, z) in [(1.5_f64, 2.0), (-1.5, 3.0), (0.3, -0.5), (2.0, 0.0), (-2.0, -2.0), (-4.0, 0.5)] {
        let values = [x + z, x - z, x * z, x / z, x.powf(z), x.min(z), x.max(z)];
        for (name, value) in "plus minus times div pow min max".split(' ').zip(values) {
            gives(&format!("float_{name}"), &format!("{x:?}, {z:?}, y"), value);
        }
        gives("array_float_minimum", &format!("y, [{x:?}, 0.1, {z:?}]"), x.min(z).min(0.1));
        gives("array_float_maximum", &format!("y, [{x:?}, 0.1, {z:?}]"), x.max(z).max(0.1));
        gives("float_lin_eq", &format!("[0.1, -1.0, 2.5], [{x:?}, y, {z:?}], 0.3"), 0.1 * x + 2.5 * z - 0.3);
    }
    for (x, power) in [(-2.0_f64, 3.0), (-2.0, 2.0), (-2.0, 0.5), (0.0, 0.0), (0.0, -1.0), (4.0, 1.5)] {
        let exponent = format!("var float: e; constraint float_eq(e, {power:?});");
        let text = format!("var float: y :: output_var; {exponent} constraint float_pow({x:?}, e, y); solve satisfy;");
        let expected = Some(x.powf(power)).filter(|value| value.is_finite());
        assert_eq!(number(&text).map(|found| (found * 1e6).round() / 1e6), expected, "{text}");
    }
    gives("array_float_maximum", "y, []", f64::NAN);
    gives("int2float", "-7, y", -7.0);
    gives("array_float_element", "2, [0.5, 0.1], y", 0.1);
    gives("array_var_float_element", "3, [0.5, 0.1], y", f64::NAN);
    gives("tenon_float_element", "-1, [0.5, 0.1], y, -1", 0.5);
}

#[test]
fn rounding_gives_integers() {
    for x in [-2.5_f64, -2.0, -0.4, 0.0, 0.5, 1.49, 2.5] {
        for (name, value) in [("floor", x.floor()), ("ceil", x.ceil()), ("round", x.round())] {
            let text = format!("var int: n :: output_var; constraint float_{name}({x:?}, n); solve satisfy;");
            assert_eq!(all(&text), [format!("n = {};", value as i64)], "{text}");
        }
    }
}

#[test]
fn each_comparison_is_exact_at_its_edge() {
    let satisfying = |constraint: &str| {
        let text = format!(
            "var 1..5: n :: output_var; var float: f; var float: x; constraint int2float(n, f);
            constraint float_times(f, 0.1, x); constraint {constraint}; solve satisfy;"
        );
        all(&text).concat().replace(|c: char| !c.is_ascii_digit(), "")
    };
    for (name, holds, fails) in [
        ("eq", "3", "1245"),
        ("ne", "1245", "3"),
        ("le", "123", "45"),
        ("lt", "12", "345"),
        ("ge", "345", "12"),
        ("gt", "45", "123"),
    ] {
        assert_eq!(satisfying(&format!("float_{name}(x, 0.3)")), holds, "{name}");
        assert_eq!(satisfying(&format!("float_{name}_reif(x, 0.3, false)")), fails, "{name}");
        assert_eq!(satisfying(&format!("float_lin_{name}([0.1, 0.2], [f, x], 0.36)")), holds, "{name}");
    }
    assert_eq!(satisfying("float_in(x, 0.2, 0.4)"), "234");
    assert_eq!(satisfying("float_dom(x, [0.1, 0.1, 0.3, 0.45])"), "134");
    assert_eq!(satisfying("float_set_in_reif(x, {0.2, 0.5}, false)"), "134");
    assert_eq!(satisfying("float_set_in(x, 0.0..0.1 union 0.4..1e999)"), "145");
}

#[test]
fn the_rounding_of_the_compiler_refutes_nothing() {
    for (items, best) in [
        ("var 0.30000000000000004..0.30000000000000004: x; constraint float_times(f, 0.1, x);", 3.0),
        ("var 0.0..0.4899999999999999: x; constraint float_times(f, 0.07, x);", 7.0),
        ("constraint float_lin_eq([0.1428571428571428], [f], 1.0);", 7.0),
        ("var 1.0..1.414213562373095: x; constraint float_sqrt(f, x);", 2.0),
        ("constraint float_lin_eq([3.141592653589793], [f], 21.99114857512855);", 7.0),
    ] {
        let text =
            format!("var 1..9: n :: output_var; var float: f; constraint int2float(n, f); {items} solve maximize n;");
        assert_eq!(number(&text), Some(best), "{items}");
    }
    assert_eq!(number("var 0.0..1.0: x :: output_var; constraint float_lt(1.0, x); solve satisfy;"), None);
}

#[test]
fn every_kind_of_declaration_is_read_and_printed_as_floats() {
    let text = "float: k = 1e-7; float: whole = 2; set of float: s = {0.5, 1.5}; array [1..2] of float: a = [-0.0, 3];
        var {0.5, 2.5}: x; var 0.0..1e3: y :: output_var = x; var float: z;
        array [1..5] of var float: all :: output_array([0..4]) = [k, whole, a[1], z, 1.5e300];
        constraint float_set_in(x, s); constraint float_div(x, 5, z); solve satisfy;";
    assert_eq!(first(text), "y = 0.5; all = array1d(0..4, [1e-7, 2.0, 0.0, 0.1, 1.5e300]);");
    assert_eq!(read(text).unwrap().size().floats, 2);
    assert!(all("var 0.0..1.0: x = 1.5; solve satisfy;").is_empty());
    assert!(all("var 1.0..0.5: x; solve satisfy;").is_empty());
}

#[test]
fn json_has_floats_too() {
    let model = |target: &str| {
        format!(
            r#"{{"variables": {{"x": {{"domain": [[0, 1], [2, 3.5]], "type": "float"}}, "y": {{"type": "float", "rhs": 2}}}},
            "arrays": {{"a": {{"a": [0.5, 1]}}}}, "output": ["x", "y"], "solve": {{"method": "satisfy"}},
            "constraints": [{{"id": "float_lin_eq", "args": ["a", ["x", "y"], {target}]}},
                            {{"id": "float_set_in", "args": ["x", {{"set": [[0.0, 3.0]]}}]}}]}}"#
        )
    };
    assert_eq!(solve(&model("3.25"), options(), on_one_line), ["x = 2.5; y = 2.0;"]);
    assert!(all(&model("2.75")).is_empty() && all(&model("3.625")).is_empty());
}

#[test]
fn a_float_is_optimised_and_its_search_annotation_is_a_warning() {
    let model = |goal: &str| {
        format!(
            "var -9.0..9.0: x :: output_var; var 0.0..2.0: y; constraint float_times(x, x, y);
            solve :: float_search([x], 0.001, input_order, indomain_split, complete) {goal} x;"
        )
    };
    for (goal, best) in [("maximize", 2_f64.sqrt()), ("minimize", -(2_f64.sqrt()))] {
        assert!((number(&model(goal)).unwrap() - best).abs() < 1e-4, "{goal}");
    }
    assert!(read(&model("minimize")).unwrap().warnings()[0].to_string().contains("`float_search`"));
}
